// An automaton as its builder describes it, and the form of its state.
import { AT_ZERO, snapToRational, type Stopwatch } from "../../support/stopwatch.js";

export type Test = (names: unknown) => unknown;

export interface When {
  readonly test: Test;
  readonly to: number;
  readonly resume: boolean;
  /** It applies to every mode, and sees only `arg`, `mode` and `payload`. */
  readonly isCommon: boolean;
}

export interface After {
  /** Checked. */
  readonly seconds: (names: unknown) => number;
  /** Known unless `seconds` was given as a callback. */
  readonly constant: number | undefined;
  readonly to: number;
  readonly payload: Test;
}

export interface Mode {
  readonly name: string;
  /** What its body binds. */
  readonly names: readonly string[];
  /** In the order in which they are tested. */
  readonly transitions: readonly (When | After)[];
  readonly afters: readonly After[];
  /** Some transition resumes it, so it keeps its state when it is left. */
  readonly isResumable: boolean;
  /** Where the state has its stopwatch. A mode with no `.after` needs none. */
  readonly watch: number | undefined;
  readonly instance: number;
}

/** The state is a list: these fields, two for each stopwatch, and an instance for each mode. */
export const [ACTIVE, PAYLOAD, PHASE, DEADLINE, WATCHES] = [0, 1, 2, 3, 4];

/** No tick has run; the last one made a transition; or it tested them all, and none fired. */
export const phases = ["new", "switched", "steady"] as const;
export const [NEW, SWITCHED, STEADY] = [0, 1, 2];

export const watchIn = (state: readonly unknown[], { watch }: Mode): Stopwatch =>
  watch === undefined ? AT_ZERO : { time: state[watch] as number, error: state[watch + 1] as number };

export function setWatch(state: unknown[], { watch }: Mode, { time, error }: Stopwatch): void {
  if (watch === undefined) return;
  state[watch] = time;
  state[watch + 1] = error;
}

/** Rounding is taken out here, or over many transitions it would outgrow the lenience of one deadline. */
export function overshoot(time: number, error: number, deadline: number): number {
  const excess = time - deadline + error;
  return snapToRational(excess, time) ?? excess;
}

/** Past this much time in a mode, every deadline is reached and every overshoot is dropped. */
export const horizonOf = (modes: readonly Mode[]) =>
  2 *
  modes
    .flatMap(({ afters }) => afters)
    .reduce((last, { constant = Infinity }) => Math.max(last, constant), 0);
