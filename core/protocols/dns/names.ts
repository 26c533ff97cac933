import { ABSENT, type Frame, IpProtocol } from '../../decode/frame.ts';
import type { Draft } from '../../decode/readers/draft.ts';
import { type NameSink, Origin } from '../../decode/readers/names.ts';

const MDNS_PORT = 5353;
const HEADER_LENGTH = 12;
const RECORD_HEADER_LENGTH = 10;
const POINTER = 0xc0;
const MOST_POINTERS = 16;
const A = 1;
const AAAA = 28;

/** Where the name at `at` ends, which is past `end` if it is cut off. */
function skipName(bytes: Uint8Array, at: number, end: number): number {
  while (at < end && bytes[at] !== 0) {
    if (bytes[at] >= POINTER) return at + 2;
    at += bytes[at] + 1;
  }
  return at + 1;
}

function readName(bytes: Uint8Array, message: number, at: number, end: number, draft: Draft): boolean {
  draft.clear();
  for (let pointers = 0; at < end && pointers < MOST_POINTERS;) {
    const length = bytes[at];
    if (length === 0) return draft.length > 0;
    if (length >= POINTER) {
      at = at + 1 < end ? message + (((length & ~POINTER) << 8) | bytes[at + 1]) : end;
      pointers++;
    } else {
      if (at + 1 + length > end || !draft.append(bytes, at + 1, at + 1 + length)) return false;
      at += 1 + length;
    }
  }
  return false;
}

/**
 * Names the addresses in a response. In DNS they get the name that was asked for, which means more to people than the
 * end of a chain of aliases. In mDNS every record speaks for itself, in whichever section.
 */
export function learnFromDns(frame: Frame, book: NameSink, draft: Draft): void {
  const { bytes, view } = frame.packet;
  const end = frame.payloadEnd;
  const message = frame.payloadOffset + (frame.ipProtocol === IpProtocol.tcp ? 2 : 0);
  if (frame.payloadOffset === ABSENT || end - message < HEADER_LENGTH) return;
  const isGoodResponse = (view.getUint16(message + 2) & 0xf80f) === 0x8000;
  if (!isGoodResponse) return;
  const isMulticast = frame.sourcePort === MDNS_PORT;
  let questions = view.getUint16(message + 4);
  let records = view.getUint16(message + 6);
  let at = message + HEADER_LENGTH;
  if (isMulticast) records += view.getUint16(message + 8) + view.getUint16(message + 10);
  else if (questions !== 1 || records === 0 || !readName(bytes, message, at, end, draft)) return;

  for (; questions > 0 && at < end; questions--) at = skipName(bytes, at, end) + 4;
  for (; records > 0; records--) {
    const owner = at;
    const header = skipName(bytes, at, end);
    const data = header + RECORD_HEADER_LENGTH;
    if (data > end) return;
    const type = view.getUint16(header);
    const size = view.getUint16(header + 8);
    at = data + size;
    if (at > end || !((type === A && size === 4) || (type === AAAA && size === 16))) continue;
    if (isMulticast && !readName(bytes, message, owner, end, draft)) continue;
    book.aim(bytes, data, size).write(draft, isMulticast ? Origin.mdns : Origin.dns);
  }
}
