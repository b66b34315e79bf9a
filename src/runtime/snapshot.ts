import { SnapshotError } from "../support/errors.js";
import { describe, isObject } from "../support/values.js";
import { copyOf } from "../support/copy.js";
import { type Cell, loadCells, saveCells, type SavedCells } from "./lowering/cells.js";

/** The state of a machine between two ticks, as plain data. */
export interface Snapshot extends SavedCells {
  readonly format: "molholes-snapshot";
  readonly version: number;
}

const FORMAT = "molholes-snapshot";
const VERSION = 1;

export function takeSnapshot(cells: readonly Cell[], values: readonly unknown[]): Snapshot {
  const { state, shapes } = saveCells(cells, values);
  return { format: FORMAT, version: VERSION, state: copyOf(state), shapes };
}

function throwMalformed(problem: string): never {
  throw new SnapshotError("snapshot-malformed", `this is not a whole snapshot: ${problem}`);
}

/** Checks all that can be checked without the program. */
export function asSnapshot(value: unknown): Snapshot {
  if (!isObject(value)) throwMalformed(`it is ${describe(value)}`);
  if (value.format !== FORMAT) throwMalformed(`its 'format' is ${describe(value.format)}`);
  if (typeof value.version !== "number") throwMalformed(`its 'version' is ${describe(value.version)}`);
  if (value.version !== VERSION) {
    const message = `the snapshot has version ${value.version}, and this release reads version ${VERSION}: upgrade molholes`;
    throw new SnapshotError("snapshot-version", message);
  }
  for (const part of ["state", "shapes"])
    if (!isObject(value[part])) throwMalformed(`it lacks its '${part}'`);
  return value as unknown as Snapshot;
}

export function loadSnapshot(cells: readonly Cell[], snapshot: unknown): unknown[] {
  const { state, shapes } = asSnapshot(snapshot);
  return loadCells(cells, { state: copyOf(state, true), shapes }, (problem) => {
    throw new SnapshotError("snapshot-mismatch", `the snapshot does not fit the program: ${problem}`);
  });
}
