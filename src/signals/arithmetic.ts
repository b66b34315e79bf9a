// Arithmetic for controllers and filters. Finite samples and steps must not give NaN, however large or small
// they are, and an intermediate value that overflows must not spoil a result that would fit.

export const clamp = (value: number, low: number, high: number) =>
  value > high ? high : value < low ? low : value;

/** The nearest finite number. */
export const saturate = (value: number) => clamp(value, -Number.MAX_VALUE, Number.MAX_VALUE);

/** A product that is always finite. A factor of 0 cancels one that has overflowed. */
export const saturatedProduct = (a: number, b: number) => (a === 0 || b === 0 ? 0 : saturate(a * b));

/** The slope from `before` to `now`, for a `dt` above 0. */
export function slopeBetween(before: number, now: number, dt: number): number {
  const change = now - before;
  return Number.isFinite(change) ? change / dt : 2 * ((now / 2 - before / 2) / dt);
}

/** A first-order lag with the time constant `seconds`: its value after moving from `value` towards `x` for `dt`. */
export function lag(seconds: number, value: number, dt: number, x: number): number {
  if (seconds === 0) return x;
  if (!(dt > 0)) return value;
  const share = -Math.expm1(-dt / seconds);
  // Next to a far larger `value`, `x` would be rounded away in the difference.
  if (share === 1) return x;
  const distance = x - value;
  return Number.isFinite(distance) ? value + share * distance : (1 - share) * value + share * x;
}
