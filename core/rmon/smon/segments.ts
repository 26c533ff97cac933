import { internetChecksum } from '../../base/checksum.ts';
import { type Frame, IpProtocol, TcpFlag } from '../../decode/frame.ts';

const CONGESTION_WINDOW_REDUCED = 0x80;

/** The frames that the wire carried. They differ from the captured one where the host's offloads had merged TCP segments. */
export function wireFrames(frame: Frame, mtu: number): Uint8Array[] {
  const { bytes, start } = frame.packet;
  const size = mtu - (frame.payloadOffset - frame.networkOffset);
  if (frame.ipProtocol !== IpProtocol.tcp || size <= 0 || frame.payloadLength <= size) {
    return [bytes.subarray(start, frame.end)];
  }
  const headers = bytes.subarray(start, frame.payloadOffset);
  const payload = bytes.subarray(frame.payloadOffset, frame.payloadEnd);
  const count = Math.ceil(payload.length / size);
  return Array.from({ length: count }, (_, n) => {
    const segment = Buffer.concat([headers, payload.subarray(n * size, (n + 1) * size)]);
    const ip = segment.subarray(frame.networkOffset - start);
    const tcp = segment.subarray(frame.transportOffset - start);
    if (frame.ipVersion === 6) ip.writeUInt16BE(ip.length - 40, 4);
    else renumberIpv4(ip, n);
    tcp.writeUInt32BE((tcp.readUInt32BE(4) + n * size) >>> 0, 4);
    if (n > 0) tcp[13] &= ~CONGESTION_WINDOW_REDUCED;
    if (n < count - 1) tcp[13] &= ~(TcpFlag.psh | TcpFlag.fin);
    const addresses = frame.ipVersion === 6 ? ip.subarray(8, 40) : ip.subarray(12, 20);
    tcp.writeUInt16BE(internetChecksum([addresses, tcp.fill(0, 16, 18)], IpProtocol.tcp + tcp.length), 16);
    return segment;
  });
}

function renumberIpv4(ip: Buffer, n: number): void {
  ip.writeUInt16BE(ip.length, 2);
  ip.writeUInt16BE((ip.readUInt16BE(4) + n) & 0xffff, 4);
  ip.writeUInt16BE(internetChecksum([ip.fill(0, 10, 12).subarray(0, 4 * (ip[0] & 15))]), 10);
}
