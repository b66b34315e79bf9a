import { TickError } from "../../support/errors.js";
import type { Values } from "../../support/values.js";
import type { Layout } from "../lowering/layout.js";

/** What an engine provides for one machine. State is an array with a value for each cell of the layout. */
export interface MachineCore {
  readonly step: (inputs: unknown) => Values;
  readonly state: () => readonly unknown[];
  readonly hasTicked: () => boolean;
}

/** Prepares a program once, and then starts any number of machines. */
export type Engine = (layout: Layout) => (state: readonly unknown[]) => MachineCore;

/** A tick as a pure function, from a record of inputs and a state to the outputs and the next state. */
export type Reducer = (inputs: unknown, state: readonly unknown[]) => [Values, unknown[]];

export function throwReentrantStep(): never {
  throw new TickError(
    "reentrant-step",
    "step() was called inside a step of the same machine: wait until it returns",
  );
}

/** A machine that keeps the state of a reducer. A tick that throws leaves the state as it was. */
export function machineOf(reduce: Reducer, state: readonly unknown[]): MachineCore {
  let [isInTick, hasTicked] = [false, false];
  function step(inputs: unknown): Values {
    if (isInTick) throwReentrantStep();
    isInTick = true;
    try {
      const result = reduce(inputs, state);
      state = result[1];
      hasTicked = true;
      return result[0];
    } finally {
      isInTick = false;
    }
  }
  return { step, state: () => state, hasTicked: () => hasTicked };
}
