import { isObject } from "./values.js";

export const classOf = (value: object) =>
  (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? "Object";

const protoOf = (value: object) => Object.getPrototypeOf(value) as object | null;
const isError = (value: object): value is Error => value instanceof Error || tagOf(value) === "Error";

/** The built-in class that an object is or extends, in any realm. */
export const tagOf = (value: object) => Object.prototype.toString.call(value).slice(8, -1);

/** What a built-in object holds apart from its fields, in order, or `undefined` if it is no such object. */
function contentsOf(value: object): unknown[] | undefined {
  const tag = tagOf(value);
  // As text, so that no tolerance applies to it.
  if (Array.isArray(value)) return [String(value.length)];
  if (isError(value)) return [value.name, value.message];
  if (ArrayBuffer.isView(value))
    return tag === "DataView" ? [...new Uint8Array(value.buffer, value.byteOffset, value.byteLength)] : [];
  if (/^(Shared)?ArrayBuffer$/.test(tag)) return [...new Uint8Array(value as ArrayBuffer)];
  if (/^(Map|Set)$/.test(tag)) return [...(value as Iterable<unknown>)];
  if (/^(Date|Number|String|Boolean|BigInt|Symbol)$/.test(tag)) return [value.valueOf()];
  if (/^(RegExp|URL|URLSearchParams|Temporal\.\w+)$/.test(tag)) return [(value as RegExp).toString()];
  return undefined;
}

/** A use of a private field, as written or as TypeScript, esbuild, Babel and SWC compile it. */
const PRIVATE = /\.#[\p{ID_Start}$_]|_(class_?)?private_?(field|add)/iu;

/** Whether an object may hold something that neither its fields nor `contentsOf` show. */
function isOpaque(value: object, hasContents: boolean): boolean {
  let hasMethods = tagOf(value) !== "Object";
  for (let proto = protoOf(value); proto && protoOf(proto); proto = protoOf(proto)) {
    if (!Object.hasOwn(proto, "constructor")) continue;
    const Class = proto.constructor;
    const isBuiltIn = Reflect.get(globalThis, Class.name) === Class;
    const source = String(Class);
    const isNative = /\[native code]\s*}$/.test(source);
    // Node writes `URL` with private fields, but it has been read.
    if (hasContents && (isBuiltIn || isNative)) return false;
    if (isNative || PRIVATE.test(source)) return true;
    hasMethods ||= Reflect.ownKeys(proto).length > 1;
  }
  // Methods with no field to work on must keep their state elsewhere.
  return hasMethods && Reflect.ownKeys(value).length === 0;
}

/** The fields that count. An error's stack tells where it was made, and not what it is. */
function keysOf(value: object, isRecord: boolean): PropertyKey[] {
  if (isRecord) return Reflect.ownKeys({ ...value });
  const skipped = Array.isArray(value) ? ["length"] : isError(value) ? ["stack", "message"] : [];
  return Reflect.ownKeys(value).filter((key) => !skipped.includes(key as string));
}

/** The pairs that must be equal for two objects to be, or `undefined` if they cannot be. */
function partsOf(a: object, b: object): unknown[][] | undefined {
  const [left, right] = [protoOf(a), protoOf(b)];
  if (classOf(a) !== classOf(b) || !left !== !right) return undefined;
  const isRecord = [left, right].every((proto) => !proto || !protoOf(proto));
  const [ours, theirs] = isRecord ? [[], []] : [contentsOf(a), contentsOf(b)];
  if (ours?.length !== theirs?.length) return undefined;
  if (!isRecord && (isOpaque(a, !!ours) || isOpaque(b, !!theirs))) return undefined;
  const [keys, others] = [keysOf(a, isRecord), keysOf(b, isRecord)];
  if (keys.length !== others.length) return undefined;
  const isInOrder = keys.every((key, index) => key === others[index]);
  if (!isInOrder && new Set([...keys, ...others]).size > keys.length) return undefined;
  const parts = keys.map((key): unknown[] => [Reflect.get(a, key), Reflect.get(b, key)]);
  ours?.forEach((part, index) => parts.push([part, theirs![index]]));
  // What `Object.create` inherits from is data, and not a class.
  if (
    [left, right].some(
      (proto) => proto && Object.keys(proto).length > 0 && !Object.hasOwn(proto, "constructor"),
    )
  )
    parts.push([left, right]);
  return parts;
}

/**
 * Structural equality, safe on cycles and at any depth. `NaN` equals itself, and `0` equals `-0`. An object
 * whose contents cannot be seen equals only itself. docs/recording.md has the whole rule.
 */
export function same(left: unknown, right: unknown, tolerance = 0): boolean {
  const met = new Map<object, Set<object>>();
  const pending = [[left, right]];
  for (const [a, b] of pending) {
    if (Object.is(a, b)) continue;
    if (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= tolerance) continue;
    if (!isObject(a) || !isObject(b)) return false;
    const partners = met.get(a) ?? new Set();
    if (partners.has(b)) continue;
    met.set(a, partners.add(b));
    const parts = partsOf(a, b);
    if (!parts) return false;
    for (const pair of parts) pending.push(pair);
  }
  return true;
}
