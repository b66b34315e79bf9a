// What a term's state says about time. These questions are asked between ticks, so a tick does not pay for them.
//
// Hosts, `perKey` and the verifiers rely on four laws, which tests/signals/laws.slow.test.ts checks on random terms.
// "The same" allows for rounding in the last digits of a time.
//
// 1. Deadline. A tick with a `dt` of `due` fires the timer, and no shorter tick with unchanged inputs does.
// 2. Canonical state. A state and its canonical form give the same outputs and deadlines, for all later inputs.
//    The search merges states by that form, so a term that breaks this law can be proved wrongly.
// 3. Horizon. A term that gives a `horizon` with its read of the clock behaves the same after any two steps that
//    are longer than it. Unless it has `measuresSteps`, it only compares time with deadlines.
// 4. Codec. A state that is saved and loaded gives the same outputs and deadlines from the next tick on. Loaded
//    into a program with other durations, it repeats no event that it has fired, and loses none that it holds.

/** The timing of the piece of state at `values[at]`, and of the later fields of the same term. */
export interface Timing {
  /** The seconds until the term needs a tick, or `Infinity`. */
  due?(values: readonly unknown[], at: number): number;
  /** Rewrites the state in one form that is shared by all states with the same time left to wait. */
  canonicalise?(values: unknown[], at: number): void;
  /**
   * The deadline depends on what callbacks gave on the last tick. After a restore into an edited program, only
   * another tick can tell the new deadline.
   */
  readonly dueNeedsCallbacks?: boolean | undefined;
  /** The exact length of a step can show in the term's result, although the term has a horizon. */
  readonly measuresSteps?: boolean | undefined;
}

/** The timing of all the state of a program, or of one instance of a structure's child. */
export interface Timings {
  readonly due: (values: readonly unknown[]) => number;
  /** Gives a copy, which can be stepped like the original. */
  readonly canonicalise: (values: readonly unknown[]) => unknown[];
  readonly dueNeedsCallbacks: boolean;
}

export function timingsOf(each: readonly (Timing | undefined)[]): Timings {
  const timed = each.flatMap((timing, at) => (timing ? [{ timing, at }] : []));
  return {
    due(values) {
      let soonest = Infinity;
      for (const { timing, at } of timed) soonest = Math.min(soonest, timing.due?.(values, at) ?? soonest);
      return Math.max(0, soonest);
    },
    canonicalise(values) {
      const copy = values.slice();
      for (const { timing, at } of timed) timing.canonicalise?.(copy, at);
      return copy;
    },
    dueNeedsCallbacks: timed.some(({ timing }) => timing.dueNeedsCallbacks),
  };
}
