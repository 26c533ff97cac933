// RFC 9000's long header, and what differs between versions.

export interface Version {
  /** Of the keys that protect Initial packets (RFC 9001, section 5.2). */
  readonly salt: Buffer;
  /** Its keys have other labels (RFC 9369). */
  readonly isSecond: boolean;
  /** The type bits of an Initial packet. 0-RTT, Handshake and Retry follow in that order, modulo 4. */
  readonly initial: number;
  /** Whose keys to try if its own don't fit. */
  readonly otherwise?: Version;
}

const versionWith = (salt: string, isSecond = false): Version => ({
  salt: Buffer.from(salt, 'hex'),
  isSecond,
  initial: isSecond ? 1 : 0,
});

const DRAFT_22 = versionWith('7fbcdb0e7c66bbe9193a96cd21519ebd7a02644a');
const DRAFT_23 = versionWith('c3eef712c72ebb5a11a7d2432bb46365bef9f502');
const DRAFT_29 = versionWith('afbfec289993d24c9e9786f19c6111e04390a899');
const FIRST = versionWith('38762cf7f55934b34d179ae6a4c80cadccbb7f0a');
const SECOND = versionWith('0dede3def700a6db819381be6e269dcbf9bd2ed9', true);
/** A client forces a negotiation with a number like 0x?a?a?a?a, under the keys of the version that it prefers. */
const RESERVED: Version = { ...FIRST, otherwise: DRAFT_29 };

export const VERSION_2 = 0x6b3343cf;
const DRAFTS = 0xff000000;
/** Meta's numbers: the first stands for draft 22, and the later ones for draft 27. */
const MVFST = 0xfaceb000;
/** A client pads its first datagram to this. */
const SHORTEST_OPENING = 1200;
const LONGEST_ID = 20;

export const PacketType = { initial: 0, zeroRtt: 1, handshake: 2, retry: 3 } as const;

function versionOf(number: number): Version | undefined {
  if (number === 1) return FIRST;
  if (number === VERSION_2) return SECOND;
  if ((number & 0x0f0f0f0f) === 0x0a0a0a0a) return RESERVED;
  if (number > MVFST && number < MVFST + 256) return number === MVFST + 1 ? DRAFT_22 : DRAFT_23;
  const draft = number - DRAFTS;
  if (draft < 22 || draft > 34) return undefined;
  return draft < 23 ? DRAFT_22 : draft < 29 ? DRAFT_23 : draft < 33 ? DRAFT_29 : FIRST;
}

const versionNumberAt = (bytes: Uint8Array, at: number): number =>
  ((bytes[at + 1] << 24) | (bytes[at + 2] << 16) | (bytes[at + 3] << 8) | bytes[at + 4]) >>> 0;

/** A long header of a known version, which is safe to recognize on any port. */
export function startsLongHeader(bytes: Uint8Array, at: number, end: number): boolean {
  if (at + 7 > end || bytes[at] < 0x80 || bytes[at + 5] > LONGEST_ID) return false;
  const number = versionNumberAt(bytes, at);
  const version = versionOf(number);
  if (version === undefined) return bytes[at] >= 0xc0 && number > DRAFTS && number < DRAFTS + 22;
  if (version === RESERVED && end - at < SHORTEST_OPENING) return false;
  const sourceId = at + 6 + bytes[at + 5];
  return sourceId < end && bytes[sourceId] <= LONGEST_ID;
}

/** Reads numbers of variable length. Past the end they are 0, and `at` shows that. */
export class VarintReader {
  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
  ) {}

  next(): number {
    const { bytes, at } = this;
    const size = 1 << ((bytes[at] ?? 0) >> 6);
    this.at += size;
    if (this.at > bytes.length) return 0;
    let value = bytes[at] & 0x3f;
    for (let i = 1; i < size; i++) value = 256 * value + bytes[at + i];
    return value;
  }

  /** Past a length and that many octets. */
  skipSized(): void {
    const length = this.next();
    this.at += length;
  }
}

export interface LongPacket {
  readonly version: Version;
  readonly type: number;
  readonly destinationId: Uint8Array;
  /** All of it. */
  readonly bytes: Uint8Array;
  /** Where its packet number starts. */
  readonly numberAt: number;
}

/** The first of a datagram's packets, if it is whole, of a known version, and no Retry. */
export function longPacketOf(datagram: Uint8Array): LongPacket | undefined {
  const version = startsLongHeader(datagram, 0, datagram.length) ? versionOf(versionNumberAt(datagram, 0)) : undefined;
  if (!version) return undefined;
  const type = ((datagram[0] >> 4) - version.initial) & 3;
  const sourceId = 6 + datagram[5];
  const reader = new VarintReader(datagram, sourceId + 1 + datagram[sourceId]);
  if (type === PacketType.initial) reader.skipSized();
  const end = reader.next() + reader.at;
  if (type === PacketType.retry || end > datagram.length) return undefined;
  const destinationId = datagram.subarray(6, sourceId);
  return { version, type, destinationId, bytes: datagram.subarray(0, end), numberAt: reader.at };
}
