// What `falsify` does with one random run.
import type { Values } from "../support/values.js";
import { hasFailed, type Run, type Replayer } from "./replay/replay.js";

/** A record of inputs, and for how many ticks it is held. */
export type Stretch = readonly [inputs: Values, ticks: number];

/** How long a run that has failed must be able to go on under the assumption. */
const GRACE = 100;

function goesOn(replayer: Replayer, from: Run, spares: readonly Values[]): boolean {
  let run: Run | undefined = from;
  for (let count = 0; count < GRACE && !run.thrown; count++) {
    const before: Run = run;
    run = undefined;
    for (let index = 0; index < spares.length && !run; index++)
      run = replayer.extend(before, spares[(count + index) % spares.length]!);
    if (!run) return false;
  }
  return true;
}

/**
 * Gives the inputs of the ticks that ran, and whether the last one fails. A tick that would fail the assumption
 * is left out, since few random runs would get far otherwise. `spares` are inputs to go on with, if there is one.
 */
export function attempt(
  replayer: Replayer,
  stretches: readonly Stretch[],
  maxTicks: number,
  spares?: readonly Values[],
) {
  const inputs: Values[] = [];
  let run = replayer.start;
  for (const [record, ticks] of stretches)
    for (let count = 0; count < ticks && inputs.length < maxTicks; count++) {
      const longer = replayer.extend(run, record);
      if (!longer) break;
      inputs.push(record);
      run = longer;
      if (hasFailed(run)) return { inputs, fails: !spares || goesOn(replayer, run, spares) };
    }
  return { inputs, fails: false };
}
