// Takes the protection off a QUIC Initial packet (RFC 9001, section 5). With Node's own ciphers, making their objects
// for each connection took longer than all of this does.
import { encrypt, expandKey, prepareAes } from './aes';
import { swapped, useHashKey, withBlock, withOctets } from './ghash';
import { DIGEST, hmac, prepareHash, useHmacKey } from './hmac';

const SALT_LENGTH: usize = 20;
const TAG: usize = 16;
const NONCE: usize = 12;
const LONGEST_NUMBER: usize = 4;
const LONGEST_PACKET: usize = 65_536;

// Where the caller writes.
export const SALT = memory.data(20);
export const ID = memory.data(20);
export const PACKET = memory.data(65_536, 16);

const SECRET = memory.data(32, 16);
const INFO = memory.data(32);
const KEYS = memory.data(176, 16);
const HEADER_KEYS = memory.data(176, 16);
const IV = memory.data(32, 16);
const COUNTER = memory.data(16, 16);

prepareHash();
prepareAes();

/** TLS's HKDF-Expand-Label. It writes a whole digest, of which the first `length` octets are the result. */
function expand(label: string, length: usize, to: usize): void {
  store<u16>(INFO, bswap(u16(length)));
  store<u8>(INFO, label.length, 2);
  for (let i = 0; i < label.length; i++) store<u8>(INFO + i, label.charCodeAt(i), 3);
  // An empty context, and the number of the block.
  store<u16>(INFO + label.length, bswap<u16>(1), 3);
  hmac(INFO, label.length + 5, to);
}

/** From `SALT` and `ID`. */
export function deriveKeys(idLength: usize, ofServer: bool, isSecondVersion: bool): void {
  useHmacKey(SALT, SALT_LENGTH);
  hmac(ID, idLength, SECRET);
  useHmacKey(SECRET, DIGEST);
  expand(ofServer ? 'tls13 server in' : 'tls13 client in', DIGEST, SECRET);
  useHmacKey(SECRET, DIGEST);
  expand(isSecondVersion ? 'tls13 quicv2 key' : 'tls13 quic key', 16, KEYS);
  expand(isSecondVersion ? 'tls13 quicv2 hp' : 'tls13 quic hp', 16, HEADER_KEYS);
  expand(isSecondVersion ? 'tls13 quicv2 iv' : 'tls13 quic iv', NONCE, IV);
  expandKey(KEYS);
  expandKey(HEADER_KEYS);
  useHashKey(encrypt(KEYS, i8x16.splat(0)));
}

/** Uncovers the packet's number, and makes the nonce of it. Returns where the header ends. */
function unmask(number: usize): usize {
  const mask = u64(i64x2.extract_lane(encrypt(HEADER_KEYS, v128.load(number + LONGEST_NUMBER)), 0));
  store<u8>(PACKET, load<u8>(PACKET) ^ u8(mask & 15));
  const length = usize(load<u8>(PACKET) & 3) + 1;
  v128.store(COUNTER, v128.load(IV));
  for (let i: usize = 0; i < length; i++) {
    const place = COUNTER + NONCE - length + i;
    store<u8>(number + i, load<u8>(number + i) ^ u8(mask >> (8 * i + 8)));
    store<u8>(place, load<u8>(place) ^ load<u8>(number + i));
  }
  return number + length;
}

function keyStream(block: u32): v128 {
  return encrypt(KEYS, i32x4.replace_lane(v128.load(COUNTER), 3, bswap(block)));
}

/** Decrypts `PACKET` in place. Returns where its frames start, which end before its tag; or 0 if the tag is wrong. */
export function open(numberAt: usize, length: usize): usize {
  if (length > LONGEST_PACKET || numberAt + LONGEST_NUMBER + TAG > length) return 0;
  const start = unmask(PACKET + numberAt);
  const end = PACKET + length - TAG;
  const hash = withOctets(withOctets(i8x16.splat(0), PACKET, start), start, end);
  const tag = v128.xor(withBlock(hash, swapped(i64x2(8 * (start - PACKET), 8 * (end - start)))), keyStream(1));
  if (v128.any_true(v128.xor(tag, v128.load(end)))) return 0;
  for (let at = start, block: u32 = 2; at < end; at += 16) v128.store(at, v128.xor(v128.load(at), keyStream(block++)));
  return start - PACKET;
}
