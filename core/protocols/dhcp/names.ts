import { ABSENT, type Frame } from '../../decode/frame.ts';
import type { Draft } from '../../decode/readers/draft.ts';
import { type NameSink, Origin } from '../../decode/readers/names.ts';
import { DHCP, findOption, hasOptions, Option, Type, typeOf } from './message.ts';

function findAddress(view: DataView, start: number, end: number): number {
  const type = typeOf(view, start, end);
  if (type === Type.ack) return start + DHCP['ip.your'].offset;
  if (type !== Type.request && type !== Type.inform) return ABSENT;
  // On a switched network the server's answer is seldom seen, so the client's wish has to do.
  const requested = findOption(view, start, end, Option.requestedAddress, 4);
  return requested === ABSENT ? start + DHCP['ip.client'].offset : requested;
}

/** Gives a client's host name to its MAC address, and to the IP address that it asks for or is granted. */
export function learnFromDhcp(frame: Frame, book: NameSink, draft: Draft): void {
  const { bytes, view } = frame.packet;
  const message = frame.payloadOffset;
  if (message === ABSENT || !hasOptions(view, message, frame.payloadEnd) || DHCP['hw.len'].in(bytes, message) !== 6)
    return;

  book.aim(bytes, message + DHCP['hw.mac_addr'].offset, 6);
  const name = findOption(view, message, frame.payloadEnd, Option.hostName, 1);
  if (name === ABSENT) {
    const earlier = Buffer.from(book.read()?.name ?? '');
    if (!draft.set(earlier, 0, earlier.length)) return;
  } else {
    const end = name + bytes[name - 1];
    if (!draft.set(bytes, name, bytes[end - 1] === 0 ? end - 1 : end)) return;
    book.write(draft, Origin.dhcp);
  }
  const address = findAddress(view, message, frame.payloadEnd);
  if (address !== ABSENT) book.aim(bytes, address, 4).write(draft, Origin.dhcp);
}
