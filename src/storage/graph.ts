// A flat list of objects, for data that devalue would change or cannot reach: fields on arrays and other
// built-in objects, `__proto__` keys, and any depth. docs/snapshots.md defines it.
import { familyOf, ownKeysOf, prototypeOf } from "../support/built-ins.js";
import { isObject } from "../support/values.js";

/** One object. Its shell has no other object in it. In its entries and fields, `[n]` stands for the object of row n. */
export type GraphRow = [shell: object, entries: unknown[][], fields: [string, unknown][]];

function shellOf(value: object): object {
  if (Array.isArray(value)) return [];
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  if (familyOf(value) !== "record") return value;
  return prototypeOf(value) ? {} : (Object.create(null) as object);
}

/** `root` must come from `copyOf`. It is row 0. */
export function toRows(root: object): GraphRow[] {
  const numbers = new Map([[root, 0]]);
  function refer(value: unknown): unknown {
    if (!isObject(value)) return value;
    if (!numbers.has(value)) numbers.set(value, numbers.size);
    return [numbers.get(value)];
  }
  const rows: GraphRow[] = [];
  for (const value of numbers.keys()) {
    const entries =
      value instanceof Map ? [...value] : value instanceof Set ? [...value].map((item) => [item]) : [];
    const keys = ArrayBuffer.isView(value) ? [] : (ownKeysOf(value, familyOf(value)) as string[]);
    rows.push([
      shellOf(value),
      entries.map((entry: unknown[]) => entry.map(refer)),
      keys.map((key) => [key, refer(Reflect.get(value, key))]),
    ]);
  }
  return rows;
}

/** `Reflect.set` looks for setters on this and then writes to the shell, so `__proto__` becomes an ordinary field. */
const NO_SETTERS = Object.create(null) as object;

export function fromRows(rows: readonly GraphRow[]): object {
  const resolve = (value: unknown) => (Array.isArray(value) ? rows[value[0] as number]![0] : value);
  for (const [shell, entries, fields] of rows) {
    for (const [key, item] of entries)
      if (shell instanceof Set) shell.add(resolve(key));
      else (shell as Map<unknown, unknown>).set(resolve(key), resolve(item));
    for (const [key, item] of fields) Reflect.set(NO_SETTERS, key, resolve(item), shell);
  }
  return rows[0]![0];
}
