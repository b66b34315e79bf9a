// What a control structure is to the engines. The structures themselves are in signals/.
import type { Codec, InstanceCodec } from "./codec.js";
import type { Fault } from "../support/errors.js";
import type { Ref } from "./resources.js";
import type { Timings } from "./timing.js";

/** The private state of one running child of a structure. `undefined` is a child that has not started. */
export type Instance = readonly unknown[] | undefined;

/**
 * Runs a child for one tick, in which its clock reads `dt`. If it throws, it has written nothing. `shared` is
 * the engine's handle on the resources, to be passed on unchanged. `key` names the instance in explanations.
 */
export type Child = (
  x: unknown,
  instance: Instance,
  shared: unknown,
  dt: number,
  key?: unknown,
) => readonly [unknown, Instance];

/** One tick of a child outside any machine, with no input, a `dt` of 0 and shared internals at their initial values. */
export type DryRun = (instance: Instance) => Instance;

/** The variables and statements that a structure uses to write its step as JavaScript. */
export interface Printer {
  /** The names of the variables for its input, its `dt` and its result. */
  readonly x: string;
  readonly dt: string;
  readonly result: string;
  /** The variables for the fields of its state, which it may assign. */
  readonly fields: readonly string[];
  /** A prefix that makes the name of any other variable or label unique. */
  readonly prefix: string;
  /** A variable that holds this value. Values are never printed. */
  readonly constant: (value: unknown) => string;
  /** Code that runs a child, and leaves its result in `result`. */
  readonly run: (child: number, x: string, dt: string) => string;
  /** Code that puts a child back in its initial state. */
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
  /** The faults in the use of an input or output. `users` says which children use it. */
  review(ref: Ref, users: readonly boolean[]): Fault[];
  /** Old snapshots of a Yampa term hold this value without its codec, so its form must not change. */
  readonly initial: Value;
  /** One tick, which defines the structure. `dt` is 0 in a program with no clock. */
  step(
    x: unknown,
    state: Value,
    children: readonly Child[],
    shared: unknown,
    dt: number,
    timings: readonly Timings[],
  ): readonly [unknown, Value];
  /** `step` as JavaScript, to be compiled in place. Its state is fields of its own, then an instance for each child. */
  print?(printer: Printer): string;
  /** Converts the state to the array that `print` works on and back, if the state is not that array itself. */
  readonly arrayForm?: { to(state: Value): readonly unknown[]; from(array: readonly unknown[]): Value };
  codec(
    children: readonly InstanceCodec[],
    timings: readonly Timings[],
    dryRuns: readonly DryRun[],
  ): Codec<Value>;
  /** As in `Timing`. */
  due(state: Value, children: readonly Timings[]): number;
  readonly dueNeedsCallbacks?: boolean;
  canonicalise(state: Value, children: readonly Timings[]): Value;
  /** Prepares the state for a machine, which never goes back more than one tick, so that it can keep less history. */
  forMachine?(state: Value): Value;
  /** Where it starts and how it moves, if that is known before it runs. */
  readonly chart?: { readonly start: number; readonly arrows: readonly Arrow[] };
}
