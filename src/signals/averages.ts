import { refuseExtraArguments, requireNumber, requireSeconds } from "../support/arguments.js";
import type { Term } from "../dsl/term.js";
import type { Wire } from "../dsl/wiring.js";
import { empty, push, type Queue, toArray } from "../support/queue.js";
import {
  advance,
  checkedCodec,
  numberField,
  queueField,
  type StateField,
  stopwatchFields,
} from "./fields.js";
import { stateful, timed } from "./stateful.js";
import { reached, runningTotals } from "../support/stopwatch.js";

const isNumber = (item: unknown) => typeof item === "number";

/**
 * The mean of the last `length` values, or of all so far until there are that many. Values are summed in
 * blocks and never subtracted, so no error builds up, and a `NaN` leaves when its value does.
 */
export function movingAverage(length: number): Term<number, number> {
  refuseExtraArguments("movingAverage()", arguments, 1);
  requireNumber("movingAverage()", length, "a whole number, 1 or more");
  // `tails[i]` is the sum of the previous block from index i on. The current block is `block`.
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

/** A piece of the signal: how long it lasted, and its value. */
type Segment = readonly [seconds: number, value: number];

const isSegment = (item: unknown) =>
  Array.isArray(item) && item[0] > 0 && item[0] < Infinity && item.length === 2 && item.every(isNumber);

/** A closed block of segments, newest first. `times[i]` and `areas[i]` are the totals of the `i` newest. */
interface ClosedBlock {
  readonly segments: readonly Segment[];
  readonly times: readonly number[];
  readonly areas: readonly number[];
  /** How many of the segments are still in the window, wholly or in part. */
  readonly count: number;
}

function closed(queue: Queue<Segment>): ClosedBlock {
  const segments = toArray(queue).reverse();
  const areas = [0];
  for (const [seconds, value] of segments) areas.push(areas.at(-1)! + seconds * value);
  return {
    segments,
    times: [0, ...runningTotals(segments.map(([seconds]) => seconds))],
    areas,
    count: segments.length,
  };
}

const extend = (queue: Queue<Segment>, dt: number, value: number) =>
  dt > 0 ? push(queue, [dt, value]) : queue;
const enlarge = (area: number, dt: number, value: number) => (dt > 0 ? area + dt * value : area);
const zeroIf = (isFull: boolean, total: number) => (isFull ? 0 : total);
const emptyIf = (isFull: boolean, queue: Queue<Segment>) => (isFull ? empty : queue);
const closeIf = (isFull: boolean, queue: Queue<Segment>, block: ClosedBlock) =>
  isFull ? closed(queue) : block;

/**
 * The mean over the last `seconds`, or over all the time so far, with each value holding until the next.
 * Until time has passed it is the input. As in `movingAverage`, nothing is ever subtracted from a sum.
 * @example const lastMinute = timeAverage(60);
 */
export function timeAverage(seconds: number): Term<number, number> {
  refuseExtraArguments("timeAverage()", arguments, 1);
  requireSeconds("timeAverage()", seconds);
  // The window is all of `newer`, which has `time` and `area`, and as much of `older` as makes up the rest.
  const newer = queueField<Segment>("[seconds, value] pairs", isSegment);
  const older: StateField<ClosedBlock> = {
    initial: closed(empty),
    codec: {
      save: ({ segments, count }: ClosedBlock) => segments.slice(0, count).reverse(),
      load: (saved, throwMismatch) => closed(newer.codec!.load(saved, throwMismatch) as Queue<Segment>),
    },
  };
  const clip = (dt: number) => Math.min(dt, seconds);
  const fills = (time: number) => time > 0 && reached(time, seconds);
  const expire = (block: ClosedBlock, time: number) => {
    let { count } = block;
    while (count > 0 && reached(time + block.times[count - 1]!, seconds)) count--;
    return count === block.count ? block : { ...block, count };
  };
  const mean = ({ segments, times, areas, count }: ClosedBlock, time: number, area: number, x: number) => {
    if (count === 0) return time > 0 ? area / time : x;
    const [length, value] = segments[count - 1]!;
    const whole = time + times[count - 1]!;
    const part = Math.min(length, seconds - whole);
    return (area + areas[count - 1]! + part * value) / (whole + part);
  };
  const fields = { older, newer, ...stopwatchFields, area: numberField(0), last: numberField(0) };
  return timed(
    "timeAverage",
    fields,
    ({ call }, x: Wire<number>, state, moment) => {
      const dt = call(clip, moment.dt);
      const [watch, segments] = [advance(call, state, dt), call(extend, state.newer, dt, state.last)];
      const isFull = call(fills, watch.time);
      const time = call(zeroIf, isFull, watch.time);
      const area = call(zeroIf, isFull, call(enlarge, state.area, dt, state.last));
      const block = call(expire, call(closeIf, isFull, segments, state.older), time);
      const error = call(zeroIf, isFull, watch.error);
      return [
        call(mean, block, time, area, x),
        { older: block, newer: call(emptyIf, isFull, segments), time, error, area, last: x },
      ];
    },
    { horizon: seconds, measuresSteps: true },
  );
}
