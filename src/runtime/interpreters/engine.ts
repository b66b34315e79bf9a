import { TickError } from "../../support/errors.js";
import type { Values } from "../../support/values.js";
import type { Layout } from "../lowering/layout.js";

/** One machine. State goes in and out as one value for each cell of the layout. */
export interface Running {
  readonly step: (inputs: unknown) => Values;
  readonly state: () => readonly unknown[];
  readonly hasTicked: () => boolean;
}

/** Prepares a program once, and then starts any number of machines. */
export type Engine = (layout: Layout) => (state: readonly unknown[]) => Running;

export function throwReentrantStep(): never {
  throw new TickError(
    "reentrant-step",
    "step() was called inside a step of the same machine: wait until it returns",
  );
}
