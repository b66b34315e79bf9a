import { same } from "../../support/equality.js";
import { empty, peek, pop, push, type Queue } from "../../support/queue.js";
import type { Values } from "../../support/values.js";

/**
 * The inputs of a component's coming ticks, in order. Each `send` gets a tick, with the plain inputs of its moment.
 * Changes of the plain inputs with no tick or `send` between them share one tick, so they cannot build a backlog.
 */
export function createInputQueue(initial: Values) {
  let [plain, hasChanged] = [initial, false];
  let records: Queue<Values> = empty;
  return {
    /** Takes the plain inputs of a render, and gives the name of one that has changed, if any has. */
    setPlain(next: Values): string | undefined {
      const changed = Object.keys(next).find((name) => !same(plain[name], next[name]));
      if (changed !== undefined) [plain, hasChanged] = [next, true];
      return changed;
    },
    addEvents(events: Values) {
      if (hasChanged) [records, hasChanged] = [push(records, plain), false];
      records = push(records, { ...plain, ...events });
    },
    hasPending: () => hasChanged || peek(records) !== undefined,
    /** The inputs of the next tick, without the clock. */
    take(): Values {
      const oldest = peek(records);
      if (oldest) records = pop(records);
      else hasChanged = false;
      return oldest ?? plain;
    },
  };
}
