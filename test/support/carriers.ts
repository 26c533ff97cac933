import { LinkType } from '../../core/capture/packet.ts';
import { type Bytes, bytes, ethernet, host, ipFrame, sized, u16, u32, udpFrame, zeros } from './frames.ts';

const [near, far] = [host(0x101, 50001), host(0x102)];
const le32 = (value: number) => u32(value).reverse();
const ipOf = (frame: Buffer) => frame.subarray(14);
const isV6 = (frame: Buffer) => frame[12] === 0x86;
const typeOf = (frame: Buffer) => frame.subarray(12, 14);
const macsOf = (frame: Buffer) => frame.subarray(0, 12);
const pppOf = (frame: Buffer) => bytes(u16(isV6(frame) ? 0x57 : 0x21), ipOf(frame));
const pppoeOf = (frame: Buffer) => bytes([0x11, 0], u16(9), sized(2, pppOf(frame)));
const labels = bytes(u32(0x00010040), u32(0x00011140));
const pseudowire = (label: number, ...inside: Bytes[]) =>
  ethernet({ from: near.mac, to: far.mac, type: 0x8847 }, bytes(u32((label << 12) | 0x140), ...inside));

/** tshark guesses at a pseudowire by its MAC addresses' makers, and these have none. */
export const TSHARK_HINTS = [
  '-d',
  'mpls.label==20,pwethnocw',
  '-d',
  'mpls.label==21,pwethcw',
  '-d',
  'ethertype==0x8988,ttag',
];

/** Each puts an untagged Ethernet frame's IP behind something else, on Ethernet. */
export const SHIMS: Record<string, (frame: Buffer) => Buffer> = {
  PPPoE: (frame) => bytes(macsOf(frame), u16(0x8864), pppoeOf(frame)),
  'PPPoE in a VLAN': (frame) => bytes(macsOf(frame), u16(0x8100), u16(7), u16(0x8864), pppoeOf(frame)),
  MPLS: (frame) => bytes(macsOf(frame), u16(0x8847), labels, ipOf(frame)),
  'a pseudowire': (frame) => pseudowire(20, frame),
  'a pseudowire with a control word': (frame) => pseudowire(21, u32(5), frame),
  'VN-Tag': (frame) => bytes(macsOf(frame), u16(0x8926), u32(0x80140015), frame.subarray(12)),
  TTag: (frame) => bytes(macsOf(frame), u16(0x8988), [0, 0, 1, 2, 3, 4], frame.subarray(12)),
  FabricPath: (frame) => bytes([2, 1, 2, 0, 0, 9, 2, 1, 3, 0, 0, 8], u16(0x8903), u16(0x60), frame, zeros(4)),
};

function pktap(frame: Buffer) {
  const header = bytes(le32(108), le32(1), le32(1), 'en0', zeros(21), le32(2), le32(2), le32(14), zeros(60));
  header.set(le32(321), 52);
  header.write('curl', 56);
  return bytes(header, frame);
}

export function nflog(frame: Buffer, order = (value: number) => u16(value).reverse()) {
  const attribute = (type: number, value: Buffer) =>
    bytes(order(4 + value.length), order(type), value, zeros(-value.length & 3));
  const header = attribute(1, bytes(typeOf(frame), [1, 0]));
  return bytes([isV6(frame) ? 10 : 2, 0, 0, 5], header, attribute(10, bytes('drop\0')), attribute(9, ipOf(frame)));
}

const pflog = (frame: Buffer) =>
  bytes([61, isV6(frame) ? 24 : 2, 1, 0], 'em0', zeros(29), u32(3), u32(4), zeros(16), [2, 0, 0, 0], ipOf(frame));

export const LINKS: Record<string, [linkType: number, wrap: (frame: Buffer) => Buffer]> = {
  NFLOG: [LinkType.nflog, (frame) => nflog(frame)],
  PKTAP: [LinkType.pktap, pktap],
  'PKTAP as macOS numbers it': [LinkType.applePktap, pktap],
  pflog: [LinkType.pflog, pflog],
  PPPoE: [LinkType.pppoe, pppoeOf],
  MPLS: [LinkType.mpls, (frame) => bytes(labels, ipOf(frame))],
};

type Wrap = (frame: Buffer, id?: number, isReply?: boolean) => Buffer;

const routeOf = (isReply = false, port = 0) =>
  isReply ? { from: { ...far, port: 50002 }, to: { ...near, port } } : { from: near, to: { ...far, port } };
const gre =
  (header: (frame: Buffer, id: number) => Bytes[]): Wrap =>
  (frame, id = 42, isReply) =>
    ipFrame(routeOf(isReply), 47, bytes(...header(frame, id)));
const overUdp =
  (port: number, header: (frame: Buffer, id: number) => Bytes[]): Wrap =>
  (frame, id = 42, isReply) =>
    udpFrame(routeOf(isReply, port), bytes(...header(frame, id)));

/** Each puts an untagged Ethernet frame, or its IP, in a tunnel between 10.0.1.1 and 10.0.1.2. */
export const TUNNELS: Record<string, { name: string; bridges: boolean; hasId: boolean; wrap: Wrap }> =
  Object.fromEntries(
    (
      [
        [
          'GRE',
          'gre',
          false,
          true,
          gre((frame, id) => [u16(0xb000), typeOf(frame), u32(0), u32(id), u32(1), ipOf(frame)]),
        ],
        ['bridged GRE', 'gre', true, false, gre((frame) => [u16(0), u16(0x6558), frame])],
        [
          'PPTP',
          'gre',
          false,
          false,
          gre((frame) => [u16(0x3081), u16(0x880b), u16(frame.length - 12), u16(3), u32(1), u32(1), pppOf(frame)]),
        ],
        ['ERSPAN I', 'erspan', true, false, gre((frame) => [u16(0), u16(0x88be), frame])],
        [
          'ERSPAN II',
          'erspan',
          true,
          true,
          gre((frame, id) => [u16(0x1000), u16(0x88be), u32(1), u16(0x100a), u16(id), u32(7), frame]),
        ],
        [
          'ERSPAN III',
          'erspan',
          true,
          true,
          gre((frame, id) => [u16(0x1000), u16(0x22eb), u32(1), u16(0x200a), u16(id), u32(9), u32(1), zeros(8), frame]),
        ],
        ['VXLAN', 'vxlan', true, true, overUdp(4789, (frame, id) => [[8, 0, 0, 0], u32(id << 8), frame])],
        [
          'Geneve',
          'geneve',
          true,
          true,
          overUdp(6081, (frame, id) => [[2, 0], u16(0x6558), u32(id << 8), [0xff, 0, 1, 1], u32(0), frame]),
        ],
        ['TZSP', 'tzsp', true, false, overUdp(37008, (frame) => [[1, 0, 0, 1, 0, 10, 1, 200, 1], frame])],
        [
          'GTP-U',
          'gtp',
          false,
          false,
          overUdp(2152, (frame, id) => [
            [0x34, 255],
            u16(frame.length - 6),
            u32(id),
            [0, 0, 0, 0x85, 1, 0x10, 9, 0],
            ipOf(frame),
          ]),
        ],
        [
          'IP in IP',
          'ipip',
          false,
          false,
          (frame, _, isReply) => ipFrame(routeOf(isReply), isV6(frame) ? 41 : 4, ipOf(frame)),
        ],
      ] as [string, string, boolean, boolean, Wrap][]
    ).map(([title, name, bridges, hasId, wrap]) => [title, { name, bridges, hasId, wrap }]),
  );
