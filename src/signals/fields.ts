// The kinds of field that the state of a signal is made of.
import { empty, fromArray, type Queue, toArray } from "../support/queue.js";
import { roundingError, type Stopwatch, timeAfter } from "../support/stopwatch.js";
import { describe } from "../support/values.js";
import type { Codec } from "../dsl/codec.js";
import type { State } from "../dsl/node.js";
import type { Call, Wire } from "../dsl/wiring.js";

export type StateField<Value> = Omit<State<Value>, "name">;

/** A field that holds the user's values. */
export const valueField = <Value>(initial: Value): StateField<Value> => ({ initial });

/** A codec for state that is stored as it is, and checked when it is loaded. */
export const checkedCodec = <Value>(wanted: string, fits: (saved: unknown) => boolean): Codec<Value> => ({
  save: (state) => state,
  load: (saved, throwMismatch) =>
    fits(saved) ? (saved as Value) : throwMismatch(`it has ${describe(saved)} for ${wanted}`),
});

export const numberField = (initial: number): StateField<number> => ({
  initial,
  codec: checkedCodec("a number", (saved) => typeof saved === "number"),
});

export const booleanField = (initial: boolean): StateField<boolean> => ({
  initial,
  codec: checkedCodec("a boolean", (saved) => typeof saved === "boolean"),
});

/** A field that holds a queue, and is saved as an array. */
export const queueField = <Item>(
  wanted: string,
  fits: (item: unknown) => boolean,
): StateField<Queue<Item>> => ({
  initial: empty,
  codec: {
    save: toArray,
    load: (saved, throwMismatch) =>
      Array.isArray(saved) && saved.every(fits)
        ? fromArray(saved as Item[])
        : throwMismatch(`it has ${describe(saved)} for a list of ${wanted}`),
  },
});

export const stopwatchFields = {
  time: /* @__PURE__ */ numberField(0),
  error: /* @__PURE__ */ numberField(0),
};

export type StopwatchWires = Record<keyof Stopwatch, Wire<number>>;

/** The two fields of a stopwatch after `dt`. */
export function advance(call: Call, { time, error }: StopwatchWires, dt: Wire<number>): StopwatchWires {
  const sum = call(timeAfter, time, error, dt);
  return { time: sum, error: call(roundingError, time, error, dt, sum) };
}
