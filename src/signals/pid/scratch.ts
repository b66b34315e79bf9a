// The fast form of `stepPid`, which allocates nothing. A tick copies the state into one shared record, steps the
// record in place, and reads it out again at once.
//
// The reason is V8. It inlines a tick into its caller only if the tick is short, and it allocates a box for each
// number that is passed to a call that it does not inline. Here the tick is short, and its one long call is passed
// the record and no numbers.
import { stepPid } from "./definition.js";
import type { Tuning } from "./tuning.js";

/** The numbers start as non-integers, so that V8 stores them as doubles. */
export const scratch = {
  error: 0.5,
  dt: 0.5,
  sum: 0.5,
  slope: 0.5,
  last: 0.5,
  anchor: 0.5,
  started: false,
  result: 0.5,
};
export type Scratch = typeof scratch;

export function fillScratch(
  error: unknown,
  dt: number,
  sum: number,
  slope: number,
  last: number,
  anchor: number,
  started: boolean,
): Scratch {
  scratch.error = Number(error);
  scratch.dt = dt;
  scratch.sum = sum;
  scratch.slope = slope;
  scratch.last = last;
  scratch.anchor = anchor;
  scratch.started = started;
  return scratch;
}

function stepByDefinition(tuning: Tuning, record: Scratch): Scratch {
  const { result, state } = stepPid(tuning, record, record.error, record.dt);
  record.result = result;
  return Object.assign(record, state);
}

/** Handles the ticks on which every value is finite, and leaves the others to the definition. */
export function inPlaceStep(tuning: Tuning): (record: Scratch) => Scratch {
  const { kp, ki, kd, min, max, integrate } = tuning;
  // Do not split this function up: it must stay too long for V8 to inline.
  return (record) => {
    const dt = record.started ? record.dt : 0;
    const slope = dt > 0 ? (record.error - record.anchor) / dt : record.slope;
    const now = kp * record.error + ki * record.sum + kd * slope;
    const before = kp * record.last + ki * record.sum;
    const slack = Math.abs(kd * record.slope);
    const sum =
      ki === 0 || dt === 0
        ? record.sum
        : integrate(record.sum, dt * record.last, ki, now, ki * record.sum, before, slack);
    const result = kp * record.error + ki * sum + kd * slope;
    if (!Number.isFinite(now) || !Number.isFinite(before + slack) || !Number.isFinite(result))
      return stepByDefinition(tuning, record);
    record.result = result > max ? max : result < min ? min : result;
    record.sum = sum;
    record.slope = slope;
    if (dt > 0 || !record.started) record.anchor = record.error;
    record.last = record.error;
    record.started = true;
    return record;
  };
}
