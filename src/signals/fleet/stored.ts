// The stored form of a fleet has a column for each piece of state, so that a name is spelled out once.
import type { Codec } from "../../dsl/codec.js";
import { describe, isObject } from "../../support/values.js";
import type { Instance } from "../../dsl/structure.js";
import type { Timings } from "../../dsl/timing.js";
import { isKey } from "../keyed.js";
import type { Fleet, Key, Row } from "./versions.js";

interface Saved {
  readonly state: Record<string, unknown>;
  readonly shapes: unknown;
}

const isNumber = (value: unknown) => typeof value === "number";

export const fleetCodec = (child: Codec<Instance>, timings: Timings): Codec<Fleet> => ({
  save({ time, error, rows }) {
    const state: Record<string, unknown[]> = {};
    let shapes: unknown = {};
    for (const { instance } of rows) {
      const saved = child.save(instance) as Saved;
      shapes = saved.shapes;
      for (const name in saved.state) (state[name] ??= []).push(saved.state[name]);
    }
    return {
      time,
      error,
      keys: rows.map((row) => row.key),
      times: rows.map((row) => row.time),
      errors: rows.map((row) => row.error),
      dues: rows.map(({ due }) => (due < Infinity ? due : null)),
      state,
      shapes,
    };
  },
  load(saved, throwMismatch) {
    if (
      !isObject(saved) ||
      !isObject(saved.state) ||
      !Array.isArray(saved.keys) ||
      ![saved.time, saved.error].every(isNumber)
    )
      return throwMismatch(`it has ${describe(saved)} for the keys of perKey`);
    const { length } = saved.keys;
    const column = <Value>(name: string, list: unknown, fits?: (item: unknown) => boolean) =>
      Array.isArray(list) && list.length === length && (!fits || list.every(fits))
        ? (list as Value[])
        : throwMismatch(`it has ${describe(list)} for the '${name}' of ${length} keys`);
    const keys = column<Key>("keys", saved.keys, isKey);
    if (new Set(keys).size < length) throwMismatch("it has a key twice");
    const times = column<number>("times", saved.times, isNumber);
    const errors = column<number>("errors", saved.errors, isNumber);
    const dues = column<number | null>("dues", saved.dues, (due) => due === null || isNumber(due));
    const columns = Object.entries(saved.state).map(([name, list]) => [name, column(name, list)] as const);

    const rows = keys.map((key, index): Row => {
      const state: Record<string, unknown> = {};
      for (const [name, values] of columns) state[name] = values[index];
      const instance = child.load({ state, shapes: saved.shapes }, throwMismatch)!;
      // An edit may have brought a deadline forward, and only the saved figure knows which branch ran last.
      const due = Math.min(dues[index] ?? Infinity, timings.due(instance));
      return { key, instance, time: times[index]!, error: errors[index]!, due };
    });
    return { time: saved.time as number, error: saved.error as number, rows };
  },
});
