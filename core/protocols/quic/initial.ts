// An Initial packet's keys follow from what it shows in the clear (RFC 9001, section 5).
import { type Address, loadAssembly, type Memory } from '../../base/assembly.ts';
import type { ScatteredHello } from '../tls/scattered-hello.ts';
import { type LongPacket, VarintReader, type Version } from './packet.ts';

const TAG = 16;
const LONGEST_PACKET = 65_536;

export const FrameType = { padding: 0, ping: 1, ack: 2, ackWithEcn: 3, crypto: 6 } as const;

export type Side = 'client' | 'server';

/** Of assembly/quic. */
interface Exports {
  readonly memory: Memory;
  readonly SALT: Address;
  readonly ID: Address;
  readonly PACKET: Address;
  deriveKeys(idLength: number, ofServer: boolean, isSecondVersion: boolean): void;
  open(numberAt: number, length: number): number;
}

class Cipher {
  private readonly code = loadAssembly<Exports>('quic');
  private readonly salt = this.octetsAt(this.code.SALT);
  private readonly id = this.octetsAt(this.code.ID);
  private readonly packet = this.octetsAt(this.code.PACKET);
  // What the keys are for. A browser's hello fills several Initials, which come together.
  private version: Version | undefined = undefined;
  private side: Side = 'client';
  private idLength = 0;

  decrypt(packet: LongPacket, id: Uint8Array, side: Side, version = packet.version): Uint8Array | undefined {
    const { bytes, numberAt } = packet;
    if (bytes.length > LONGEST_PACKET) return undefined;
    if (version !== this.version || side !== this.side || !this.hasId(id)) this.deriveKeys(version, id, side);
    this.packet.set(bytes);
    const start = this.code.open(numberAt, bytes.length);
    if (start !== 0) return this.packet.subarray(start, bytes.length - TAG);
    return version.otherwise && this.decrypt(packet, id, side, version.otherwise);
  }

  private octetsAt({ value }: Address): Uint8Array {
    return new Uint8Array(this.code.memory.buffer, value);
  }

  private hasId(id: Uint8Array): boolean {
    for (let i = 0; i < id.length; i++) if (id[i] !== this.id[i]) return false;
    return id.length === this.idLength;
  }

  private deriveKeys(version: Version, id: Uint8Array, side: Side): void {
    if (version !== this.version) this.salt.set(version.salt);
    this.id.set(id);
    this.version = version;
    this.side = side;
    this.idLength = id.length;
    this.code.deriveKeys(id.length, side === 'server', version.isSecond);
  }
}

let cipher: Cipher | undefined;

/**
 * The packet's frames, if `id` is the one that the client first sent to, or that a Retry gave it. They hold until the
 * next call.
 */
export const decrypt = (packet: LongPacket, id: Uint8Array, side: Side): Uint8Array | undefined =>
  (cipher ??= new Cipher()).decrypt(packet, id, side);

/** Padding fills most of a packet, so it is passed over eight octets at a time. */
function pastPadding(frames: Uint8Array, at: number): number {
  for (; at + 8 <= frames.length; at += 8) {
    const first = frames[at] | frames[at + 1] | frames[at + 2] | frames[at + 3];
    if ((first | frames[at + 4] | frames[at + 5] | frames[at + 6] | frames[at + 7]) > FrameType.ping) break;
  }
  while (at < frames.length && frames[at] <= FrameType.ping) at++;
  return at;
}

/** Adds the pieces of the TLS handshake. It stops at a frame that closes the connection, or has no place in an Initial. */
export function gatherCrypto(frames: Uint8Array, hello: ScatteredHello): void {
  const reader = new VarintReader(frames, 0);
  while ((reader.at = pastPadding(frames, reader.at)) < frames.length) {
    const type = frames[reader.at++];
    if (type === FrameType.crypto) {
      const offset = reader.next();
      const length = reader.next();
      hello.add(offset, frames.subarray(reader.at, (reader.at += length)));
    } else if (type === FrameType.ack || type === FrameType.ackWithEcn) {
      reader.next();
      reader.next();
      let numbers = 1 + 2 * reader.next() + (type === FrameType.ackWithEcn ? 3 : 0);
      while (numbers-- > 0 && reader.at < frames.length) reader.next();
    } else {
      return;
    }
  }
}
