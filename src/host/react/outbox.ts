import type { Values } from "../../support/values.js";
import type { Settings } from "./settings.js";

/** The outputs of ticks that the sinks have not been given yet. `attempt` calls a sink, and handles its errors. */
export function createOutbox(sinks: () => Settings["sinks"], attempt: (action: () => unknown) => void) {
  const waiting: Values[] = [];
  let isDelivering = false;
  return {
    add: (outputs: Values) => void waiting.push(outputs),
    isDelivering: () => isDelivering,
    /** A sink may cause a render, which calls this again. The outer call then goes on, so that the order is kept. */
    deliver: () => {
      if (isDelivering) return;
      isDelivering = true;
      for (const outputs of waiting) for (const [name, sink] of sinks()) attempt(() => sink(outputs[name]));
      waiting.length = 0;
      isDelivering = false;
    },
  };
}
