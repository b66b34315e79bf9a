import { TickError } from "../../support/errors.js";
import { describe, isObject } from "../../support/values.js";
import type { ThrowMismatch } from "../../dsl/codec.js";
import type { Ref } from "../../dsl/resources.js";
import { timingsOf } from "../../dsl/timing.js";
import { memoize } from "../../support/memoize.js";
import { classOf } from "../../support/built-ins.js";

/** A piece of state: an internal resource, and its key in snapshots. */
export interface Cell {
  readonly ref: Ref;
  readonly key: string;
  /** For a structure that is compiled in place: the fields that its state is spread over. */
  fields?: Fields | undefined;
  /** As in `Structure`. */
  own?: ((value: unknown) => unknown) | undefined;
}

interface Fields {
  readonly refs: readonly Ref[];
  readonly spread: (value: unknown) => unknown[];
  /** Visits the fields that tell this value from others, and builds nothing. */
  readonly each: (value: unknown, visit: (field: unknown) => void) => void;
  /** The inverse of `spread`, which takes the fields one by one. */
  readonly collect: (next: () => unknown) => unknown;
}

export const fieldsIn = (cells: readonly Cell[]) => cells.flatMap(({ ref, fields }) => fields?.refs ?? [ref]);

export const spread = (cells: readonly Cell[], values: readonly unknown[]) =>
  cells.flatMap(({ fields }, index) => fields?.spread(values[index]) ?? [values[index]]);

export const collect = (cells: readonly Cell[], next: () => unknown) =>
  cells.map(({ fields }) => (fields ? fields.collect(next) : next()));

/** State in its stored form. docs/snapshots.md defines it, and every later release must read it. */
export interface SavedCells {
  /** The value of each piece of state. */
  readonly state: Readonly<Record<string, unknown>>;
  /** The shape of each initial value, which tells when an edit has changed what a key holds. */
  readonly shapes: Readonly<Record<string, string>>;
}

export const initialValues = (cells: readonly Cell[]) => cells.map(({ ref }) => ref.initial);

export const timingsFor = /* @__PURE__ */ memoize((cells: readonly Cell[]) =>
  timingsOf(cells.map(({ ref }) => ref.timing)),
);

export const byKey = (cells: readonly Cell[], values: readonly unknown[]): Record<string, unknown> =>
  Object.fromEntries(cells.map(({ key }, index) => [key, values[index]]));

/** The inverse of `byKey`. */
export function inOrder(cells: readonly Cell[], record: unknown): unknown[] {
  return cells.map(({ key }) => {
    if (isObject(record) && Object.hasOwn(record, key)) return record[key];
    throw new TickError(
      "invalid-value",
      `the state lacks '${key}': pass the v or a later state of the same program`,
    );
  });
}

const OPEN = "unknown";

function shapeOf({ initial, codec }: Ref): string {
  if (codec || initial === undefined || initial === null) return OPEN;
  if (!isObject(initial)) return typeof initial;
  const tag = classOf(initial);
  return tag === "Object" ? `{${Object.keys(initial).sort().join(", ")}}` : tag;
}

export function saveCells(cells: readonly Cell[], values: readonly unknown[]): SavedCells {
  return {
    state: byKey(
      cells,
      cells.map(({ ref }, index) => (ref.codec ? ref.codec.save(values[index]) : values[index])),
    ),
    shapes: Object.fromEntries(cells.map(({ ref, key }) => [key, ref.codec?.shape ?? shapeOf(ref)])),
  };
}

export function loadCells(cells: readonly Cell[], saved: unknown, throwMismatch: ThrowMismatch): unknown[] {
  const { state, shapes } = isObject(saved) ? saved : ({} as Record<string, unknown>);
  if (!isObject(state) || !isObject(shapes))
    return throwMismatch(`it has ${describe(saved)} where state should be`);
  const keys = new Set(cells.map(({ key }) => key));
  const problems = Object.keys(state)
    .filter((key) => !keys.has(key))
    .map((key) => `it has state '${key}', which the program lacks`);
  for (const { ref, key } of cells) {
    const [was, now] = [shapes[key], shapeOf(ref)];
    if (!Object.hasOwn(state, key) || typeof was !== "string") problems.push(`it lacks state '${key}'`);
    else if (was !== now && was !== OPEN && now !== OPEN)
      problems.push(`state '${key}' was declared as ${was}, and is now ${now}`);
  }
  if (problems.length > 0) throwMismatch(problems.join("; "));
  return cells.map(({ ref, key }) =>
    ref.codec
      ? ref.codec.load(
          state[key],
          (problem) => throwMismatch(`in state '${key}', ${problem}`),
          shapes[key] as string,
        )
      : state[key],
  );
}
