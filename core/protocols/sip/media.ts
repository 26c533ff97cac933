import type { SessionKind } from '../../decode/flows/expectations.ts';
import type { Inspector } from '../../decode/flows/inspector.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { hasText, isDigit, nextLine, numberAt, skipDigits, SPACE } from '../../decode/readers/text.ts';

const RTP: SessionKind = { layer: 5004, isServer: true, lifetime: 300 };
const RTCP: SessionKind = { ...RTP, layer: 5005 };
const ADDRESS_OFFSET = 'c=IN IP4 '.length;
const MAX_MEDIA = 8;
const COLON = ':'.charCodeAt(0);

const address = new Int32Array(4);
const groups = new Uint16Array(8);
const ports = new Int32Array(MAX_MEDIA);

function readIpv4(bytes: Uint8Array, at: number, end: number): void {
  address.fill(0);
  for (let part = 0; part < 4; part++, at = skipDigits(bytes, at, end) + 1) {
    address[0] = (address[0] << 8) | (numberAt(bytes, at, end) & 255);
  }
}

function readIpv6(bytes: Uint8Array, at: number, end: number): void {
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

/** Follows the session descriptions in SIP messages to the ports of their media. */
export const inspectSip: Inspector = (frame, _flow, expectations) => {
  const { bytes } = frame.packet;
  const end = frame.payloadEnd;
  let count = 0;
  let hasAddress = false;
  for (let at = frame.payloadOffset; frame.payloadLength > 0 && at < end; at = nextLine(bytes, at, end)) {
    if (hasText(bytes, at, end, 'c=IN IP')) {
      (hasText(bytes, at, end, 'c=IN IP6') ? readIpv6 : readIpv4)(bytes, at + ADDRESS_OFFSET, end);
      hasAddress = true;
    } else if (count < MAX_MEDIA && (hasText(bytes, at, end, 'm=audio ') || hasText(bytes, at, end, 'm=video '))) {
      const port = numberAt(bytes, at + 'm=audio '.length, end);
      if (port > 0 && port < 0xffff) ports[count++] = port;
    }
  }
  for (let i = 0; i < count; i++) {
    // Behind NAT the address in the text is not the one on the wire, so both are expected.
    for (let which = hasAddress ? 0 : 1; which < 2; which++) {
      const words = which === 0 ? address : frame.addresses;
      expectations.announce(words, 0, IpProtocol.udp, ports[i], RTP);
      expectations.announce(words, 0, IpProtocol.udp, ports[i] + 1, RTCP);
    }
  }
};
