import { refuseExtraArguments } from "../../support/arguments.js";
import type { ThrowMismatch } from "../../dsl/codec.js";
import type { Term } from "../../dsl/term.js";
import { clamp, saturate } from "../arithmetic.js";
import { numberField } from "../fields.js";
import { sampled } from "../sampled.js";
import { fillScratch, inPlaceStep, type Scratch } from "./scratch.js";
import { type PidOptions, tuningOf } from "./tuning.js";

/** A number that `adapt` fits to this controller when it is loaded. Release 0.1 could store one that is not finite. */
function finiteField(adapt = (value: number, _shape?: string) => value, shape?: string) {
  const { codec } = numberField(0);
  const load = (saved: unknown, throwMismatch: ThrowMismatch, savedShape?: string) => {
    const value = codec!.load(saved, throwMismatch) as number;
    return adapt(isFinite(value) ? value : 0, savedShape);
  };
  return { initial: adapt(0), codec: { ...codec!, load, ...(shape && { shape }) } };
}

const GAIN_PREFIX = "times ";

/**
 * A PID controller, from the error (setpoint minus measurement) to the control value. The integral term stays
 * within the limits, and stops growing when the result reaches one, so it does not wind up.
 * @example const throttle = pid({ kp: 0.5, ki: 0.2, min: 0, max: 1 });
 */
export function pid(options: PidOptions): Term<number, number> {
  refuseExtraArguments("pid()", arguments, 1);
  const tuning = tuningOf("pid()", options);
  const { ki, min, max } = tuning;
  // A snapshot records `ki` in the shape of `sum`, so that the integral term `ki * sum` survives a change of gain.
  const retune = (sum: number, shape?: string) => {
    if (ki === 0) return 0;
    const savedKi = shape?.startsWith(GAIN_PREFIX) ? Number(shape.slice(GAIN_PREFIX.length)) : ki;
    const scaled = savedKi === ki || !isFinite(savedKi) ? sum : (savedKi * sum) / ki;
    return saturate(ki > 0 ? clamp(scaled, min / ki, max / ki) : clamp(scaled, max / ki, min / ki));
  };
  const fields = {
    sum: finiteField(retune, GAIN_PREFIX + ki),
    slope: finiteField(),
    last: finiteField(),
    anchor: finiteField(),
  };
  const step = inPlaceStep(tuning);
  return sampled("pid", fields, ({ call }, error, { sum, slope, last, anchor, started }, dt) => {
    const next = call(step, call(fillScratch, error, dt, sum, slope, last, anchor, started));
    return [
      call((record: Scratch) => record.result, next),
      {
        sum: call((record: Scratch) => record.sum, next),
        slope: call((record: Scratch) => record.slope, next),
        last: call((record: Scratch) => record.last, next),
        anchor: call((record: Scratch) => record.anchor, next),
        started: call((record: Scratch) => record.started, next),
      },
    ];
  });
}
