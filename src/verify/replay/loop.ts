import { Atoms } from "../../logic/atoms.js";
import { toNnf } from "../../logic/nnf.js";
import type { Syntax } from "../../logic/syntax.js";
import { following, ORIGIN } from "../../logic/window.js";
import type { Values } from "../../support/values.js";
import { blameFor } from "../report/blame.js";
import type { Blame } from "../report/results.js";
import { Lasso } from "./lasso.js";

/** A run whose ticks from `loop` up to `length` repeat for ever. `ticks` and `steps` go on for some more laps. */
interface LoopingTrace {
  readonly ticks: readonly Values[];
  readonly steps: readonly number[];
  readonly loop: number;
  readonly length: number;
}

/** The part of a formula that is false on the endless run. It is "no loop" if the laps differ. */
export function violationOnLoop(
  formula: Syntax,
  { ticks, steps, loop, length }: LoopingTrace,
): Blame | "none" | "no loop" {
  const atoms = new Atoms();
  const root = toNnf(formula, true, atoms, []);

  function truthsOfFirst(count: number): boolean[][] {
    let [past, now] = [atoms.initialPast(), ORIGIN];
    return ticks.slice(0, count).map((tick, index) => {
      if (index > 0) now = following(now, steps[index]!);
      past = atoms.evaluate(past, tick, now);
      return atoms.truths.slice();
    });
  }

  const truths = truthsOfFirst(ticks.length);
  const lap = length - loop;
  if (truths.some((row, tick) => tick >= length && row.join() !== truths[tick - lap]!.join()))
    return "no loop";
  const lasso = new Lasso(truths, steps.slice(0, length), loop);
  if (lasso.meets(root, 0)) return "none";
  const [violation, tick] = lasso.blame(root, 0, 0);
  // `blameFor` reads the past operators as they were on that tick.
  truthsOfFirst(tick + 1);
  return blameFor(violation, atoms, ticks[tick]);
}
