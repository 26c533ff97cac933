import { NO_VERB } from '../../decode/directory/verbs.ts';
import type { Inspector } from '../../decode/flows/flow.ts';
import { answeredVerb, awaitResponse, bringsNewData } from '../../decode/inspect/exchange.ts';
import { CommandWords, hasText, nextLine, NOT_A_COMMAND } from '../../decode/inspect/text.ts';
import { HTTP_VERBS } from './reader.ts';

const METHODS = new CommandWords(HTTP_VERBS);
const STATUS_OFFSET = 'HTTP/1.1 '.length;
const INFORMATIONAL = '1'.charCodeAt(0);
const LAST_CAPITAL = 'Z'.charCodeAt(0);

export const inspectHttp: Inspector = (frame, flow) => {
  if (!bringsNewData(frame, flow)) return;
  const { bytes } = frame.packet;
  const { payloadOffset: start, payloadEnd: end } = frame;
  if (!flow.fromClient) {
    if (!hasText(bytes, start, end, 'HTTP/1.')) return;
    const isInterim = start + STATUS_OFFSET < end && bytes[start + STATUS_OFFSET] === INFORMATIONAL;
    flow.verb = flow.responseVerb = answeredVerb(flow, !isInterim);
    return;
  }
  const verb = METHODS.verbAt(bytes, start, end);
  if (verb === NOT_A_COMMAND || bytes[start + 1] > LAST_CAPITAL) return;
  // Any word may start a segment of a body, so an unlisted method has to be on a request line.
  if (verb === NO_VERB && !hasText(bytes, Math.max(start, nextLine(bytes, start, end) - 10), end, 'HTTP/1.')) return;
  flow.verb = flow.requestVerb = verb;
  awaitResponse(flow, verb);
};
