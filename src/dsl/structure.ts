// What a control structure is to the engines. The structures themselves are in signals/.
import type { Codec } from "./codec.js";
import type { Fault } from "../support/errors.js";
import type { Ref } from "./resources.js";
import type { Timings } from "./timing.js";

/** The private state of one running child of a structure. `undefined` is a child that has not started. */
export type Instance = readonly unknown[] | undefined;

/**
 * Runs a child for a tick in which its clock reads `dt`. If it throws, it has written nothing. `shared` is
 * the engine's handle on the resources: pass it on as it came. `key` names the instance in explanations.
 */
export type Child = (
  x: unknown,
  instance: Instance,
  shared: unknown,
  dt: number,
  key?: unknown,
) => readonly [unknown, Instance];

/** The variables and statements from which a structure writes its step as JavaScript. */
export interface Printer {
  readonly x: string;
  readonly dt: string;
  readonly result: string;
  /** The fields of its state that come before the instances. */
  readonly fields: readonly string[];
  /** Starts the name of any other variable. */
  readonly prefix: string;
  /** A variable that holds this value. Values are never printed. */
  readonly constant: (value: unknown) => string;
  /** Does what a `Child` does, and leaves its result in `result`. */
  readonly run: (child: number, x: string, dt: string) => string;
  readonly restart: (child: number) => string;
}

/** A transition, as a statechart shows it. */
export interface Arrow {
  readonly kind: "when" | "if" | "after";
  /** The index of the child that it leaves, or `undefined` if it leaves every child. */
  readonly from: number | undefined;
  readonly to: number;
  readonly resume: boolean;
  /** What a `.when` or `.if` tests. */
  readonly test?: (names: unknown) => unknown;
  /** How long an `.after` waits, unless a callback decides that. */
  readonly seconds?: number | undefined;
}

/** A control structure: it decides which of its children run, and holds their private state as a value. */
export interface Structure<Value = unknown> {
  readonly name: string;
  readonly labels: readonly string[];
  /** The faults of an input or output that is used by the children for which `users` is true. */
  review(ref: Ref, users: readonly boolean[]): Fault[];
  /** A Yampa term can show this value to a snapshot as it is, so its form must stay as it was released. */
  readonly initial: Value;
  /** The definition. `dt` is 0 in a program with no clock. */
  step(
    x: unknown,
    state: Value,
    children: readonly Child[],
    shared: unknown,
    dt: number,
    timings: readonly Timings[],
  ): readonly [unknown, Value];
  /** The same, to be compiled in place, on a list: fields of its own, and then an instance for each child. */
  print?(printer: Printer): string;
  /** From the state to that list and back, if the state is not the list itself. */
  readonly listing?: { open(state: Value): readonly unknown[]; close(list: readonly unknown[]): Value };
  codec(children: readonly Codec<Instance>[], timings: readonly Timings[]): Codec<Value>;
  /** As in `Timing`. */
  due(state: Value, children: readonly Timings[]): number;
  canonicalise(state: Value, children: readonly Timings[]): Value;
  /** Marks the state of a machine, which steps it once a tick and goes back at most that one step. */
  own?(state: Value): Value;
  /** Where it starts and how it moves, if that is known before it runs. */
  readonly chart?: { readonly start: number; readonly arrows: readonly Arrow[] };
}
