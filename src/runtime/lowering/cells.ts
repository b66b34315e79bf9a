import { TickError } from "../../support/errors.js";
import { describe, isObject, type Values } from "../../support/values.js";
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
  /** Marks a value as the state of one machine: see `Structure.forMachine`. */
  forMachine?: ((value: unknown) => unknown) | undefined;
}

interface Fields {
  readonly refs: readonly Ref[];
  readonly spread: (value: unknown) => unknown[];
  /** Visits the fields that distinguish this value from others, without allocating. */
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

/** As `timingsFor(cells).due`. With this, a program that has no structure bundles none of the verifier's timing. */
export const dueOf = (cells: readonly Cell[], values: readonly unknown[]) =>
  cells.reduce(
    (due, { ref }, at) => Math.max(0, Math.min(due, ref.timing?.due?.(values, at) ?? due)),
    Infinity,
  );

export const byKey = (cells: readonly Cell[], values: readonly unknown[]): Values =>
  Object.fromEntries(cells.map(({ key }, index) => [key, values[index]]));

/** The inverse of `byKey`. */
export const inOrder = (cells: readonly Cell[], record: unknown): unknown[] =>
  cells.map(({ key }) => {
    if (isObject(record) && Object.hasOwn(record, key)) return record[key];
    const message = `the state lacks '${key}': pass the v or a later state of the same program`;
    throw new TickError("invalid-value", message);
  });

/** The shape of state that may hold anything. */
const UNKNOWN = "unknown";

function shapeOf({ initial, codec }: Ref): string {
  if (codec || initial === undefined || initial === null) return codec?.shape ?? UNKNOWN;
  if (!isObject(initial)) return typeof initial;
  const name = classOf(initial);
  return name === "Object" ? `{${Object.keys(initial).sort().join(", ")}}` : name;
}

/** Worked out once, since a fleet saves and loads the same cells for each of its keys. */
const shapesOf = /* @__PURE__ */ memoize((cells: readonly Cell[]) =>
  Object.fromEntries(cells.map(({ ref, key }) => [key, shapeOf(ref)])),
);

export function saveCells(cells: readonly Cell[], values: readonly unknown[]): SavedCells {
  const shapes = shapesOf(cells);
  // Overwriting the fields of a copy is much faster than adding them to an empty record.
  const state: Values = { ...shapes };
  cells.forEach(({ ref, key }, at) => (state[key] = ref.codec ? ref.codec.save(values[at]) : values[at]));
  return { state, shapes: { ...shapes } };
}

export function loadCells(cells: readonly Cell[], saved: unknown, throwMismatch: ThrowMismatch): unknown[] {
  if (!isObject(saved) || !isObject(saved.state) || !isObject(saved.shapes))
    return throwMismatch(`it has ${describe(saved)} where state should be`);
  const [state, shapes, declared] = [saved.state, saved.shapes, shapesOf(cells)];
  const problems = Object.keys(state)
    .filter((key) => !Object.hasOwn(declared, key))
    .map((key) => `it has state '${key}', which the program lacks`);
  for (const { ref, key } of cells) {
    const [was, now] = [shapes[key], declared[key]];
    if (!Object.hasOwn(state, key) || typeof was !== "string") problems.push(`it lacks state '${key}'`);
    else if (was !== now && was !== UNKNOWN && now !== UNKNOWN && !ref.codec)
      problems.push(`state '${key}' was declared as ${was}, and is now ${now}`);
  }
  if (problems.length > 0) throwMismatch(problems.join("; "));
  return cells.map(({ ref: { codec }, key }) => {
    const throwInState = (problem: string) => throwMismatch(`in state '${key}', ${problem}`);
    return codec ? codec.load(state[key], throwInState, shapes[key] as string) : state[key];
  });
}
