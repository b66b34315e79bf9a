// A flat list of objects, for data that devalue would change or cannot reach: fields on arrays and other
// built-in objects, `__proto__` keys, and any depth. docs/snapshots.md defines it.
import { isObject } from "../support/values.js";

/** An object without the objects in it, then its entries and its fields. There `[n]` stands for the object of row n. */
export type Row = [shell: object, entries: unknown[][], fields: [string, unknown][]];

function shellOf(value: object): object {
  if (Array.isArray(value)) return [];
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  const proto = Object.getPrototypeOf(value) as object | null;
  return !proto ? (Object.create(null) as object) : Object.getPrototypeOf(proto) ? value : {};
}

/** `root` must come from `copyOf`. It is row 0. */
export function toRows(root: object): Row[] {
  const numbers = new Map([[root, 0]]);
  function refer(value: unknown): unknown {
    if (!isObject(value)) return value;
    if (!numbers.has(value)) numbers.set(value, numbers.size);
    return [numbers.get(value)];
  }
  const rows: Row[] = [];
  for (const value of numbers.keys()) {
    const entries =
      value instanceof Map ? [...value] : value instanceof Set ? [...value].map((item) => [item]) : [];
    const keys = ArrayBuffer.isView(value) ? [] : Object.getOwnPropertyNames(value);
    rows.push([
      shellOf(value),
      entries.map((entry: unknown[]) => entry.map(refer)),
      keys.map((key) => [key, refer(Reflect.get(value, key))]),
    ]);
  }
  return rows;
}

/** Setting a key on this, for another receiver, gives the receiver a field even if the key is `__proto__`. */
const BARE = Object.create(null) as object;

export function fromRows(rows: readonly Row[]): object {
  const resolve = (value: unknown) => (Array.isArray(value) ? rows[value[0] as number]![0] : value);
  for (const [shell, entries, fields] of rows) {
    for (const [key, item] of entries)
      if (shell instanceof Set) shell.add(resolve(key));
      else (shell as Map<unknown, unknown>).set(resolve(key), resolve(item));
    for (const [key, item] of fields) Reflect.set(BARE, key, resolve(item), shell);
  }
  return rows[0]![0];
}
