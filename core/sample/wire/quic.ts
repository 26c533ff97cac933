import { createCipheriv, createHmac } from 'node:crypto';
import { type Bytes, bytes, sized, u16, u32, zeros } from './bytes.ts';
import type { Side } from './conversation.ts';

/** RFC 9001, section 5.2. */
const INITIAL_SALT = Buffer.from('38762cf7f55934b34d179ae6a4c80cadccbb7f0a', 'hex');
const PADDED_PAYLOAD = 1180;
const TAG_LENGTH = 16;
const CRYPTO_FRAME = 6;

export interface QuicIds {
  /** The connection ID that the client first sent to, from which the initial keys follow. */
  server: Uint8Array;
  client: Uint8Array;
}

const hmac = (key: Uint8Array, data: Uint8Array): Buffer => createHmac('sha256', key).update(data).digest();
const expand = (secret: Buffer, label: string, length: number): Buffer =>
  hmac(secret, bytes(u16(length), sized(1, `tls13 ${label}`), [0, 1])).subarray(0, length);
const varint = (value: number): number[] => u16(0x4000 | value);

/** A side's first packet, with its TLS hello, protected so that any analyzer can read it. */
export function quicInitial(side: Side, ids: QuicIds, hello: Uint8Array): Buffer {
  const secret = expand(hmac(INITIAL_SALT, ids.server), `${side} in`, 32);
  const [to, from] = side === 'client' ? [ids.server, ids.client] : [ids.client, ids.server];
  const frame = bytes([CRYPTO_FRAME, 0], varint(hello.length), hello);
  const payload = bytes(frame, zeros(PADDED_PAYLOAD - frame.length));
  // The packet number is 0, so the nonce is the IV as it stands.
  const header = bytes([0xc0], u32(1), sized(1, to), sized(1, from), [0], varint(1 + payload.length + TAG_LENGTH), [0]);
  const cipher = createCipheriv('aes-128-gcm', expand(secret, 'quic key', 16), expand(secret, 'quic iv', 12));
  const sealed = bytes(cipher.setAAD(header).update(payload), cipher.final(), cipher.getAuthTag());
  const mask = createCipheriv('aes-128-ecb', expand(secret, 'quic hp', 16), null).update(sealed.subarray(3, 19));
  header[0] ^= mask[0] & 0x0f;
  header[header.length - 1] ^= mask[1];
  return bytes(header, sealed);
}

/** A short-header packet from `side`. */
export const quicData = (side: Side, ids: QuicIds, sealed: Bytes): Buffer =>
  bytes([0x40], side === 'client' ? ids.server : ids.client, sealed);
