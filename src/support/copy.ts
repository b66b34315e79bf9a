// The deep copy behind snapshots and recordings. It decides what can be stored, as docs/snapshots.md describes.
import {
  classOf,
  denseItemsOf,
  type Family,
  familyNamed,
  familyOf,
  ownKeysOf,
  prototypeOf,
} from "./built-ins.js";
import { SnapshotError } from "./errors.js";
import type { Values } from "./values.js";

/** What rebuilds an error, a URL or a `Buffer`: its constructor's arguments, and its keys that are not enumerable. */
type Recipe = readonly [args: readonly unknown[], ...hiddenKeys: PropertyKey[]];

/**
 * What a snapshot holds in place of those values, which `structuredClone` would damage. The class name is a boxed
 * string because release 0.1 refuses those, and so cannot mistake a stand-in for a user's record.
 */
type StandIn = readonly [className: { toString(): string }, fields: Values, ...Recipe];

interface Class {
  new (...args: unknown[]): object;
  readonly from?: (...args: unknown[]) => object;
}

/** `set` of a `Map`, or `add` of a `Set`, whose entries have each item as its own key. */
type Add = (key: unknown, item: unknown) => unknown;

declare function structuredClone<Value>(value: Value): Value;

function recipeFor(value: object, className: string, family: Family): Recipe {
  if (family === "url") return [[(value as { toString(): string }).toString()]];
  if (family === "buffer") return [[new Uint8Array(value as Uint8Array)]];
  const hiddenKeys = Object.getOwnPropertyNames(value).filter((key) => !Object.keys(value).includes(key));
  // An error's arguments are placeholders, which create its standard fields. Hosts add others, such as `line`.
  return [
    [...(className === "AggregateError" ? [""] : []), "", hiddenKeys.includes("cause") && { cause: 0 }],
    ...hiddenKeys.filter((key) => !/^(stack|message|cause|errors)$/.test(key)),
  ];
}

/** The start of a copy, before its parts are copied. It avoids `structuredClone`, which Jest's jsdom lacks. */
function shellOf(value: Values, family: Family, Class: Class): object {
  // Spreading makes `__proto__` an own key, which a later assignment then finds.
  if (family === "record") return Object.setPrototypeOf({ ...value }, prototypeOf(value)) as object;
  if (family === "array") return denseItemsOf(value as never) ?? [];
  if (family === "collection") return new Class();
  if (family === "boxed") return Object(value.valueOf()) as object;
  if (family === "bytes")
    return value.resizable ? structuredClone(value) : new Uint8Array(value as never).slice().buffer;
  return new Class(value);
}

/**
 * A deep copy of a record, which keeps shared references and cycles. Saving puts stand-ins in place of the values that
 * need them, and loading turns those back. It uses a work list, since recursion would limit the depth.
 */
export function copyOf(record: Values, isLoading?: boolean): Values {
  const copies = new Map<unknown, object>();
  const unfilled: [from: Values, to: object, family: Family, path: string][] = [];

  /** Copies the part at `key` below `path`. An object's copy is given at once, so that a cycle can refer to it. */
  function copy(part: unknown, path: string, key?: string | number): unknown {
    const isPrimitive =
      !part || (typeof part !== "object" && typeof part !== "function" && typeof part !== "symbol");
    if (isPrimitive) return part;
    if (key !== undefined) path = `${path || `state '${key}' cannot be saved: `}.${key}`;
    if (!copies.has(part)) startCopy(part as Values, path);
    return copies.get(part);
  }

  function startCopy(value: Values, path: string): void {
    const standIn = value["~molholes"] as StandIn | undefined;
    const className = standIn?.[0] ? String(standIn[0]) : classOf(value);
    const family = standIn?.[0] ? familyNamed(className) : familyOf(value);
    const Class = (globalThis as Values)[className] as Class | undefined;
    if (!family || !Class) throw new SnapshotError("snapshot-unsavable", `${path} is a ${className}`);

    let to = {};
    if (family === "view") {
      copies.set(
        value,
        new Class(copy(value.buffer, path), value.byteOffset, value.length ?? value.byteLength),
      );
    } else if (family === "error" || family === "url" || family === "buffer") {
      const [args, ...hiddenKeys] =
        (standIn?.slice(2) as Recipe | undefined) ?? recipeFor(value, className, family);
      if (isLoading) {
        copies.set(value, (to = Class.from?.(...args) ?? new Class(...args)));
        for (const key of hiddenKeys) Object.defineProperty(to, key, { writable: true, configurable: true });
      } else copies.set(value, { "~molholes": [Object(className), to, args, ...hiddenKeys] });
    } else copies.set(value, (to = shellOf(value, family, Class)));
    if (!ArrayBuffer.isView(value)) unfilled.push([standIn?.[1] ?? value, to, family, path]);
  }

  function fill(from: Values, to: Values, family: Family, path: string): void {
    if (family === "record") {
      for (const key of Object.keys(to)) to[key] = copy(to[key], path, key);
      // Copying a symbol refuses it.
      for (const key of Object.getOwnPropertySymbols(to)) copy(key, path);
    } else if (Array.isArray(to) && to.length > 0) {
      // The shell of a dense array has its items already.
      for (let index = 0; index < to.length; index++) to[index] = copy(to[index], path, index);
    } else {
      if (family === "collection")
        for (const [key, item] of (from as unknown as Map<unknown, unknown>).entries())
          ((to.set ?? to.add) as Add).call(to, copy(key, path), copy(item, path));
      // Firefox keeps an error's stack on its prototype, and Bun its code.
      const inherited = ["stack", "code"].filter((key) => key in from);
      for (const key of [...ownKeysOf(from, family), ...inherited] as string[])
        Reflect.set(to, copy(key, path) as string, copy(from[key], path, key));
    }
  }

  startCopy(record, "");
  for (const [from, to, family, path] of unfilled) fill(from, to as Values, family, path);
  return copies.get(record) as Values;
}
