import { HASH_SEED, mix } from '../../base/tables/hash-index.ts';
import { NO_VERB } from '../../decode/directory/verbs.ts';
import type { Inspector } from '../../decode/flows/inspector.ts';

const SEQUENCE = 0x30;
const FIRST_PDU = 0xa0;
const ANSWER = 0;
/** By PDU tag: get, get-next, response, set, v1 trap, get-bulk, inform, v2 trap, report. */
const VERB_OF_PDU = [1, 2, ANSWER, 4, 6, 3, 5, 6, ANSWER];
const VERB_MASK = 7;

/** Recent requests by a hash of flow and request-id, each with its verb in the low bits. Newer ones overwrite. */
const requests = new Int32Array(4096);

/** Where the contents of the BER element at `at` start. */
const contentsOf = (bytes: Uint8Array, at: number): number => at + 2 + (bytes[at + 1] < 0x80 ? 0 : bytes[at + 1] & 7);

function skip(bytes: Uint8Array, at: number, end: number): number {
  const contents = at + 2 > end ? Infinity : contentsOf(bytes, at);
  if (contents > end) return end;
  let length = bytes[at + 1] < 0x80 ? bytes[at + 1] : 0;
  for (let i = at + 2; i < contents; i++) length = length * 256 + bytes[i];
  return Math.min(end, contents + length);
}

const enter = (bytes: Uint8Array, at: number, end: number): number =>
  at + 2 <= end && bytes[at] === SEQUENCE ? contentsOf(bytes, at) : end;

/** Where the PDU starts, or `end` if it is encrypted or missing. */
function findPdu(bytes: Uint8Array, start: number, end: number): number {
  const afterVersion = skip(bytes, enter(bytes, start, end), end);
  const afterSecond = skip(bytes, afterVersion, end);
  if (afterSecond === end || bytes[afterVersion] !== SEQUENCE) return afterSecond;
  const scoped = enter(bytes, skip(bytes, afterSecond, end), end);
  return skip(bytes, skip(bytes, scoped, end), end);
}

export const inspectSnmp: Inspector = (frame, flow) => {
  if (frame.payloadLength === 0) return;
  const { bytes } = frame.packet;
  const end = frame.payloadEnd;
  const pdu = findPdu(bytes, frame.payloadOffset, end);
  const kind = pdu + 4 <= end ? bytes[pdu] - FIRST_PDU : -1;
  flow.verb = NO_VERB;
  if (kind < 0 || kind >= VERB_OF_PDU.length) return;

  const id = contentsOf(bytes, pdu);
  let hash = mix(HASH_SEED, flow.serial);
  for (let at = id, stop = Math.min(id + 8, skip(bytes, id, end)); at < stop; at++) hash = mix(hash, bytes[at]);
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
