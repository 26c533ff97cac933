// AES-128 (FIPS 197). A word is a column, with its first row in the low octet.
// Its tables make its time depend on the key, which is no secret here.

const LAST_ROUND: usize = 160;
/** For each octet, its substitute times 2, 1, 1 and 3. */
const TABLE = memory.data(1024, 16);

function doubled(octet: u32): u32 {
  return (octet << 1) ^ ((octet >> 7) * 0x11b);
}

export function prepareAes(): void {
  const powers = memory.data(256);
  for (let i = 0, power: u32 = 1; i < 256; i++, power ^= doubled(power)) store<u8>(powers + i, power);
  store<u32>(TABLE, columnOf(0));
  for (let i = 0; i < 255; i++) store<u32>(TABLE + 4 * u32(load<u8>(powers + i)), columnOf(load<u8>(powers + 255 - i)));
}

/** For the octet whose inverse this is. */
function columnOf(inverse: u32): u32 {
  const spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4);
  const substitute = (spread ^ (spread >> 8) ^ 0x63) & 255;
  return (doubled(substitute) * 0x01000001) ^ (substitute * 0x01010100);
}

function lookUp(word: u32, row: u32): u32 {
  return load<u32>(4 * ((word >> (8 * row)) & 255), TABLE);
}

/** A round's column, which takes one row from each word. */
function mixed(a: u32, b: u32, c: u32, d: u32): u32 {
  return lookUp(a, 0) ^ rotl(lookUp(b, 1), 8) ^ rotl(lookUp(c, 2), 16) ^ rotl(lookUp(d, 3), 24);
}

/** The same without the mixing. */
function substituted(a: u32, b: u32, c: u32, d: u32): u32 {
  const low = ((lookUp(a, 0) >> 8) & 0xff) | (lookUp(b, 1) & 0xff00);
  return low | (lookUp(c, 2) & 0xff0000) | ((lookUp(d, 3) << 8) & 0xff000000);
}

/** Makes the 176 octets of round keys from the first 16. */
export function expandKey(keys: usize): void {
  for (let at = keys, constant: u32 = 1; at < keys + LAST_ROUND; at += 16, constant = doubled(constant)) {
    let word = rotr(load<u32>(at, 12), 8);
    word = substituted(word, word, word, word) ^ constant;
    for (let column = at; column < at + 16; column += 4) store<u32>(column, (word ^= load<u32>(column)), 16);
  }
}

export function encrypt(keys: usize, block: v128): v128 {
  let a = u32(i32x4.extract_lane(block, 0)) ^ load<u32>(keys);
  let b = u32(i32x4.extract_lane(block, 1)) ^ load<u32>(keys, 4);
  let c = u32(i32x4.extract_lane(block, 2)) ^ load<u32>(keys, 8);
  let d = u32(i32x4.extract_lane(block, 3)) ^ load<u32>(keys, 12);
  for (let key = keys + 16; key < keys + LAST_ROUND; key += 16) {
    const nextA = mixed(a, b, c, d) ^ load<u32>(key);
    const nextB = mixed(b, c, d, a) ^ load<u32>(key, 4);
    const nextC = mixed(c, d, a, b) ^ load<u32>(key, 8);
    d = mixed(d, a, b, c) ^ load<u32>(key, 12);
    a = nextA;
    b = nextB;
    c = nextC;
  }
  return v128.xor(
    i32x4(substituted(a, b, c, d), substituted(b, c, d, a), substituted(c, d, a, b), substituted(d, a, b, c)),
    v128.load(keys + LAST_ROUND),
  );
}
