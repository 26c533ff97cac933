/** The link types, by their numbers in pcap files, that Remora decodes. */
export const LinkType = {
  null: 0,
  ethernet: 1,
  ppp: 9,
  pppSerial: 50,
  pppoe: 51,
  raw: 101,
  ciscoHdlc: 104,
  ieee80211: 105,
  loop: 108,
  linuxSll: 113,
  pflog: 117,
  radiotap: 127,
  /** macOS writes PKTAP under this number, which is USER2 elsewhere. */
  applePktap: 149,
  ppi: 192,
  mpls: 219,
  ipv4: 228,
  ipv6: 229,
  nflog: 239,
  pktap: 258,
  linuxSll2: 276,
} as const;

/** Link-layer errors that a capture can report for a frame. */
export const LinkError = { crc: 1, tooLong: 2, tooShort: 4, alignment: 8, other: 16 } as const;

/** Which way a frame passed its interface, where the system tells. */
export const Direction = { unknown: 0, inbound: 1, outbound: 2 } as const;

export const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);

/** Room for octets that a reader will see. Frames come in Buffers, and a second kind of array has V8 compile it anew. */
export const roomFor = (length: number): Uint8Array => Buffer.alloc(length);

export function copyOfOctets(bytes: Uint8Array, start: number, end: number): Uint8Array {
  const copy = roomFor(end - start);
  copy.set(bytes.subarray(start, end));
  return copy;
}

/** One captured record. A reader refills the same object for every frame, so copy what you keep. */
export class Packet {
  /** The frame is `bytes[start .. start + capturedLength)`. */
  bytes = roomFor(0);
  /** Covers exactly `bytes`. */
  view: DataView = new DataView(this.bytes.buffer);
  start = 0;
  capturedLength = 0;
  /** Never below `capturedLength`. */
  originalLength = 0;
  seconds = 0;
  nanoseconds = 0;
  /** The time that the capture gave, where that was a stray and has been replaced. */
  statedTime: { readonly seconds: number; readonly nanoseconds: number } | undefined;
  linkType: number = LinkType.ethernet;
  /** Octets of frame check sequence that `originalLength` includes. */
  fcsLength = 0;
  /** `LinkError` bits. */
  errors = 0;
  /** Which of a file's interfaces captured it, counted across sections. */
  interfaceId = 0;
  direction: number = Direction.unknown;
  /** The kind of tunnel that it was taken out of: 0 for none, else an index into `TUNNEL_NAMES`. */
  tunnel = 0;
  /** Tells that tunnel from others, and is the same in both directions. It has 30 bits, and is 0 for none. */
  tunnelId = 0;

  useBytes(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = viewOf(bytes);
  }
}

export type PacketSink = (packet: Packet) => void;
