// GCM's hash (NIST SP 800-38D).

/** For each of a block's 32 nibbles and each of its values, the product with the key. */
const PRODUCTS = memory.data(32 * 256, 16);
const BLOCK = memory.data(16, 16);

/** Its two halves in the other order of octets. */
export function swapped(block: v128): v128 {
  return i8x16.shuffle(block, block, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
}

export function useHashKey(key: v128): void {
  let high = u64(i64x2.extract_lane(swapped(key), 0));
  let low = u64(i64x2.extract_lane(swapped(key), 1));
  for (let row = PRODUCTS; row < PRODUCTS + 32 * 256; row += 256) {
    for (let bit: usize = 128; bit >= 16; bit >>= 1) {
      const product = swapped(i64x2(high, low));
      for (let at = row; at < row + 256; at += 2 * bit) v128.store(at + bit, v128.xor(v128.load(at), product));
      const carry = (low & 1) * (u64(0xe1) << 56);
      low = (low >> 1) | (high << 63);
      high = (high >> 1) ^ carry;
    }
  }
}

export function withBlock(hash: v128, block: v128): v128 {
  v128.store(BLOCK, v128.xor(hash, block));
  let sum = i8x16.splat(0);
  for (let i: usize = 0; i < 16; i++) {
    const octet = usize(load<u8>(i, BLOCK));
    const first = v128.load(512 * i + (octet & 0xf0), PRODUCTS);
    sum = v128.xor(sum, v128.xor(first, v128.load(512 * i + ((octet << 4) & 0xf0), PRODUCTS + 256)));
  }
  return sum;
}

/** The last block is filled with zeros. */
export function withOctets(hash: v128, start: usize, end: usize): v128 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let at = start; at < end; at += 16)
    hash = withBlock(hash, v128.and(v128.load(at), i8x16.lt_s(places, i8x16.splat(i8(min<usize>(end - at, 16))))));
  return hash;
}
