import { describe, isObject, SnapshotError } from "../dsl/errors.js";
import { type Cell, loadCells, saveCells, type SavedCells } from "./lowering/cells.js";
import { classOf } from "./same.js";

declare function structuredClone<Value>(value: Value): Value;

/** The state of a machine between two ticks, as plain data. */
export interface Snapshot extends SavedCells {
  readonly format: "molholes-snapshot";
  readonly version: number;
}

const FORMAT = "molholes-snapshot";
const VERSION = 1;

/** The classes that survive `structuredClone`. It turns others into plain objects without a word. */
const CLONEABLE =
  /^(Object|Array(Buffer)?|Map|Set|Date|RegExp|Error|(Big)?(Ui|I|Floa)n?t\d+(Clamped)?Array)$/;

function isData(root: unknown): boolean {
  const values = new Set([root]);
  for (const value of values) {
    if (typeof value === "function" || typeof value === "symbol") return false;
    if (!isObject(value)) continue;
    if (!CLONEABLE.test(classOf(value))) return false;
    if (ArrayBuffer.isView(value)) continue;
    for (const part of value instanceof Map || value instanceof Set ? value : Object.values(value))
      values.add(part);
  }
  return true;
}

function copied(state: SavedCells["state"]): SavedCells["state"] {
  const entries = Object.entries(state).map(([key, value]) => {
    if (isData(value)) return [key, isObject(value) ? structuredClone(value) : value];
    const message = `state '${key}' cannot be saved: keep plain data in it, without functions or class instances`;
    throw new SnapshotError("snapshot-unsavable", message);
  });
  return Object.fromEntries(entries) as SavedCells["state"];
}

export function takeSnapshot(cells: readonly Cell[], values: readonly unknown[]): Snapshot {
  const { state, shapes } = saveCells(cells, values);
  return { format: FORMAT, version: VERSION, state: copied(state), shapes };
}

/** Checks the envelope: all that can be checked without the program. */
export function asSnapshot(value: unknown): Snapshot {
  const malformed = (problem: string): never => {
    throw new SnapshotError("snapshot-malformed", `this is not a whole snapshot: ${problem}`);
  };
  if (!isObject(value)) return malformed(`it is ${describe(value)}`);
  if (value.format !== FORMAT) malformed(`its 'format' is ${describe(value.format)}`);
  if (typeof value.version !== "number") malformed("it lacks its 'version'");
  if (value.version !== VERSION) {
    const message = `the snapshot has version ${describe(value.version)}, and this release reads version ${VERSION}: upgrade molholes`;
    throw new SnapshotError("snapshot-version", message);
  }
  for (const part of ["state", "shapes"]) if (!isObject(value[part])) malformed(`it lacks its '${part}'`);
  return value as unknown as Snapshot;
}

export function loadSnapshot(cells: readonly Cell[], snapshot: unknown): unknown[] {
  const { state, shapes } = asSnapshot(snapshot);
  return loadCells(cells, { state: copied(state), shapes }, (problem) => {
    throw new SnapshotError("snapshot-mismatch", `the snapshot does not fit the program: ${problem}`);
  });
}
