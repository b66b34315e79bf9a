// What state says about time. Both questions are asked between ticks, so a tick pays nothing for them.

/** It speaks for the piece of state at `values[at]`, and for the later fields of the same term. */
export interface Timing {
  /** The seconds until it needs a tick, or `Infinity`. */
  due?(values: readonly unknown[], at: number): number;
  /** Rewrites it as plain data that behaves the same, and is equal whenever the same is left to wait. */
  canonicalise?(values: unknown[], at: number): void;
}

/** The same questions, for all the state of a program or of one instance of a structure's child. */
export interface Timings {
  readonly due: (values: readonly unknown[]) => number;
  /** Gives a copy, which can be stepped like the original. */
  readonly canonicalise: (values: readonly unknown[]) => unknown[];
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
  };
}
