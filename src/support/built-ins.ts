// The one table of built-in classes. Copying, comparing, encoding and the verifier's state keys all ask it what an
// object is. It cannot rely on `instanceof` or on the global classes alone: under Jest and jsdom some values come
// from another realm, and fake timers replace `Date`.
import type { Values } from "./values.js";

/** The built-in classes whose contents can be read, in families that are handled alike. */
const FAMILIES = [
  ["record", /^Object$/],
  ["array", /^Array$/],
  ["collection", /^(Map|Set)$/],
  ["date", /^Date$/],
  ["regexp", /^RegExp$/],
  ["boxed", /^(Number|String|Boolean|BigInt)$/],
  ["bytes", /^ArrayBuffer$/],
  ["view", /^DataView$|\d\w*Array$/],
  ["buffer", /^Buffer$/],
  ["url", /^URL(SearchParams)?$/],
  ["error", /Error$/],
] as const;

export type Family = (typeof FAMILIES)[number][0];

export const familyNamed = (className: string): Family | undefined =>
  FAMILIES.find(([, names]) => names.test(className))?.[0];

export const prototypeOf = (value: object) => Object.getPrototypeOf(value) as object | null;

export const isEnumerable = (value: object, key: PropertyKey) => ({}).propertyIsEnumerable.call(value, key);

/** The built-in class that an object is or extends, in any realm. */
export const tagOf = (value: object) => ({}).toString.call(value).slice(8, -1);

/** The name of an object's class. */
export function classOf(value: object): string {
  const Class = prototypeOf(value)?.constructor;
  // Fake timers install a subclass of `Date`, whose own `toString` makes it print as the real one.
  if (Class && Object.hasOwn(Class, "toString") && tagOf(value) === "Date") return "Date";
  return Class?.name ?? "Object";
}

/** The family of an object of a built-in class itself. A subclass, or a user's class of the same name, has none. */
export function familyOf(value: object): Family | undefined {
  const prototype = prototypeOf(value);
  if (prototype === Object.prototype || !prototype?.constructor) return "record";
  if (prototype === Array.prototype) return "array";
  const [Class, name] = [prototype.constructor, classOf(value)];
  const family = familyNamed(name);
  const GlobalClass = (globalThis as Values)[name] as { prototype: unknown } | undefined;
  // Node and Bun give their errors a prototype for each error code.
  if (!GlobalClass || (Class.prototype !== prototype && family !== "error")) return undefined;
  // Hosts write `URL` in JavaScript, and jsdom brings a second one. Unlike a subclass, each has its own tag.
  const isFromHost = String(Class).includes("[native code]") || Object.hasOwn(prototype, Symbol.toStringTag);
  return isFromHost || Class.prototype === GlobalClass.prototype ? family : undefined;
}

/**
 * An object's own keys, without those that only its implementation uses: the symbols under which Deno and jsdom keep
 * the parts of a URL, and the `constructor` that fake timers put on a date.
 */
export const ownKeysOf = (value: object, family: Family | undefined): PropertyKey[] =>
  Reflect.ownKeys(value).filter((key) =>
    family === "url" ? typeof key === "string" : family !== "date" || key !== "constructor",
  );

/** The keys under which Bun, Safari and Firefox note where an error was made. They are never enumerable. */
export const positionKeysOf = (error: object): string[] =>
  Object.getOwnPropertyNames(error).filter(
    (key) =>
      /^((original)?(line|column)(Number)?|sourceURL|fileName)$/i.test(key) && !isEnumerable(error, key),
  );

/** Whether an array has no holes, and no fields but its items. It avoids listing the keys, which is slow. */
export function isDense(array: readonly unknown[]): boolean {
  if (Object.values(array).length !== array.length || Object.getOwnPropertySymbols(array).length > 0)
    return false;
  // A hole and an added field would cancel out in that count.
  for (let index = 0; index < array.length; index++) if (!(index in array)) return false;
  return true;
}
