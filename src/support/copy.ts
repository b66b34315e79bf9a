// The one rule of what can be stored, for snapshots and recordings alike. docs/snapshots.md states it.
import { SnapshotError } from "./errors.js";
import type { Values } from "./values.js";
import { classOf } from "./built-ins.js";

declare function structuredClone<Value>(value: Value): Value;

/** Any object, with the members that it has if it is a stand-in or a collection. */
interface Part extends Values {
  readonly "~molholes"?: readonly [kind: string, fields: Part, args: unknown[]];
  readonly entries: () => Iterable<[unknown, unknown]>;
  readonly add: (item: unknown, ignored: unknown) => object;
  readonly set?: (key: unknown, item: unknown) => object;
  readonly toString: () => string;
}

interface Class {
  new (...args: unknown[]): unknown;
  readonly from?: (...args: unknown[]) => unknown;
}

/** The built-in classes that `structuredClone` would spoil, and so have stand-ins; and the others that can be stored. */
const SPOILED = /^(\w*Error|Buffer|URL|URLSearchParams)$/;
const CLONED = /^(Object|Map|Set|Date|RegExp|Number|String|Boolean|BigInt|DataView|ArrayBuffer|\w*Array)$/;

const isError = (kind: string) => kind.endsWith("Error");

/** Whether the value is of the built-in class itself, and not of a subclass or a namesake. */
function isExactly(value: Part, kind: string, Class: Class): boolean {
  // A class of another realm is known only by its name.
  if (!(value instanceof Object)) return true;
  // Node gives its errors a prototype for each code.
  return isError(kind) ? value.constructor === Class : Object.getPrototypeOf(value) === Class.prototype;
}

/** What the constructor of a spoiled value needs. An error's must make the fields that are not enumerable. */
function argumentsFor(value: Part, kind: string): unknown[] {
  if (!isError(kind)) return [kind === "Buffer" ? new Uint8Array(value as never) : String(value)];
  const hasHiddenCause = "cause" in value && !("cause" in { ...value });
  return [...(kind === "AggregateError" ? [""] : []), "", hasHiddenCause && { cause: 0 }];
}

/** The keys to copy. Listing all those of a long array is slow, and a record keeps only its enumerable ones. */
function keysOf(value: Part, kind: string): PropertyKey[] {
  if (kind === "Array") return [...Object.keys(value), ...Object.getOwnPropertySymbols(value), "length"];
  return Reflect.ownKeys(kind === "Object" ? { ...value } : value);
}

/**
 * A copy of a record, at any depth, in which what was shared is shared. Unless `isLoading`, a value that
 * `structuredClone` would spoil becomes a stand-in: its class, its fields and its constructor's arguments.
 * Loading turns those back. The class is a boxed string, which release 0.1 refuses, and so cannot misread.
 */
export function copyOf(record: Values, isLoading?: boolean): Values {
  const copies = new Map<unknown, unknown>();
  const pending: [from: Part, to: Part, kind: string, path: string][] = [];

  /** A copy of a value that `structuredClone` keeps, as yet without the parts that may refer back to it. */
  function shellOf(value: Part, kind: string, Class: Class, path: string): unknown {
    // Spreading makes `__proto__` an own key, which a later assignment then finds.
    if (kind === "Object")
      return Object.setPrototypeOf({ ...value }, Object.getPrototypeOf(value) as object | null);
    if (ArrayBuffer.isView(value))
      return new Class(visit(value.buffer, path), value.byteOffset, value.length ?? value.byteLength);
    return /^(Map|Set|Array)$/.test(kind) ? new Class() : structuredClone(value);
  }

  /** Gives a shell at once, so that a cycle can refer to it, and leaves it to be filled. */
  function visit<Value>(given: Value, path: string): Value;
  function visit(value: Part, path: string): unknown {
    if (typeof value !== "symbol" && Object(value) !== value) return value;
    if (copies.has(value)) return copies.get(value);
    const [name, from, stored] = value["~molholes"] ?? [classOf(value), value];
    const kind = String(name);
    const Class = (globalThis as Values)[kind] as Class | undefined;
    const isSpoiled = SPOILED.test(kind);
    if (!Class || !(isSpoiled || CLONED.test(kind)) || !(stored || isExactly(value, kind, Class)))
      throw new SnapshotError("snapshot-unsavable", `${path} is a ${kind}`);

    let to: unknown = {};
    if (!isSpoiled) copies.set(value, (to = shellOf(from, kind, Class, path)));
    else {
      const args = stored ?? argumentsFor(from, kind);
      if (isLoading) copies.set(value, (to = Class.from?.(...args) ?? new Class(...args)));
      else copies.set(value, { "~molholes": [Object(kind), to, args] });
    }
    if (!ArrayBuffer.isView(value)) pending.push([from, to as Part, kind, path]);
    return copies.get(value);
  }

  const copy = visit(record, "");
  for (const [from, to, kind, path] of pending) {
    if (kind === "Map" || kind === "Set")
      for (const [key, item] of from.entries())
        (to.set ?? to.add).call(to, visit(key, path), visit(item, path));
    for (const key of keysOf(from, kind) as string[]) {
      // Visiting a key refuses a symbol.
      visit(key, path);
      const part = from[key];
      const isPlain = typeof part === "number" || typeof part === "string" || typeof part === "boolean";
      Reflect.set(
        to,
        key,
        isPlain ? part : visit(part, `${path || `state '${key}' cannot be saved: `}.${key}`),
      );
    }
  }
  return copy;
}
