import { HASH_SEED, mix } from '../../base/tables/hash-index.ts';
import { NO_VERB } from '../../decode/directory/verbs.ts';
import type { Inspector } from '../../decode/flows/inspector.ts';
import { opening, PduType } from './message.ts';

const ANSWER = 0;
/** By PDU tag: get, get-next, response, set, v1 trap, get-bulk, inform, v2 trap, report. */
const VERB_OF_PDU = [1, 2, ANSWER, 4, 6, 3, 5, 6, ANSWER];
const VERB_MASK = 7;

/** Recent requests by a hash of flow and request-id, each with its verb in the low bits. Newer ones overwrite. */
const requests = new Int32Array(4096);

export const inspectSnmp: Inspector = (frame, flow) => {
  if (frame.payloadLength === 0) return;
  const { pdu, requestId } = opening.read(frame.packet.bytes, frame.payloadOffset, frame.payloadEnd);
  const kind = pdu - PduType.get;
  flow.verb = NO_VERB;
  if (kind < 0 || kind >= VERB_OF_PDU.length) return;

  const hash = mix(mix(HASH_SEED, flow.serial), requestId);
  const cell = (hash >>> 20) & (requests.length - 1);
  if (VERB_OF_PDU[kind] !== ANSWER) {
    flow.verb = flow.requestVerb = VERB_OF_PDU[kind];
    requests[cell] = (hash & ~VERB_MASK) | flow.verb;
  } else if ((requests[cell] & ~VERB_MASK) === (hash & ~VERB_MASK)) {
    flow.verb = requests[cell] & VERB_MASK;
  } else if (flow.requestVerb !== 0) {
    flow.verb = flow.requestVerb;
  }
};
