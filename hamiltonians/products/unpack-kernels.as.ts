// Signed permutations of a row. unpack.ts has the contract and the plain twin.

export function permute64(out: usize, row: usize, images: usize, negative: u32, count: i32): void {
  for (const end = images + ((<usize>count) << 2); images < end; images += 4, out += 8) {
    const image = load<u32>(images) ^ negative;
    store<u64>(out, load<u64>(row + ((<usize>(image >> 1)) << 3)) ^ ((<u64>image) << 63));
  }
}

export function permute32(out: usize, row: usize, images: usize, negative: u32, count: i32): void {
  const end = images + ((<usize>count) << 2);
  const negatives = i32x4.splat(negative);
  for (; images + 16 <= end; images += 16, out += 16) {
    let four = v128.load32_zero(row + ((<usize>(load<u32>(images) & ~1)) << 1));
    four = v128.load32_lane(row + ((<usize>(load<u32>(images, 4) & ~1)) << 1), four, 1);
    four = v128.load32_lane(row + ((<usize>(load<u32>(images, 8) & ~1)) << 1), four, 2);
    four = v128.load32_lane(row + ((<usize>(load<u32>(images, 12) & ~1)) << 1), four, 3);
    v128.store(out, v128.xor(four, i32x4.shl(v128.xor(v128.load(images), negatives), 31)));
  }
  for (; images < end; images += 4, out += 4) {
    const image = load<u32>(images) ^ negative;
    store<u32>(out, load<u32>(row + ((<usize>(image >> 1)) << 2)) ^ (image << 31));
  }
}
