import type { SessionKind } from '../../decode/flows/expectations.ts';
import type { Inspector } from '../../decode/flows/inspector.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { hasText, isDigit, nextLine, numberAt, skipDigits, SPACE } from '../../decode/readers/text.ts';

const RTP: SessionKind = { layer: 5004, isServer: true, lifetime: 300 };
const RTCP: SessionKind = { ...RTP, layer: 5005 };
const ADDRESS_OFFSET = 'c=IN IP4 '.length;
const MAX_MEDIA = 16;
const COLON = ':'.charCodeAt(0);
const EQUALS = '='.charCodeAt(0);

class Medium {
  /** 0 where it is refused, or is not RTP. */
  port = 0;
  /** In octets; 0 where it has no address. */
  size = 0;
  readonly address = new Int32Array(4);
}

/** What `findMedia` last found, after the session itself. */
export const media = Array.from({ length: 1 + MAX_MEDIA }, () => new Medium());
const groups = new Uint16Array(8);

function readIpv4(bytes: Uint8Array, at: number, end: number, address: Int32Array): void {
  address.fill(0);
  for (let part = 0; part < 4; part++, at = skipDigits(bytes, at, end) + 1) {
    address[0] = (address[0] << 8) | (numberAt(bytes, at, end) & 255);
  }
}

function readIpv6(bytes: Uint8Array, at: number, end: number, address: Int32Array): void {
  groups.fill(0);
  let count = 0;
  let gap = -1;
  for (; at < end && bytes[at] > SPACE && count < 8; at++) {
    if (bytes[at] !== COLON)
      groups[count] = (groups[count] << 4) | (isDigit(bytes[at]) ? bytes[at] - 48 : (bytes[at] & 7) + 9);
    else if (bytes[at - 1] === COLON) gap = count;
    else count++;
  }
  if (gap >= 0 && count < 7) groups.copyWithin(gap + 7 - count, gap, count + 1).fill(0, gap, gap + 7 - count);
  for (let word = 0; word < 4; word++) address[word] = (groups[2 * word] << 16) | groups[2 * word + 1];
}

/** The port in a line such as `m=audio 49170 RTP/AVP 0`, if its protocol has RTP in it. */
function rtpPortAt(bytes: Uint8Array, at: number, end: number): number {
  while (at < end && bytes[at++] > SPACE);
  const port = numberAt(bytes, at, end);
  while (at < end && bytes[at++] > SPACE);
  for (; at < end && bytes[at] > SPACE; at++) if (hasText(bytes, at, end, 'RTP/')) return port < 0xffff ? port : 0;
  return 0;
}

/** Reads RFC 8866's lines `c=` and `m=`, and returns the number of media. Each starts with the session's address. */
export function findMedia(bytes: Uint8Array, at: number, end: number): number {
  const [session] = media;
  let count = (session.size = 0);
  for (let described = session; at < end; at = nextLine(bytes, at, end)) {
    if (at + 1 === end || bytes[at + 1] !== EQUALS) continue;
    if (hasText(bytes, at, end, 'v=')) described = session;
    else if (hasText(bytes, at, end, 'c=IN IP')) {
      const isV6 = hasText(bytes, at, end, 'c=IN IP6');
      (isV6 ? readIpv6 : readIpv4)(bytes, at + ADDRESS_OFFSET, end, described.address);
      described.size = isV6 ? 16 : 4;
    } else if (hasText(bytes, at, end, 'm=')) {
      if (count === MAX_MEDIA) break;
      described = media[++count];
      described.port = rtpPortAt(bytes, at, end);
      described.size = session.size;
      described.address.set(session.address);
    }
  }
  return count;
}

/** Follows the session descriptions in SIP messages to the ports of their media. */
export const inspectSip: Inspector = (frame, _flow, expectations) => {
  const count = frame.payloadLength > 0 ? findMedia(frame.packet.bytes, frame.payloadOffset, frame.payloadEnd) : 0;
  for (let i = 1; i <= count; i++) {
    const { port, size, address } = media[i];
    // Behind NAT the address in the text is not the one on the wire, so both are expected.
    for (let which = size > 0 ? 0 : 1; which < 2 && port > 0; which++) {
      const words = which === 0 ? address : frame.addresses;
      expectations.announce(words, 0, IpProtocol.udp, port, RTP);
      expectations.announce(words, 0, IpProtocol.udp, port + 1, RTCP);
    }
  }
};
