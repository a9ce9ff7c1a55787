// Takes the place of ../twin/lanes.ts in the kernel, with four lanes. That file says what each function does.

export type Int = i32;
export type Lanes = v128;
export const LANES = 4;

// @inline
export function all<T>(value: T): Lanes {
  if (isVector<T>()) return changetype<v128>(value);
  else return i32x4.splat(i32(value));
}

// @inline
export function countFrom(first: Int): Lanes {
  return add(i32x4(0, 1, 2, 3), first);
}

// @inline
export function lowestLane(a: Lanes): Int {
  const pairs = least(a, v128.shuffle<i32>(a, a, 2, 3, 0, 1));
  return i32x4.extract_lane(least(pairs, v128.shuffle<i32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

// @inline
export function highestLane(a: Lanes): Int {
  const pairs = most(a, v128.shuffle<i32>(a, a, 2, 3, 0, 1));
  return i32x4.extract_lane(most(pairs, v128.shuffle<i32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

// @inline
export function add<A, B>(a: A, b: B): Lanes {
  return i32x4.add(all(a), all(b));
}

// @inline
export function sub<A, B>(a: A, b: B): Lanes {
  return i32x4.sub(all(a), all(b));
}

// @inline
export function mul<A, B>(a: A, b: B): Lanes {
  return i32x4.mul(all(a), all(b));
}

// @inline
export function divide<A, B>(a: A, b: B): Lanes {
  const ratio = f32x4.div(f32x4.convert_i32x4_s(all(a)), f32x4.convert_i32x4_s(all(b)));
  const quotient = i32x4.trunc_sat_f32x4_s(ratio);
  // SIMD divides only floats, whose rounding may reach the next whole number.
  return add(quotient, above(mul(quotient, b), a));
}

// @inline
export function abs(a: Lanes): Lanes {
  return i32x4.abs(a);
}

// @inline
export function least<A, B>(a: A, b: B): Lanes {
  return i32x4.min_s(all(a), all(b));
}

// @inline
export function most<A, B>(a: A, b: B): Lanes {
  return i32x4.max_s(all(a), all(b));
}

// @inline
export function shl(a: Lanes, bits: Int): Lanes {
  return i32x4.shl(a, bits);
}

// @inline
export function shr(a: Lanes, bits: Int): Lanes {
  return i32x4.shr_s(a, bits);
}

// @inline
export function shrUnsigned(a: Lanes, bits: Int): Lanes {
  return i32x4.shr_u(a, bits);
}

// @inline
export function and<A, B>(a: A, b: B): Lanes {
  return v128.and(all(a), all(b));
}

// @inline
export function andNot<A, B>(a: A, b: B): Lanes {
  return v128.andnot(all(a), all(b));
}

// @inline
export function or<A, B>(a: A, b: B): Lanes {
  return v128.or(all(a), all(b));
}

// @inline
export function xor<A, B>(a: A, b: B): Lanes {
  return v128.xor(all(a), all(b));
}

// @inline
export function equal<A, B>(a: A, b: B): Lanes {
  return i32x4.eq(all(a), all(b));
}

// @inline
export function below<A, B>(a: A, b: B): Lanes {
  return i32x4.lt_s(all(a), all(b));
}

// @inline
export function above<A, B>(a: A, b: B): Lanes {
  return i32x4.gt_s(all(a), all(b));
}

// @inline
export function when<A, B>(mask: Lanes, then: A, otherwise: B): Lanes {
  return v128.bitselect(all(then), all(otherwise), mask);
}

// @inline
export function intAt(address: Int): Int {
  return load<i32>(address);
}

// @inline
export function setInt(address: Int, value: Int): void {
  store<i32>(address, value);
}

// @inline
export function wordsAt(address: Int): Lanes {
  return v128.load(address);
}

// @inline
export function setWords(address: Int, value: Lanes): void {
  v128.store(address, value);
}

// @inline
export function lookUp(table: Int, index: Lanes): Lanes {
  const addresses = add(shl(index, 2), table);
  let found = v128.load32_zero(i32x4.extract_lane(addresses, 0));
  found = v128.load32_lane(i32x4.extract_lane(addresses, 1), found, 1);
  found = v128.load32_lane(i32x4.extract_lane(addresses, 2), found, 2);
  return v128.load32_lane(i32x4.extract_lane(addresses, 3), found, 3);
}

// @inline
export function cellsAt(address: Int): Lanes {
  return v128.load16x4_s(address);
}

// @inline
export function setCells(address: Int, value: Lanes): void {
  v128.store64_lane(address, v128.shuffle<i16>(value, value, 0, 2, 4, 6, 0, 2, 4, 6), 0);
}

export function fillCells(start: Int, end: Int, value: Int): void {
  const cells = i16x8.splat(i16(value));
  for (let at = start; at < end; at += 32) {
    v128.store(at, cells);
    v128.store(at, cells, 16);
  }
}
