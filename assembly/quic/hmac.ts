// HMAC (RFC 2104) with SHA-256 (FIPS 180-4), for keys of up to 64 octets and texts of up to 55.

export const DIGEST: usize = 32;
const BLOCK: usize = 64;
const ROUNDS: usize = 64;

const FIRST_STATE = memory.data(32, 16);
const CONSTANTS = memory.data(256, 16);
const SCHEDULE = memory.data(256, 16);
const PADDED = memory.data(64, 16);
const STATE = memory.data(32, 16);
/** The states after the key's two pads. */
const INNER = memory.data(32, 16);
const OUTER = memory.data(32, 16);

function isPrime(number: u32): bool {
  for (let divisor: u32 = 2; divisor * divisor <= number; divisor++) if (number % divisor === 0) return false;
  return true;
}

function fractionOf(root: f64): u32 {
  return u32((root - floor(root)) * 2 ** 32);
}

/** The standard takes its numbers from the square and cube roots of the first primes. */
export function prepareHash(): void {
  for (let prime: u32 = 2, i: usize = 0; i < ROUNDS; prime++) {
    if (!isPrime(prime)) continue;
    if (i < 8) store<u32>(FIRST_STATE + 4 * i, fractionOf(sqrt(f64(prime))));
    store<u32>(CONSTANTS + 4 * i++, fractionOf(Math.cbrt(f64(prime))));
  }
}

/** Adds `PADDED` to the state at `from`, and leaves the result at `to`. */
function compress(from: usize, to: usize): void {
  for (let at: usize = 0; at < BLOCK; at += 16) v128.store(SCHEDULE + at, swapped(v128.load(PADDED + at)));
  for (let at: usize = 0; at < 4 * ROUNDS - BLOCK; at += 4) {
    const early = load<u32>(at, SCHEDULE + 4);
    const late = load<u32>(at, SCHEDULE + 56);
    const mixed = (rotr(early, 7) ^ rotr(early, 18) ^ (early >> 3)) + (rotr(late, 17) ^ rotr(late, 19) ^ (late >> 10));
    store<u32>(at, load<u32>(at, SCHEDULE) + load<u32>(at, SCHEDULE + 36) + mixed, SCHEDULE + BLOCK);
  }
  let a = load<u32>(from);
  let b = load<u32>(from, 4);
  let c = load<u32>(from, 8);
  let d = load<u32>(from, 12);
  let e = load<u32>(from, 16);
  let f = load<u32>(from, 20);
  let g = load<u32>(from, 24);
  let h = load<u32>(from, 28);
  for (let at: usize = 0; at < 4 * ROUNDS; at += 4) {
    const input = load<u32>(at, CONSTANTS) + load<u32>(at, SCHEDULE);
    const first = h + input + (g ^ (e & (f ^ g))) + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25));
    const second = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + ((a & b) | (c & (a | b)));
    h = g;
    g = f;
    f = e;
    e = d + first;
    d = c;
    c = b;
    b = a;
    a = first + second;
  }
  v128.store(to, i32x4.add(v128.load(from), i32x4(a, b, c, d)));
  v128.store(to, i32x4.add(v128.load(from, 16), i32x4(e, f, g, h)), 16);
}

/** Four words in the other order of octets. */
function swapped(words: v128): v128 {
  return i8x16.shuffle(words, words, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

function fill(text: usize, length: usize): void {
  for (let at: usize = 0; at < BLOCK; at += 16) v128.store(PADDED + at, i8x16.splat(0));
  for (let at: usize = 0; at < length; at++) store<u8>(PADDED + at, load<u8>(text + at));
}

function flip(pad: i8): void {
  for (let at = PADDED; at < PADDED + BLOCK; at += 16) v128.store(at, v128.xor(v128.load(at), i8x16.splat(pad)));
}

/** Ends a hash that has had one block with the text. */
function finish(state: usize, text: usize, length: usize, digest: usize): void {
  fill(text, length);
  store<u8>(PADDED + length, 0x80);
  store<u32>(PADDED + BLOCK - 4, bswap(u32(8 * (BLOCK + length))));
  compress(state, STATE);
  v128.store(digest, swapped(v128.load(STATE)));
  v128.store(digest, swapped(v128.load(STATE, 16)), 16);
}

export function useHmacKey(key: usize, length: usize): void {
  fill(key, length);
  flip(0x36);
  compress(FIRST_STATE, INNER);
  flip(0x36 ^ 0x5c);
  compress(FIRST_STATE, OUTER);
}

export function hmac(text: usize, length: usize, digest: usize): void {
  finish(INNER, text, length, digest);
  finish(OUTER, digest, DIGEST, digest);
}
