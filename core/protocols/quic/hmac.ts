import { hash } from 'node:crypto';

const BLOCK = 64;
const LONGEST_TEXT = 255;
const block = Buffer.alloc(BLOCK + LONGEST_TEXT);

function padded(key: string, pad: number, text: string): string {
  for (let i = 0; i < BLOCK; i++) block[i] = i < key.length ? key.charCodeAt(i) ^ pad : pad;
  for (let i = 0; i < text.length; i++) block[BLOCK + i] = text.charCodeAt(i);
  return hash('sha256', block.subarray(0, BLOCK + text.length), 'binary');
}

/**
 * HMAC-SHA-256 (RFC 2104) over strings of octets, with a key of up to 64 and a text of up to 255. Every QUIC connection
 * needs five, and `createHmac` spends most of its time on making its objects.
 */
export const shortHmac = (key: string, text: string): string => padded(key, 0x5c, padded(key, 0x36, text));
