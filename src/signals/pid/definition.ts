// The meaning of `pid`, as a pure function. scratch.ts has the fast form, which is tested against this one.
import { saturatedProduct, slopeBetween } from "../arithmetic.js";
import type { Tuning } from "./tuning.js";

export interface PidState {
  /** The integral of the error. */
  readonly sum: number;
  readonly slope: number;
  /** The previous error. */
  readonly last: number;
  /** The error from which the next slope is measured. It does not move on a tick whose `dt` is 0. */
  readonly anchor: number;
  readonly started: boolean;
}

/** The result before the limits. */
function sumOfTerms({ kp, ki, kd }: Tuning, error: number, sum: number, slope: number): number {
  const total = kp * error + ki * sum + kd * slope;
  if (!Number.isNaN(total) || !Number.isFinite(error)) return total;
  // The sample is good, so something overflowed: two terms in opposite directions, or one whose gain is 0.
  return saturatedProduct(kp, error) + saturatedProduct(ki, sum) + saturatedProduct(kd, slope);
}

export function stepPid(
  tuning: Tuning,
  state: PidState,
  error: number,
  elapsed: number,
): { readonly result: number; readonly state: PidState } {
  const { ki, kd, integrate, limit } = tuning;
  const dt = state.started ? elapsed : 0;
  const slope = dt > 0 ? slopeBetween(state.anchor, error, dt) : state.slope;
  const now = sumOfTerms(tuning, error, state.sum, slope);
  const before = sumOfTerms(tuning, state.last, state.sum, 0);
  const slack = Math.abs(saturatedProduct(kd, state.slope));
  const sum =
    ki === 0 || dt === 0
      ? state.sum
      : integrate(state.sum, dt * state.last, ki, now, ki * state.sum, before, slack);
  const result = limit(sumOfTerms(tuning, error, sum, slope));

  // If the derivative term overflows, the larger of its two samples is taken to be the faulty one.
  const isOutlier = kd !== 0 && !Number.isFinite(slope) && Math.abs(error) > Math.abs(state.anchor);
  if (isOutlier || !Number.isFinite(error)) return { result, state };
  return {
    result,
    state: {
      sum: Number.isFinite(sum) ? sum : state.sum,
      slope: Number.isFinite(slope) ? slope : state.slope,
      last: error,
      anchor: dt > 0 || !state.started ? error : state.anchor,
      started: true,
    },
  };
}
