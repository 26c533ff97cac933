// An Initial packet's keys follow from what it shows in the clear (RFC 9001, section 5).
import { createCipheriv, createDecipheriv } from 'node:crypto';
import { shortHmac } from './hmac.ts';
import { type LongPacket, VarintReader, type Version } from './packet.ts';

const TAG = 16;
const SAMPLE = 16;
const LONGEST_NUMBER = 4;

export const FrameType = { padding: 0, ping: 1, ack: 2, ackWithEcn: 3, crypto: 6 } as const;

export type Side = 'client' | 'server';

interface Keys {
  readonly key: Buffer;
  readonly iv: Buffer;
  readonly headerKey: Buffer;
}

function expand(secret: string, label: string, length: number): string {
  const name = `tls13 ${label}`;
  return shortHmac(secret, `\0${String.fromCharCode(length, name.length)}${name}\0\x01`).slice(0, length);
}

const latin1 = ({ buffer, byteOffset, length }: Uint8Array): string =>
  Buffer.from(buffer, byteOffset, length).toString('latin1');

function derivedKeys({ salt, label }: Version, id: string, side: Side): Keys {
  const secret = expand(shortHmac(latin1(salt), id), `${side} in`, 32);
  const derive = (name: string, length: number): Buffer =>
    Buffer.from(expand(secret, `${label} ${name}`, length), 'latin1');
  return { key: derive('key', 16), iv: derive('iv', 12), headerKey: derive('hp', 16) };
}

let latest: { version: Version; id: string; side: Side; keys: Keys } | undefined;

/** A browser's hello fills several Initials, which come together. */
function keysOf(version: Version, id: string, side: Side): Keys {
  if (latest?.version !== version || latest.id !== id || latest.side !== side)
    latest = { version, id, side, keys: derivedKeys(version, id, side) };
  return latest.keys;
}

/** The packet's frames, if `id` is the one that the client first sent to, or that a Retry gave it. */
export function decrypt({ bytes, numberAt, version }: LongPacket, id: Uint8Array, side: Side): Buffer | undefined {
  const sample = numberAt + LONGEST_NUMBER;
  if (sample + SAMPLE > bytes.length) return undefined;
  const { key, iv, headerKey } = keysOf(version, latin1(id), side);
  const mask = createCipheriv('aes-128-ecb', headerKey, null).update(bytes.subarray(sample, sample + SAMPLE));
  const first = bytes[0] ^ (mask[0] & 0x0f);
  const numberLength = (first & 3) + 1;
  const header = Buffer.from(bytes.subarray(0, numberAt + numberLength));
  const nonce = Buffer.from(iv);
  header[0] = first;
  for (let i = 0; i < numberLength; i++) nonce[nonce.length - numberLength + i] ^= header[numberAt + i] ^= mask[1 + i];
  const cipher = createDecipheriv('aes-128-gcm', key, nonce).setAAD(header).setAuthTag(bytes.subarray(-TAG));
  const frames = cipher.update(bytes.subarray(header.length, -TAG));
  try {
    cipher.final();
    return frames;
  } catch {
    return undefined;
  }
}

/** The pieces of the TLS handshake. It stops at a frame that closes the connection, or has no place in an Initial. */
export function* cryptoFrames(frames: Uint8Array): Generator<readonly [offset: number, piece: Uint8Array]> {
  const reader = new VarintReader(frames, 0);
  while (reader.at < frames.length) {
    const type = frames[reader.at++];
    if (type === FrameType.crypto) {
      const offset = reader.next();
      const length = reader.next();
      yield [offset, frames.subarray(reader.at, (reader.at += length))];
    } else if (type === FrameType.ack || type === FrameType.ackWithEcn) {
      reader.next();
      reader.next();
      let numbers = 1 + 2 * reader.next() + (type === FrameType.ackWithEcn ? 3 : 0);
      while (numbers-- > 0 && reader.at < frames.length) reader.next();
    } else if (type !== FrameType.padding && type !== FrameType.ping) {
      return;
    }
  }
}
