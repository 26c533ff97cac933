import type { SessionKind } from '../../decode/flows/expectations.ts';
import type { Inspector } from '../../decode/flows/inspector.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { hasText, latin1, wordAt, wordOf } from '../../decode/readers/text.ts';

const FTP_DATA: SessionKind = { layer: 20, isServer: true, lifetime: 120 };
const LONGEST_LINE = 256;
const ANNOUNCEMENTS = ['PORT', 'EPRT'].map(wordOf);

const words = new Int32Array(4);

/** RFC 959's PORT and reply to PASV, and RFC 2428's EPRT and reply to EPSV. Those leave the address to be the sender's. */
export function dataEndIn(line: string): { port: number; address?: Uint8Array } | undefined {
  const numbers = /^(?:PORT|227) .*?((?:\d{1,3}, ?){5}\d{1,3})/i.exec(line)?.[1].split(',').map(Number);
  const port = numbers ? 256 * numbers[4] + numbers[5] : Number(/^(?:EPRT|229) .*\|(\d{1,5})\|/i.exec(line)?.[1] ?? 0);
  return port === 0 ? undefined : { port, address: numbers && Uint8Array.from(numbers.slice(0, 4)) };
}

export const announceFtpData: Inspector = (frame, flow, expectations) => {
  if (frame.payloadLength === 0) return;
  const { bytes } = frame.packet;
  const { payloadOffset: start, payloadEnd: end } = frame;
  const mayAnnounce = flow.fromClient
    ? ANNOUNCEMENTS.includes(wordAt(bytes, start, end))
    : hasText(bytes, start, end, '227 ') || hasText(bytes, start, end, '229 ');
  const data = mayAnnounce && dataEndIn(latin1(bytes, start, Math.min(end, start + LONGEST_LINE)));
  if (!data) return;
  const port = data.port & 0xffff;
  // Behind NAT the address in the text is not the one on the wire, so both are expected.
  expectations.announce(frame.addresses, 0, IpProtocol.tcp, port, FTP_DATA);
  if (!data.address) return;
  words[0] = Buffer.from(data.address).readInt32BE();
  expectations.announce(words, 0, IpProtocol.tcp, port, FTP_DATA);
};
