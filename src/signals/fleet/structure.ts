// The meaning of `perKey`.
import { TickError, throwInvalidValue } from "../../support/errors.js";
import { describe } from "../../support/values.js";
import { repeated } from "../../dsl/faults.js";
import {
  timeAfter,
  elapsedBetween,
  snapToRational,
  roundingError,
  type Stopwatch,
} from "../../support/stopwatch.js";
import type { Child, Structure } from "../../dsl/structure.js";
import type { Timings } from "../../dsl/timing.js";
import { isKey } from "../keyed.js";
import { fleetCodec } from "./stored.js";
import { type KeyEntry, type Fleet, type Key, type KeyState, FleetVersion } from "./versions.js";

export interface FleetOptions {
  readonly retire: ((result: unknown) => unknown) | undefined;
  readonly maxKeys: number;
  /** The term cannot tell apart any gaps that are longer than this. */
  readonly horizon: number;
}

type Pairs = [Key, unknown][];

const byKey = ({ key: a }: KeyState, { key: b }: KeyState) => {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return a < b ? -1 : 1;
};

/** Deadlines that differ only by rounding are ties, and go by key. */
function inOrder(entries: KeyEntry[], now: Stopwatch): KeyEntry[] {
  const lateness = (entry: KeyEntry) => Math.round((elapsedBetween(entry, now) - entry.due) * 1e9);
  return entries.sort((a, b) => lateness(b) - lateness(a) || byKey(a, b));
}

/** Wider than the lenience of any timer inside. A key that is woken a hair early only asks again. */
const latest = (time: number) => time + (time + 1e5) * 2 ** -47;

function requirePairs(x: unknown): asserts x is Pairs {
  if (!Array.isArray(x)) throwInvalidValue("perKey()", "a list of [key, event] or undefined", x);
  for (let index = 0; index < x.length; index++) {
    const pair: unknown = x[index];
    if (!Array.isArray(pair) || pair.length !== 2)
      throwInvalidValue("perKey()", "[key, event] in its list", pair);
    if (!isKey(pair[0]) || Number.isNaN(pair[0]))
      throwInvalidValue("perKey()", "strings or numbers as keys", pair[0]);
  }
}

export function fleetStructure({ retire, maxKeys, horizon }: FleetOptions): Structure<Fleet> {
  /** Ticks one instance, and gives `results` with its result. */
  function tick(
    before: FleetVersion,
    now: FleetVersion,
    entry: KeyEntry,
    event: unknown,
    child: Child,
    timings: Timings,
    shared: unknown,
    results: Pairs | undefined,
  ) {
    const { key, instance } = entry;
    const ran = child(event, instance, shared, instance ? Math.max(0, elapsedBetween(entry, now)) : 0, key);
    const result = ran[0];
    if (result !== undefined && retire?.(result)) before.write(now, entry, undefined, Infinity);
    else if (instance || now.open().entries.size < maxKeys)
      before.write(now, entry, ran[1], timings.due(ran[1]!));
    else
      throw new TickError(
        "too-many-keys",
        `perKey() has its limit of ${maxKeys} keys, and got ${describe(key)} too: free keys with retire, or raise maxKeys`,
      );
    if (result !== undefined) (results ??= []).push([key, result]);
    return results;
  }

  return {
    name: "perKey",
    labels: ["each"],
    review: (ref) => [repeated(ref.kind, ref.name, "perKey")],
    initial: { time: 0, error: 0, rows: [] },
    step(x = [], fleet, children, shared, dt, timings) {
      requirePairs(x);
      const before = fleet instanceof FleetVersion ? fleet : FleetVersion.from(fleet);
      const time = timeAfter(before.time, before.error, dt);
      const now = before.fork(time, roundingError(before.time, before.error, dt, time));
      let results: Pairs | undefined;

      const due = now.open().deadlines.upTo(latest(time));
      if (due) {
        const busy = new Set(x.flatMap(([key, event]) => (event === undefined ? [] : [key])));
        for (const entry of inOrder(due, now))
          if (!busy.has(entry.key))
            results = tick(before, now, entry, undefined, children[0]!, timings[0]!, shared, results);
      }
      for (let index = 0; index < x.length; index++) {
        const event = x[index]![1];
        if (event !== undefined)
          results = tick(
            before,
            now,
            now.open().entryFor(x[index]![0]),
            event,
            children[0]!,
            timings[0]!,
            shared,
            results,
          );
      }
      return [results, now];
    },
    own: (fleet) => FleetVersion.from(fleet, true),
    codec: ([child], [timings]) => fleetCodec(child!, timings!),
    due(fleet) {
      const rows = fleet instanceof FleetVersion ? [fleet.open().deadlines.first()] : fleet.rows;
      return rows.reduce(
        (soonest, row) => (row ? Math.min(soonest, row.due - elapsedBetween(row, fleet)) : soonest),
        Infinity,
      );
    },
    canonicalise: (fleet, [child]) => ({
      time: 0,
      error: 0,
      rows: [...fleet.rows].sort(byKey).map((row) => {
        const instance = child!.canonicalise(row.instance!);
        const gap = elapsedBetween(row, fleet);
        const idle = row.due === Infinity && gap > horizon ? horizon + 1 : (snapToRational(gap, gap) ?? gap);
        return { key: row.key, instance, time: -idle, error: 0, due: child!.due(instance) };
      }),
    }),
  };
}
