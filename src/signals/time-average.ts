import { refuseExtraArguments, requireSeconds } from "../support/arguments.js";
import { empty, push, type Queue, toArray } from "../support/queue.js";
import { reached, runningTotals } from "../support/stopwatch.js";
import type { Term } from "../dsl/term.js";
import type { Wire } from "../dsl/wiring.js";
import { advance, numberField, queueField, type StateField, stopwatchFields } from "./fields.js";
import { timed } from "./stateful.js";

/** A piece of the signal: how long it lasted, and its value. */
type Segment = readonly [seconds: number, value: number];

const isSegment = (item: unknown) =>
  Array.isArray(item) &&
  item[0] > 0 &&
  item[0] < Infinity &&
  item.length === 2 &&
  item.every((part) => typeof part === "number");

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

/** Below this many seconds, the product of a step and a value may underflow. */
const TINY = 1e-150;

const weightedMean = (queue: Queue<Segment>, time: number) =>
  toArray(queue).reduce((sum, [seconds, value]) => sum + (seconds / time) * value, 0);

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
  // The window is all of `newer`, whose totals are `time` and `area`, and as much of `older` as makes up the rest.
  // When `newer` fills the window, it becomes `older`.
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
  const mean = (block: ClosedBlock, queue: Queue<Segment>, time: number, area: number, x: number) => {
    const { segments, times, areas, count } = block;
    if (count === 0 && time === 0) return x;
    if (count === 0) return time < TINY ? weightedMean(queue, time) : area / time;
    const [length, value] = segments[count - 1]!;
    const whole = time + times[count - 1]!;
    const part = Math.min(length, seconds - whole);
    return (area + areas[count - 1]! + part * value) / (whole + part);
  };
  const fields = { older, newer, ...stopwatchFields, area: numberField(0), last: numberField(0) };
  return timed(
    "timeAverage",
    fields,
    ({ call }, x: Wire<number>, state, clock) => {
      const dt = call(clip, clock.dt);
      const [watch, segments] = [advance(call, state, dt), call(extend, state.newer, dt, state.last)];
      const isFull = call(fills, watch.time);
      const time = call(zeroIf, isFull, watch.time);
      const area = call(zeroIf, isFull, call(enlarge, state.area, dt, state.last));
      const block = call(expire, call(closeIf, isFull, segments, state.older), time);
      const error = call(zeroIf, isFull, watch.error);
      return [
        call(mean, block, segments, time, area, x),
        { older: block, newer: call(emptyIf, isFull, segments), time, error, area, last: x },
      ];
    },
    { horizon: seconds, measuresSteps: true },
  );
}
