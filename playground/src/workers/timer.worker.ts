// Times the user's program, in a worker of its own so that no other code has shaped the optimiser's choices.
import { expose } from "comlink";
import { type Machine, start } from "molholes";
import { type Code, evaluate, type Values } from "./evaluate.js";

/** Long against the browser's coarse clock, and short enough that some batch is not interrupted. */
const BATCH_MILLISECONDS = 3;
const TOTAL_MILLISECONDS = 300;

/** Outputs are kept, or the optimiser might skip making them. */
const kept: Values[] = [];

let machine: Machine<Values, Values> | undefined;
let best = Infinity;

const timer = {
  ready: () => true,

  /** The nanoseconds of a tick, in the fastest batch so far: the others were warming up, or were interrupted. */
  measure(code: Code, ticks: readonly Values[]): number {
    const { step } = (machine ??= start(evaluate(code).program));
    let at = 0;
    function batch(size: number): number {
      const began = performance.now();
      for (let left = size; left > 0; left--) {
        kept[0] = step(ticks[at]!);
        if (++at === ticks.length) at = 0;
      }
      return performance.now() - began;
    }

    let [size, spent] = [1, 0];
    while (spent < TOTAL_MILLISECONDS || best === Infinity) {
      const took = batch(size);
      spent += took;
      if (took < BATCH_MILLISECONDS) size *= 2;
      else best = Math.min(best, took / size);
    }
    return best * 1e6;
  },
};

export type Timer = typeof timer;
expose(timer);
