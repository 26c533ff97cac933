import { ABSENT, type Frame } from '../../decode/frame.ts';
import type { Draft } from '../../decode/readers/draft.ts';
import { type NameSink, Origin } from '../../decode/readers/names.ts';

// Offsets in the message.
const HARDWARE_LENGTH = 2;
const CLIENT_ADDRESS = 12;
const ASSIGNED_ADDRESS = 16;
const CLIENT_MAC = 28;
const COOKIE = 236;

const MAGIC_COOKIE = 0x63825363;
const Option = { pad: 0, hostName: 12, requestedAddress: 50, messageType: 53, end: 255 } as const;
const Message = { request: 3, ack: 5, inform: 8 } as const;

/** Where the value of an option starts; its length is the octet before. */
function findOption({ packet: { bytes }, payloadOffset, payloadEnd }: Frame, code: number, least: number): number {
  for (let at = payloadOffset + COOKIE + 4; at + 1 < payloadEnd && bytes[at] !== Option.end;) {
    const next = bytes[at] === Option.pad ? at + 1 : at + 2 + bytes[at + 1];
    if (bytes[at] === code) return next <= payloadEnd && bytes[at + 1] >= least ? at + 2 : ABSENT;
    at = next;
  }
  return ABSENT;
}

function findAddress(frame: Frame): number {
  const type = findOption(frame, Option.messageType, 1);
  const message = type === ABSENT ? ABSENT : frame.packet.bytes[type];
  if (message === Message.ack) return frame.payloadOffset + ASSIGNED_ADDRESS;
  if (message !== Message.request && message !== Message.inform) return ABSENT;
  // On a switched network the server's answer is seldom seen, so the client's wish has to do.
  const requested = findOption(frame, Option.requestedAddress, 4);
  return requested === ABSENT ? frame.payloadOffset + CLIENT_ADDRESS : requested;
}

/** Gives a client's host name to its MAC address, and to the IP address that it asks for or is granted. */
export function learnFromDhcp(frame: Frame, book: NameSink, draft: Draft): void {
  const { bytes, view } = frame.packet;
  const message = frame.payloadOffset;
  if (message === ABSENT || frame.payloadEnd - message < COOKIE + 4) return;
  if (view.getUint32(message + COOKIE) !== MAGIC_COOKIE || bytes[message + HARDWARE_LENGTH] !== 6) return;

  book.aim(bytes, message + CLIENT_MAC, 6);
  const name = findOption(frame, Option.hostName, 1);
  if (name === ABSENT) {
    const earlier = Buffer.from(book.read()?.name ?? '');
    if (!draft.set(earlier, 0, earlier.length)) return;
  } else {
    const end = name + bytes[name - 1];
    if (!draft.set(bytes, name, bytes[end - 1] === 0 ? end - 1 : end)) return;
    book.write(draft, Origin.dhcp);
  }
  const address = findAddress(frame);
  if (address !== ABSENT) book.aim(bytes, address, 4).write(draft, Origin.dhcp);
}
