import { ABSENT, type Frame, IpProtocol } from '../../decode/frame.ts';
import type { Draft } from '../../decode/readers/draft.ts';
import { type NameSink, Origin } from '../../decode/readers/names.ts';
import { HEADER, QUESTION, RECORD, skipName, spelling, spellName, Type } from './message.ts';

const MDNS_PORT = 5353;

const readName = (bytes: Uint8Array, message: number, at: number, end: number, draft: Draft): boolean =>
  draft.set(spelling, 0, spellName(bytes, message, at, end));

/**
 * Names the addresses in a response. In DNS they get the name that was asked for, which means more to people than the
 * end of a chain of aliases. In mDNS every record speaks for itself, in whichever section.
 */
export function learnFromDns(frame: Frame, book: NameSink, draft: Draft): void {
  const { bytes } = frame.packet;
  const end = frame.payloadEnd;
  const message = frame.payloadOffset + (frame.ipProtocol === IpProtocol.tcp ? 2 : 0);
  if (frame.payloadOffset === ABSENT || end - message < HEADER.octets) return;
  const isGoodResponse = (HEADER.flags.in(bytes, message) & 0xf80f) === 0x8000;
  if (!isGoodResponse) return;
  const isMulticast = frame.sourcePort === MDNS_PORT;
  let questions = HEADER['count.queries'].in(bytes, message);
  let records = HEADER['count.answers'].in(bytes, message);
  let at = message + HEADER.octets;
  if (isMulticast) records += HEADER['count.auth_rr'].in(bytes, message) + HEADER['count.add_rr'].in(bytes, message);
  else if (questions !== 1 || records === 0 || !readName(bytes, message, at, end, draft)) return;

  for (; questions > 0 && at < end; questions--) at = skipName(bytes, at, end) + QUESTION.octets;
  for (; records > 0; records--) {
    const owner = at;
    const header = skipName(bytes, at, end);
    const data = header + RECORD.octets;
    if (data > end) return;
    const type = RECORD.type.in(bytes, header);
    const size = RECORD.len.in(bytes, header);
    at = data + size;
    if (at > end || !((type === Type.a && size === 4) || (type === Type.aaaa && size === 16))) continue;
    if (isMulticast && !readName(bytes, message, owner, end, draft)) continue;
    book.aim(bytes, data, size).write(draft, isMulticast ? Origin.mdns : Origin.dns);
  }
}
