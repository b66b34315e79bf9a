// The definition of an automaton's tick. print.ts generates the same as JavaScript.
import { timeAfter, AT_ZERO, roundingError, reached } from "../../support/stopwatch.js";
import type { Child, Instance } from "../../dsl/structure.js";
import type { ArrayState } from "../children.js";
import {
  ACTIVE,
  type AfterTransition,
  DEADLINE,
  type Mode,
  type ModeTransition,
  NEW,
  PAYLOAD,
  PHASE,
  setStopwatch,
  STEADY,
  stopwatchOf,
  SWITCHED,
  type TestedTransition,
} from "./chart.js";
import { overshootOf, pausedTime, startingTime } from "./overshoot.js";

type Names = Record<string, unknown>;

/** One tick, which works on a copy of the state. */
class AutomatonTick {
  /** What the body that ran last has bound. */
  names!: Names;

  constructor(
    readonly modes: readonly Mode[],
    readonly arg: unknown,
    readonly state: unknown[],
    readonly children: readonly Child[],
    readonly shared: unknown,
  ) {}

  get mode(): Mode {
    return this.modes[this.state[ACTIVE] as number]!;
  }

  run(dt: number): void {
    const { state, mode } = this;
    this.runBody(dt);
    if (state[PHASE] !== NEW) this.advanceStopwatch(dt);
    const { time, error } = stopwatchOf(state, mode);
    let firstDeadline = Infinity;
    for (const transition of mode.transitions) {
      if (transition.kind === "after") {
        const deadline = transition.seconds(this.names);
        if (reached(time, deadline)) return this.takeAfter(transition, overshootOf(time, error, deadline));
        firstDeadline = Math.min(firstDeadline, deadline);
      } else if (this.takeIfItFires(transition)) return;
    }
    state[PHASE] = STEADY;
    state[DEADLINE] = firstDeadline;
  }

  runBody(dt: number): void {
    const { state, mode } = this;
    const body = this.children[state[ACTIVE] as number]!;
    const ran = body([this.arg, state[PAYLOAD]], state[mode.instanceAt] as Instance, this.shared, dt);
    this.names = ran[0] as Names;
    state[mode.instanceAt] = ran[1];
  }

  advanceStopwatch(dt: number): void {
    const { state, mode } = this;
    if (mode.stopwatchAt === undefined) return;
    const { time, error } = stopwatchOf(state, mode);
    const sum = timeAfter(time, error, dt);
    setStopwatch(state, mode, { time: sum, error: roundingError(time, error, dt, sum) });
  }

  /** Makes the active mode start afresh when it next runs. */
  restart(): void {
    const { state, mode } = this;
    state[mode.instanceAt] = undefined;
    setStopwatch(state, mode, AT_ZERO);
  }

  /** The target runs on the same tick, with a `dt` of 0. */
  take({ to, resume }: ModeTransition, payload: unknown): void {
    const { state } = this;
    if (!this.mode.isResumable) this.restart();
    state[ACTIVE] = to;
    state[PAYLOAD] = payload;
    state[PHASE] = SWITCHED;
    state[DEADLINE] = Infinity;
    if (!resume) this.restart();
    this.runBody(0);
  }

  /** Says whether the transition fired. `overshoot` is that of an `.after` that has just entered the mode. */
  takeIfItFires(transition: TestedTransition, overshoot = 0): boolean {
    const { state, mode, names } = this;
    const { test, isCommon } = transition;
    const seen = isCommon ? { arg: this.arg, mode: mode.name, payload: state[PAYLOAD] } : names;
    let value = test(seen);
    if (transition.kind === "if") {
      if (!value) return false;
      const { payload } = transition;
      value = payload(seen);
    } else if (value === undefined || value === false) return false;
    if (mode.isResumable && overshoot > 0)
      setStopwatch(state, mode, { time: pausedTime(overshoot, mode.afters, names), error: 0 });
    this.take(transition, value);
    return true;
  }

  /** The target's `.when` and `.if` are tested too, so that it misses no event of this tick. */
  takeAfter(transition: AfterTransition, overshoot: number): void {
    const { payload, resume } = transition;
    this.take(transition, payload(this.names));
    const { state, mode, names } = this;
    for (const next of mode.transitions)
      if (next.kind !== "after" && this.takeIfItFires(next, resume ? 0 : overshoot)) return;
    if (resume) return;
    const firstDeadline = mode.afters.reduce(
      (first, { seconds }) => Math.min(first, seconds(names)),
      Infinity,
    );
    setStopwatch(state, mode, { time: startingTime(overshoot, firstDeadline), error: 0 });
  }
}

export const stepOf =
  (modes: readonly Mode[]) =>
  (arg: unknown, state: ArrayState, children: readonly Child[], shared: unknown, dt: number) => {
    const tick = new AutomatonTick(modes, arg, state.slice(), children, shared);
    tick.run(dt);
    const result: Names = { mode: tick.mode.name, payload: tick.state[PAYLOAD] };
    for (const name of tick.mode.names) result[name] = tick.names[name];
    return [result, tick.state] as const;
  };
