// The stored form of `perKey`. It has a column for each piece of state, so that each name is written once.
import type { Codec, InstanceCodec, ThrowMismatch } from "../../dsl/codec.js";
import type { Timings } from "../../dsl/timing.js";
import { describe, isObject, type Values } from "../../support/values.js";
import { isKey } from "../keyed.js";
import type { Fleet, Key } from "./versions.js";

type Columns = Record<string, readonly unknown[]>;

const isNumber = (value: unknown) => typeof value === "number";

function saveFleet(child: InstanceCodec, { time, error, rows }: Fleet) {
  const newColumn = () => Array<unknown>(rows.length);
  const [keys, times, errors, dues] = [newColumn(), newColumn(), newColumn(), newColumn()];
  const columns = child.cells.map(({ key, ref: { codec } }) => ({ key, codec, values: newColumn() }));
  // One pass fills all the columns, since the rows of a large fleet do not fit in the processor's cache.
  rows.forEach((row, index) => {
    keys[index] = row.key;
    times[index] = row.time;
    errors[index] = row.error;
    dues[index] = row.due < Infinity ? row.due : null;
    for (let cell = 0; cell < columns.length; cell++) {
      const { codec, values } = columns[cell]!;
      values[index] = codec ? codec.save(row.instance![cell]) : row.instance![cell];
    }
  });
  const saved = { time, error, keys, times, errors, dues, state: {}, shapes: {} };
  if (!rows[0]) return saved;
  const { shapes } = child.save(rows[0].instance) as Values;
  return { ...saved, state: Object.fromEntries(columns.map(({ key, values }) => [key, values])), shapes };
}

/** Gives a function that loads the instance at an index of the columns. */
function instanceLoader(child: InstanceCodec, state: Columns, shapes: unknown, throwMismatch: ThrowMismatch) {
  // All instances have the same names and shapes, so checking those of the first is enough.
  const first = Object.fromEntries(Object.entries(state).map(([key, column]) => [key, column[0]]));
  child.load({ state: first, shapes }, throwMismatch);
  const columns = child.cells.map(({ key, ref: { codec } }) => ({
    codec,
    values: state[key]!,
    shape: (shapes as Record<string, string>)[key],
    throwInState: (problem: string) => throwMismatch(`in state '${key}', ${problem}`),
  }));
  return (index: number) => {
    const instance = Array<unknown>(columns.length);
    for (let cell = 0; cell < columns.length; cell++) {
      const { codec, values, shape, throwInState } = columns[cell]!;
      instance[cell] = codec ? codec.load(values[index], throwInState, shape) : values[index];
    }
    return instance;
  };
}

export const fleetCodec = (child: InstanceCodec, timings: Timings): Codec<Fleet> => ({
  save: (fleet) => saveFleet(child, fleet),
  load(saved, throwMismatch) {
    const { time, error, state, shapes, ...lists } = isObject(saved) ? saved : ({} as Values);
    if (!isObject(state) || !Array.isArray(lists.keys) || !isNumber(time) || !isNumber(error))
      return throwMismatch(`it has ${describe(saved)} for the keys of perKey`);
    const { length } = lists.keys;
    const column = <Value>(name: string, list: unknown, fits?: (item: unknown) => boolean) =>
      Array.isArray(list) && list.length === length && (!fits || list.every(fits))
        ? (list as Value[])
        : throwMismatch(`it has ${describe(list)} for the '${name}' of ${length} keys`);
    const keys = column<Key>("keys", lists.keys, isKey);
    if (new Set(keys).size < length) throwMismatch("it has a key twice");
    const times = column<number>("times", lists.times, isNumber);
    const errors = column<number>("errors", lists.errors, isNumber);
    const dues = column<number | null>("dues", lists.dues, (due) => due === null || isNumber(due));
    for (const [name, list] of Object.entries(state)) column(name, list);
    if (length === 0) return { time, error, rows: [] };

    const instanceAt = instanceLoader(child, state as Columns, shapes, throwMismatch);
    const rows = keys.map((key, index) => {
      const instance = instanceAt(index);
      // The saved deadline knows which branch ran last, but an edit of the program may have made the real one earlier.
      const due = Math.min(dues[index] ?? Infinity, timings.due(instance));
      return { key, instance, time: times[index]!, error: errors[index]!, due };
    });
    return { time, error, rows };
  },
});
