export const MAX_HALF = 65_504;

/** The bits of the nearest 16-bit float, ties to even. The value must be within ±MAX_HALF. */
export function toHalf(value: number): number {
  const size = Math.abs(value);
  // Counted in units of the smallest normal number, so that subnormals share its exponent.
  const exponent = Math.max(0, 31 - Math.clz32(size * 2 ** 14));
  const steps = (size * 2 ** 24) / (1 << exponent);
  const nearest = Math.round(steps);
  const rounded = nearest - steps === 0.5 ? nearest & ~1 : nearest;
  return (value < 0 || Object.is(value, -0) ? 0x8000 : 0) | ((exponent << 10) + rounded);
}

export function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return (sign * (exponent ? (1024 + fraction) * (1 << (exponent - 1)) : fraction)) / 2 ** 24;
}
