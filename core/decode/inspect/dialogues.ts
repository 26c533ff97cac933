import { FTP_VERBS } from '../../protocols/ftp/reader.ts';
import { SMTP_VERBS } from '../../protocols/smtp/reader.ts';
import { POP3_VERBS } from '../../protocols/pop3/reader.ts';
import { NO_VERB } from '../directory/verbs.ts';
import type { Flow, Inspector } from '../flows/flow.ts';
import type { Frame } from '../frame.ts';
import { answeredVerb, awaitResponse, bringsNewData } from './exchange.ts';
import { announceFtpData } from '../../protocols/ftp/data-connection.ts';
import { CommandWords, hasText, nextLine, NOT_A_COMMAND, numberAt, skipDigits } from './text.ts';

// FTP, SMTP and POP3: a line per command, and replies in the same order. A frame counts under its first line's verb.

const FTP = new CommandWords(FTP_VERBS);
const SMTP = new CommandWords(SMTP_VERBS);
const POP3 = new CommandWords(POP3_VERBS);
const SMTP_PRIVATE = SMTP_VERBS.length - 1;
const SEND_THE_MESSAGE = 354;
const HYPHEN = '-'.charCodeAt(0);
const LOWER_X = 'x'.charCodeAt(0);

function readCommands(frame: Frame, flow: Flow, words: CommandWords, start: number): void {
  const { bytes } = frame.packet;
  for (let at = start; at < frame.payloadEnd; at = nextLine(bytes, at, frame.payloadEnd)) {
    let verb = words.verbAt(bytes, at, frame.payloadEnd);
    if (verb === NO_VERB && words === SMTP && (bytes[at] | 0x20) === LOWER_X) verb = SMTP_PRIVATE;
    if (verb === NOT_A_COMMAND) return;
    if (at === frame.payloadOffset) flow.verb = verb;
    flow.requestVerb = verb;
    awaitResponse(flow, verb);
  }
}

/** Returns the code of the last reply, or 0. */
function readCodedReplies(frame: Frame, flow: Flow, isInterim: (code: number) => boolean): number {
  const { bytes } = frame.packet;
  const { payloadOffset: start, payloadEnd: end } = frame;
  let code = 0;
  for (let at = start; at < end; at = nextLine(bytes, at, end)) {
    if (skipDigits(bytes, at, end) !== at + 3) continue;
    code = numberAt(bytes, at, end);
    const continues = at + 3 < end && bytes[at + 3] === HYPHEN;
    flow.responseVerb = answeredVerb(flow, !continues && !isInterim(code));
    if (at === start) flow.verb = flow.responseVerb;
  }
  return code;
}

const isFtpInterim = (code: number): boolean => code < 200;
const isSmtpInterim = (code: number): boolean => code === SEND_THE_MESSAGE;

export const inspectFtp: Inspector = (frame, flow, expectations) => {
  if (!bringsNewData(frame, flow)) return;
  if (flow.fromClient) readCommands(frame, flow, FTP, frame.payloadOffset);
  else readCodedReplies(frame, flow, isFtpInterim);
  announceFtpData(frame, flow, expectations);
};

export const inspectSmtp: Inspector = (frame, flow) => {
  if (!bringsNewData(frame, flow)) return;
  if (!flow.fromClient) {
    flow.inBody = readCodedReplies(frame, flow, isSmtpInterim) === SEND_THE_MESSAGE;
  } else if (!flow.inBody) {
    readCommands(frame, flow, SMTP, frame.payloadOffset);
  } else {
    // A client may send its next command before the reply to the message.
    flow.inBody = !hasText(
      frame.packet.bytes,
      Math.max(frame.payloadOffset, frame.payloadEnd - 5),
      frame.payloadEnd,
      '\r\n.\r\n',
    );
  }
};

export const inspectPop3: Inspector = (frame, flow) => {
  if (!bringsNewData(frame, flow)) return;
  const { bytes } = frame.packet;
  const { payloadOffset: start, payloadEnd: end } = frame;
  if (flow.fromClient) return readCommands(frame, flow, POP3, start);
  for (let at = start; at < end && flow.awaited !== 0; at = nextLine(bytes, at, end)) {
    if (!hasText(bytes, at, end, '+OK') && !hasText(bytes, at, end, '-ERR')) continue;
    flow.responseVerb = answeredVerb(flow, true);
    if (at === start) flow.verb = flow.responseVerb;
  }
};
