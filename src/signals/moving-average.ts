import { refuseExtraArguments, requireNumber } from "../support/arguments.js";
import { empty, push, type Queue, toArray } from "../support/queue.js";
import type { Term } from "../dsl/term.js";
import type { Wire } from "../dsl/wiring.js";
import { checkedCodec, numberField, queueField, type StateField } from "./fields.js";
import { stateful } from "./stateful.js";

const isNumber = (item: unknown) => typeof item === "number";

/**
 * The mean of the last `length` values, or of all so far until there are that many. Values are summed in
 * blocks and never subtracted, so no error builds up, and a `NaN` is forgotten when it leaves the window.
 */
export function movingAverage(length: number): Term<number, number> {
  refuseExtraArguments("movingAverage()", arguments, 1);
  requireNumber("movingAverage()", length, "a whole number, 1 or more");
  // The window is all of the current `block`, whose total is `sum`, and the end of the previous block.
  // `tails[i]` is the total of the previous block from index i on.
  const tails: StateField<readonly number[]> = {
    initial: [],
    codec: checkedCodec(
      `the sums of a window of ${length}`,
      (saved) => Array.isArray(saved) && [0, length].includes(saved.length) && saved.every(isNumber),
    ),
  };
  const size: StateField<number> = {
    initial: 0,
    codec: checkedCodec(`a count below ${length}`, (saved) => typeof saved === "number" && saved < length),
  };
  const add = (sum: number, x: number) => sum + x;
  const grow = (count: number) => (count + 1) % length;
  const mean = (before: readonly number[], count: number, sum: number) =>
    before.length > 0 ? (sum + (before[count + 1] ?? 0)) / length : sum / (count + 1);
  const close = (count: number, before: readonly number[], block: Queue<number>) => {
    if (count > 0) return before;
    const sums = toArray(block);
    for (let index = length - 2; index >= 0; index--) sums[index]! += sums[index + 1]!;
    return sums;
  };
  const restart =
    <Value>(fresh: Value) =>
    (count: number, value: Value) =>
      count > 0 ? value : fresh;
  const [restartSum, restartBlock] = [restart(0), restart<Queue<number>>(empty)];
  const fields = { tails, size, sum: numberField(0), block: queueField<number>("numbers", isNumber) };
  return stateful("movingAverage", fields, ({ call }, x: Wire<number>, state) => {
    const [sum, block, count] = [
      call(add, state.sum, x),
      call(push<number>, state.block, x),
      call(grow, state.size),
    ];
    return [
      call(mean, state.tails, state.size, sum),
      {
        tails: call(close, count, state.tails, block),
        size: count,
        sum: call(restartSum, count, sum),
        block: call(restartBlock, count, block),
      },
    ];
  });
}
