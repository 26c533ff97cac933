import type { SessionKind } from '../../decode/flows/expectations.ts';
import type { Inspector } from '../../decode/flows/inspector.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { hasText, isDigit, nextLine, numberAt, skipDigits } from '../../decode/readers/text.ts';

const FTP_DATA: SessionKind = { layer: 20, isServer: true, lifetime: 120 };
const CODE_OR_COMMAND = 4;

const numbers = new Int32Array(6);
const address = new Int32Array(4);

/** Reads up to the last six numbers of a line into the end of `numbers`, and says how many it had. */
function readNumbers(bytes: Uint8Array, at: number, end: number): number {
  let count = 0;
  for (; at < end; at++) {
    if (!isDigit(bytes[at])) continue;
    numbers.copyWithin(0, 1);
    numbers[5] = numberAt(bytes, at, end);
    at = skipDigits(bytes, at, end);
    count++;
  }
  return count;
}

/** Follows PORT and EPRT, and the replies to PASV and EPSV. */
export const announceFtpData: Inspector = (frame, flow, expectations) => {
  const { bytes } = frame.packet;
  const { payloadOffset: start, payloadEnd: end } = frame;
  const classic = hasText(bytes, start, end, flow.fromClient ? 'PORT ' : '227 ');
  if (!classic && !hasText(bytes, start, end, flow.fromClient ? 'EPRT ' : '229 ')) return;
  if (readNumbers(bytes, start + CODE_OR_COMMAND, nextLine(bytes, start, end)) < (classic ? 6 : 1)) return;
  const port = (classic ? (numbers[4] << 8) | numbers[5] : numbers[5]) & 0xffff;
  // Behind NAT the address in the text is not the one on the wire, so both are expected.
  expectations.announce(frame.addresses, 0, IpProtocol.tcp, port, FTP_DATA);
  if (!classic) return;
  address[0] = (numbers[0] << 24) | (numbers[1] << 16) | (numbers[2] << 8) | numbers[3];
  expectations.announce(address, 0, IpProtocol.tcp, port, FTP_DATA);
};
