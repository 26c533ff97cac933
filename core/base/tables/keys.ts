import { HASH_SEED, mix } from './hash-index.ts';

// These go four words at a time, since a turn of a loop costs V8 more than the work on one word.

/** Most words of most keys are the zeros behind an IPv4 address. */
const fold = (hash: number, word: number): number => (word === 0 ? (hash + 1) | 0 : mix(hash, word));

export function hashOfKey(key: Int32Array, length: number): number {
  let hash = mix(HASH_SEED, key[0]);
  let i = 1;
  for (; i + 3 < length; i += 4) hash = fold(fold(fold(fold(hash, key[i]), key[i + 1]), key[i + 2]), key[i + 3]);
  if (i < length) hash = fold(hash, key[i]);
  if (i + 1 < length) hash = fold(hash, key[i + 1]);
  return i + 2 < length ? fold(hash, key[i + 2]) : hash;
}

export function hasKey(words: Int32Array, at: number, key: Int32Array, length: number): boolean {
  let difference = words[at] ^ key[0];
  let i = 1;
  for (; i + 3 < length; i += 4) {
    difference |= (words[at + i] ^ key[i]) | (words[at + i + 1] ^ key[i + 1]);
    difference |= (words[at + i + 2] ^ key[i + 2]) | (words[at + i + 3] ^ key[i + 3]);
  }
  if (i < length) difference |= words[at + i] ^ key[i];
  if (i + 1 < length) difference |= words[at + i + 1] ^ key[i + 1];
  if (i + 2 < length) difference |= words[at + i + 2] ^ key[i + 2];
  return difference === 0;
}

export function putKey(words: Int32Array, at: number, key: Int32Array, length: number): void {
  words[at] = key[0];
  let i = 1;
  for (; i + 3 < length; i += 4) {
    words[at + i] = key[i];
    words[at + i + 1] = key[i + 1];
    words[at + i + 2] = key[i + 2];
    words[at + i + 3] = key[i + 3];
  }
  if (i < length) words[at + i] = key[i];
  if (i + 1 < length) words[at + i + 1] = key[i + 1];
  if (i + 2 < length) words[at + i + 2] = key[i + 2];
}

export function clear(numbers: Float64Array, at: number, end: number): void {
  for (; at + 3 < end; at += 4) numbers[at] = numbers[at + 1] = numbers[at + 2] = numbers[at + 3] = 0;
  if (at < end) numbers[at] = 0;
  if (at + 1 < end) numbers[at + 1] = 0;
  if (at + 2 < end) numbers[at + 2] = 0;
}
