// The meaning of an automaton.
import { timeAfter, AT_ZERO, roundingError, reached } from "../../support/stopwatch.js";
import type { Child, Instance } from "../../dsl/structure.js";
import type { Listed } from "../children.js";
import {
  ACTIVE,
  DEADLINE,
  type Mode,
  NEW,
  overshoot,
  PAYLOAD,
  PHASE,
  setWatch,
  STEADY,
  SWITCHED,
  watchIn,
  type When,
} from "./chart.js";

type Names = Record<string, unknown>;

/** One tick, on a copy of the state. */
class Tick {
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
    const ran = this.children[state[ACTIVE] as number]!(
      [this.arg, state[PAYLOAD]],
      state[mode.instance] as Instance,
      this.shared,
      dt,
    );
    this.names = ran[0] as Names;
    state[mode.instance] = ran[1];
  }

  forget(mode: Mode): void {
    this.state[mode.instance] = undefined;
    setWatch(this.state, mode, AT_ZERO);
  }

  /** The target runs on the same tick, and sees none of its time. */
  go(to: number, payload: unknown, resume: boolean): void {
    const { state } = this;
    if (!this.mode.isResumable) this.forget(this.mode);
    state[ACTIVE] = to;
    state[PAYLOAD] = payload;
    state[PHASE] = SWITCHED;
    state[DEADLINE] = Infinity;
    if (!resume) this.forget(this.mode);
    this.run(0);
  }

  /** Takes the transition if it fires. */
  tryWhen({ test, to, resume, isCommon }: When): boolean {
    const payload = test(
      isCommon ? { arg: this.arg, mode: this.mode.name, payload: this.state[PAYLOAD] } : this.names,
    );
    if (payload === undefined || payload === false) return false;
    this.go(to, payload, resume);
    return true;
  }

  /** What follows an `.after`: the target keeps the overshoot, and may not miss an event of this tick. */
  arrive(excess: number): void {
    const { mode, names } = this;
    const soonest = mode.afters.reduce((least, { seconds }) => Math.min(least, seconds(names)), Infinity);
    if (!reached(excess, soonest)) setWatch(this.state, mode, { time: excess, error: 0 });
    mode.transitions.some((transition) => "test" in transition && this.tryWhen(transition));
  }

  whole(dt: number): void {
    const { state, mode } = this;
    this.run(dt);
    let [time, error, soonest] = [0, 0, Infinity];
    if (mode.watch !== undefined && state[PHASE] !== NEW) {
      const { time: before, error: owing } = watchIn(state, mode);
      time = timeAfter(before, owing, dt);
      error = roundingError(before, owing, dt, time);
      setWatch(state, mode, { time, error });
    }
    for (const transition of mode.transitions) {
      if ("test" in transition) {
        if (this.tryWhen(transition)) return;
        continue;
      }
      const { seconds, to, payload } = transition;
      const deadline = seconds(this.names);
      if (reached(time, deadline)) {
        this.go(to, payload(this.names), false);
        return this.arrive(overshoot(time, error, deadline));
      }
      soonest = Math.min(soonest, deadline);
    }
    state[PHASE] = STEADY;
    state[DEADLINE] = soonest;
  }
}

export const stepOf =
  (modes: readonly Mode[]) =>
  (arg: unknown, state: Listed, children: readonly Child[], shared: unknown, dt: number) => {
    const tick = new Tick(modes, arg, state.slice(), children, shared);
    tick.whole(dt);
    const result: Names = { mode: tick.mode.name, payload: tick.state[PAYLOAD] };
    for (const name of tick.mode.names) result[name] = tick.names[name];
    return [result, tick.state] as const;
  };
