// An automaton as its builder describes it, and the layout of its state.
import { AT_ZERO, type Stopwatch } from "../../support/stopwatch.js";

/** A user's callback on the names of a mode. */
export type ModeCallback = (names: unknown) => unknown;

interface Destination {
  /** The index of the target. */
  readonly to: number;
  /** The target continues from where it was left, instead of starting afresh. */
  readonly resume: boolean;
}

interface Tested extends Destination {
  readonly test: ModeCallback;
  /** It applies to every mode, so its callbacks see only `arg`, `mode` and `payload`. */
  readonly isCommon: boolean;
}

/** Fires unless its test gives `false` or `undefined`. What the test gave is the payload. */
export interface WhenTransition extends Tested {
  readonly kind: "when";
}

/** Fires if its test gives a truthy value. */
export interface IfTransition extends Tested {
  readonly kind: "if";
  readonly payload: ModeCallback;
}

/** Fires once the time in the mode reaches `seconds`. */
export interface AfterTransition extends Destination {
  readonly kind: "after";
  /** Throws if the user's callback gives no number. */
  readonly seconds: (names: unknown) => number;
  /** The seconds, unless they were given as a callback. */
  readonly constant: number | undefined;
  readonly payload: ModeCallback;
}

export type TestedTransition = WhenTransition | IfTransition;
export type ModeTransition = TestedTransition | AfterTransition;

export interface Mode {
  readonly name: string;
  /** The names that its body binds. */
  readonly names: readonly string[];
  /** In the order in which they are tested. */
  readonly transitions: readonly ModeTransition[];
  readonly afters: readonly AfterTransition[];
  /** Some transition resumes it, so it keeps its state when it is left. */
  readonly isResumable: boolean;
  /** The index of its stopwatch in the automaton's state. A mode with no `.after` has none. */
  readonly stopwatchAt: number | undefined;
  /** The index of its body's state in the automaton's state. */
  readonly instanceAt: number;
}

// The state is an array: these four fields, two for each stopwatch, and then an instance for each mode.
/** The index of the active mode. */
export const ACTIVE = 0;
export const PAYLOAD = 1;
export const PHASE = 2;
/** The time in the active mode at which its next `.after` fires, as of the last tick. */
export const DEADLINE = 3;
export const FIRST_STOPWATCH = 4;

/** The names of the phases in snapshots. */
export const PHASE_NAMES = ["new", "switched", "steady"] as const;
/** No tick has run. */
export const NEW = 0;
/** The last tick made a transition, so the new mode's own transitions have yet to be tested. */
export const SWITCHED = 1;
/** The last tick tested every transition, and none fired. */
export const STEADY = 2;

export const stopwatchOf = (state: readonly unknown[], { stopwatchAt: at }: Mode): Stopwatch =>
  at === undefined ? AT_ZERO : { time: state[at] as number, error: state[at + 1] as number };

export function setStopwatch(state: unknown[], { stopwatchAt: at }: Mode, { time, error }: Stopwatch): void {
  if (at === undefined) return;
  state[at] = time;
  state[at + 1] = error;
}

/** Past this much time in a mode, every deadline is reached and every overshoot is dropped. */
export const horizonOf = (modes: readonly Mode[]) =>
  2 *
  modes
    .flatMap(({ afters }) => afters)
    .reduce((latest, { constant = Infinity }) => Math.max(latest, constant), 0);
