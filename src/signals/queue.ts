import { empty, fromArray, type Queue, toArray } from "../support/queue.js";
import { describe } from "../support/values.js";
import type { Field } from "./stateful.js";

/** A field that holds a queue, and is saved as an array. */
export const queued = <Item>(wanted: string, fits: (item: unknown) => boolean): Field<Queue<Item>> => ({
  initial: empty,
  codec: {
    save: toArray,
    load: (saved, throwMismatch) =>
      Array.isArray(saved) && saved.every(fits)
        ? fromArray(saved as Item[])
        : throwMismatch(`it has ${describe(saved)} for a list of ${wanted}`),
  },
});
