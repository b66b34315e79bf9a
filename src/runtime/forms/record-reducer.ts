import { byKey, initialValues, inOrder } from "../lowering/cells.js";
import { reducerOf } from "../engines/portable.js";
import type { Values } from "../inputs.js";
import type { Layout } from "../lowering/layout.js";

/** A program as a pure reducer whose state is one record, under its snapshot keys. */
export function recordReducer(layout: Layout) {
  const { cells } = layout;
  const reduce = reducerOf(layout);
  return {
    initial: byKey(cells, initialValues(cells)),
    step: (inputs: unknown, state: unknown, isChecked: boolean): [outputs: Values, state: Values] => {
      const [outputs, next] = reduce(inputs, inOrder(cells, state), isChecked);
      return [outputs, byKey(cells, next)];
    },
  };
}
