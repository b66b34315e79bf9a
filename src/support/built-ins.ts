// The one table of built-in classes. Copying, comparing, encoding and the verifier's state keys all ask it what an
// object is. It cannot rely on `instanceof` or on the global classes alone: under Jest and jsdom some values come
// from another realm, and fake timers replace `Date`.
import type { Values } from "./values.js";

/** The built-in classes whose contents can be read, in families that are handled alike. */
const FAMILIES = {
  record: /^Object$/,
  array: /^Array$/,
  collection: /^(Map|Set)$/,
  date: /^Date$/,
  regexp: /^RegExp$/,
  boxed: /^(Number|String|Boolean|BigInt)$/,
  bytes: /^ArrayBuffer$/,
  view: /^DataView$|\d\w*Array$/,
  buffer: /^Buffer$/,
  url: /^(URL|URLSearchParams)$/,
  error: /Error$/,
};

export type Family = keyof typeof FAMILIES;

export const familyNamed = (className: string): Family | undefined =>
  (Object.keys(FAMILIES) as Family[]).find((family) => FAMILIES[family].test(className));

export const prototypeOf = Object.getPrototypeOf as (value: object) => object | null;

export const isEnumerable = (value: object, key: PropertyKey) =>
  Object.prototype.propertyIsEnumerable.call(value, key);

/** The built-in class that an object is or extends, in any realm. */
export const tagOf = (value: object) => Object.prototype.toString.call(value).slice(8, -1);

/** The name of an object's class. */
export function classOf(value: object): string {
  const Class = prototypeOf(value)?.constructor;
  // Fake timers install a subclass of `Date`, whose own `toString` makes it print as the real one.
  const isFakeDate = Class && Object.hasOwn(Class, "toString") && "getTime" in value;
  return isFakeDate ? "Date" : (Class?.name ?? "Object");
}

/** The family of an object of a built-in class itself. A subclass, or a user's class of the same name, has none. */
export function familyOf(value: object): Family | undefined {
  const prototype = prototypeOf(value);
  if (prototype === Object.prototype || !prototype?.constructor) return "record";
  const Class = prototype.constructor;
  const name = classOf(value);
  const family = familyNamed(name);
  // Hosts write `URL` in JavaScript, and jsdom brings a second one. Unlike a subclass, each has a tag of its own.
  const isFromHost =
    Class === (globalThis as Values)[name] ||
    /native code/.test(String(Class)) ||
    (family === "url" && Object.hasOwn(prototype, Symbol.toStringTag));
  // Node and Bun give their errors a prototype for each error code.
  return isFromHost && (Class.prototype === prototype || family === "error") ? family : undefined;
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

/** The items of an array that has no holes and no other fields, in a new array. Listing its keys would be slow. */
export function denseItemsOf(array: readonly unknown[]): unknown[] | undefined {
  const items = Object.values(array);
  if (items.length !== array.length || Object.getOwnPropertySymbols(array).length > 0) return undefined;
  // A hole and an added field would cancel out in that count.
  return !array.includes(undefined) || items.every((_, index) => index in array) ? items : undefined;
}
