import { isObject } from "../dsl/errors.js";

export const classOf = (value: object) =>
  (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? "Object";

/** What an object holds, in order. Records are sorted by key, since their order means nothing. */
function partsOf(value: object): unknown[] {
  if (value instanceof Map || value instanceof Set) return [...value];
  if (value instanceof Date) return [value.getTime()];
  if (value instanceof RegExp || value instanceof Error) return [String(value)];
  if (value instanceof ArrayBuffer) return [...new Uint8Array(value)];
  if (value instanceof DataView) return [...new Uint8Array(value.buffer, value.byteOffset, value.byteLength)];
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as ArrayLike<unknown>);
  const keys = Object.keys(value).sort();
  return [...keys, ...keys.map((key) => Reflect.get(value, key) as unknown)];
}

/** Structural equality, safe on cycles and at any depth. `NaN` equals itself, and `0` equals `-0`. */
export function same(left: unknown, right: unknown, tolerance = 0): boolean {
  const met = new Map<object, Set<object>>();
  const pending = [[left, right]];
  for (const [a, b] of pending) {
    if (Object.is(a, b)) continue;
    if (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= tolerance) continue;
    if (!isObject(a) || !isObject(b) || classOf(a) !== classOf(b)) return false;
    const partners = met.get(a) ?? new Set();
    if (partners.has(b)) continue;
    met.set(a, partners.add(b));
    const [ours, theirs] = [partsOf(a), partsOf(b)];
    if (ours.length !== theirs.length) return false;
    ours.forEach((part, index) => pending.push([part, theirs[index]]));
  }
  return true;
}
