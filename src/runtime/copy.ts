// The one rule of what can be stored, for snapshots and recordings alike. docs/snapshots.md states it.
// Whatever bundles `start` bundles this file, so it is sparing with bytes.
import { SnapshotError } from "../dsl/errors.js";
import type { Values } from "./inputs.js";
import { classOf } from "./same.js";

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

/** The built-in classes that can be stored. The inner group has those that `structuredClone` spoils. */
const KINDS =
  /^((\w*Error|Buffer|URL|URLSearchParams)|Object|Map|Set|Date|RegExp|Number|String|Boolean|BigInt|DataView|ArrayBuffer|\w*Array)$/;

/**
 * A copy of a record, at any depth, in which what was shared is shared. Unless `isLoading`, a value that
 * `structuredClone` would spoil becomes a stand-in: its class, its fields and its constructor's arguments.
 * Loading turns those back. The class is a boxed string, which release 0.1 refuses, and so cannot misread.
 */
export function copyOf(record: Values, isLoading?: boolean): Values {
  const copies = new Map<unknown, unknown>();
  const pending: (() => void)[] = [];

  /** Gives an empty copy at once, so that a cycle can refer to it, and fills it later. */
  function visit<Value>(given: Value, path: string): Value;
  function visit(value: Part, path: string): unknown {
    if (typeof value !== "symbol" && Object(value) !== value) return value;
    if (copies.has(value)) return copies.get(value);
    const proto = Object.getPrototypeOf(value) as object | null;
    const [kind, from, stored] = value["~molholes"] ?? [classOf(value), value];
    const Class = (globalThis as Values)[kind] as Class;
    const isError = /Error/.test(kind);
    // Node gives its errors a prototype for each code. A class of another realm is known only by its name.
    const match =
      Class &&
      (stored ||
        (isError ? value.constructor === Class : proto === Class.prototype) ||
        !(value instanceof Object)) &&
      KINDS.exec(kind);
    if (!match) throw new SnapshotError("snapshot-unsavable", `${path} is a ${kind}`);
    const isView = ArrayBuffer.isView(value);
    // An error's constructor makes the fields that are not enumerable. `AggregateError` takes one more argument.
    const args =
      match[2] &&
      (stored ??
        (isError
          ? ["", "", "cause" in from !== "cause" in { ...from } && { cause: 0 }].slice(~Class.length)
          : [isView ? new Uint8Array(from as never) : String(from)]));
    const to = (
      args
        ? isLoading
          ? (Class.from?.(...args) ?? new Class(...args))
          : {}
        : kind === "Object"
          ? Object.setPrototypeOf({ ...from }, proto)
          : isView
            ? new Class(visit(from.buffer, path), from.byteOffset, from.length ?? from.byteLength)
            : /Map|Set|Array$/.test(kind)
              ? new Class()
              : structuredClone(from)
    ) as Part;
    copies.set(value, args && !isLoading ? { "~molholes": [Object(kind), to, args] } : to);
    if (!isView)
      pending.push(() => {
        if (/Map|Set/.test(kind))
          for (const [key, item] of from.entries())
            (to.set ?? to.add).call(to, visit(key, path), visit(item, path));
        // A record's copy has just its enumerable keys. Visiting a key refuses a symbol.
        for (const key of Reflect.ownKeys(kind === "Object" ? to : from) as string[])
          Reflect.set(
            to,
            visit(key, path),
            visit(from[key], `${path || `state '${key}' cannot be saved: `}.${key}`),
          );
      });
    return copies.get(value);
  }

  const copy = visit(record, "");
  for (const fill of pending) fill();
  return copy;
}
