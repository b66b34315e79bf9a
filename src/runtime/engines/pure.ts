import type { Values } from "../inputs.js";
import type { Layout } from "../lowering/layout.js";
import { reducerOf } from "./portable.js";

/** A tick as a pure function, on inputs that have passed `acceptAll`. Any state may be stepped again. */
export type PureStep = (inputs: Values, state: readonly unknown[]) => [outputs: Values, state: unknown[]];

export const pureStepOf = (layout: Layout): PureStep => {
  const reduce = reducerOf(layout);
  return (inputs, state) => reduce(inputs, state, true);
};
