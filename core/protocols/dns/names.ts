import { ABSENT, type Frame, IpProtocol } from '../../decode/frame.ts';
import type { Draft } from '../../decode/readers/draft.ts';
import { type NameReader, type NameSink, Origin, type Overheard } from '../../decode/readers/names.ts';
import { Mark } from '../../decode/stream/segment.ts';
import { HEADER, PREFIX, QUESTION, RECORD, recordsIn, skipName, spelling, spellName, Type } from './message.ts';

const MDNS_PORT = 5353;

const readName = (bytes: Uint8Array, message: number, at: number, end: number, draft: Draft): boolean =>
  draft.set(spelling, 0, spellName(bytes, message, at, end));

/**
 * Names the addresses in a response. In DNS they get the name that was asked for, which means more to people than the
 * end of a chain of aliases. In mDNS every record speaks for itself, in whichever section.
 */
function learnFromMessage(frame: Frame, message: number, end: number, book: NameSink, draft: Draft): void {
  const { bytes } = frame.packet;
  if (end - message < HEADER.octets) return;
  const isGoodResponse = (HEADER.flags.in(bytes, message) & 0xf80f) === 0x8000;
  if (!isGoodResponse) return;
  const isMulticast = frame.sourcePort === MDNS_PORT;
  let questions = HEADER['count.queries'].in(bytes, message);
  let records = isMulticast ? recordsIn(bytes, message) : HEADER['count.answers'].in(bytes, message);
  let at = message + HEADER.octets;
  if (!isMulticast && (questions !== 1 || records === 0 || !readName(bytes, message, at, end, draft))) return;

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

/** For finding a message where the place in the stream is not known: a response to one question. */
const startsResponse = (bytes: Uint8Array, at: number, end: number): boolean =>
  end - at >= HEADER.octets && HEADER.flags.in(bytes, at) >> 11 === 16 && HEADER['count.queries'].in(bytes, at) === 1;

/** Where the server's stream is: in the length before a message, or with so many of its octets to come. */
interface Place {
  /** Past `PREFIX` once the message has begun. */
  prefixOctets: number;
  remaining: number;
}

/** Reads each message as far as the segment that it starts in, which holds its answers, and so copies nothing. */
function learnFromStream(frame: Frame, book: NameSink, draft: Draft, flow: Overheard): void {
  const { pieces, count, marks } = flow.segment;
  if (count === 0) return;
  const { isOwn, bytes, start, end, length } = pieces[0];
  if (!isOwn || (marks & Mark.stalled) !== 0) return void (flow.kept = undefined);
  if (flow.fromClient) return;
  if (flow.kept === undefined && length > PREFIX && !startsResponse(bytes, start + PREFIX, end)) return;
  const place = (flow.kept ??= { prefixOctets: 0, remaining: 0 }) as Place;
  for (let at = start; at < start + length;) {
    if (place.prefixOctets < PREFIX) {
      if (at >= end) return void (flow.kept = undefined);
      place.remaining = (place.remaining << 8) | bytes[at++];
      place.prefixOctets++;
      continue;
    }
    if (place.prefixOctets++ === PREFIX) learnFromMessage(frame, at, Math.min(end, at + place.remaining), book, draft);
    const octets = Math.min(place.remaining, start + length - at);
    at += octets;
    if ((place.remaining -= octets) === 0) place.prefixOctets = 0;
  }
}

export const learnFromDns: NameReader = (frame, book, draft, flow) => {
  if (frame.payloadOffset === ABSENT) return;
  if (frame.ipProtocol === IpProtocol.tcp) learnFromStream(frame, book, draft, flow);
  else learnFromMessage(frame, frame.payloadOffset, frame.payloadEnd, book, draft);
};
