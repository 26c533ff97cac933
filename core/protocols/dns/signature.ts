import { ABSENT } from '../../decode/frame.ts';
import type { Payload, Signature } from '../../decode/readers/content.ts';
import { certainly, isBetween, u16, u8, usesPort } from '../common/matching.ts';
import { HEADER, LONGEST_NAME, PREFIX, QUESTION, RECORD, recordsIn } from './message.ts';

const [MDNS_PORT, LLMNR_PORT, NETBIOS_PORT] = [5353, 5355, 137];
/** Query, notify and update. */
const OPCODES = [0, 4, 5];
/** Internet, Chaos and any. */
const CLASSES = [1, 3, 255];

/** Where the first name of the message at `at` ends, if a type and a class follow it. Nothing precedes it to point at. */
function firstNameEnd(payload: Payload, at: number): number {
  let end = at + HEADER.octets;
  while (isBetween(u8(payload, end), 1, 63) && end - at - HEADER.octets < LONGEST_NAME) end += 1 + u8(payload, end);
  const fits = u8(payload, end) === 0 && u16(payload, end + 1) > 0;
  // Multicast DNS uses the class's top bit as a flag.
  return fits && CLASSES.includes(u16(payload, end + 1 + QUESTION.class.offset) & QUESTION.class.mask)
    ? end + 1
    : ABSENT;
}

/** One question, and as many octets as its counts of records need. */
function isMessage(payload: Payload): boolean {
  const { bytes, isTcp } = payload;
  const at = isTcp ? PREFIX : 0;
  const start = payload.start + at;
  if (start + HEADER.octets > payload.end || HEADER['count.queries'].in(bytes, start) !== 1) return false;
  const name = firstNameEnd(payload, at);
  if (name === ABSENT || !OPCODES.includes(HEADER['flags.opcode'].in(bytes, start))) return false;
  const rest = (isTcp ? at + u16(payload, 0) : payload.length) - name - QUESTION.octets;
  const records = recordsIn(bytes, start);
  return records === 0 ? rest === 0 : rest >= (1 + RECORD.octets) * records;
}

// Three other protocols have DNS's messages, and only their ports tell them from it.

export const dnsSignature: Signature = certainly(
  'both',
  (payload) =>
    isMessage(payload) &&
    (usesPort(payload, 53) ||
      !(usesPort(payload, MDNS_PORT) || usesPort(payload, LLMNR_PORT) || usesPort(payload, NETBIOS_PORT))),
);

export const mdnsSignature: Signature = certainly(
  'udp',
  (payload) => usesPort(payload, MDNS_PORT) && firstNameEnd(payload, 0) !== ABSENT,
);

export const llmnrSignature: Signature = certainly(
  'both',
  (payload) => usesPort(payload, LLMNR_PORT) && isMessage(payload),
);
