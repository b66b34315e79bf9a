import type { Codec } from "../../dsl/codec.js";
import type { Timing } from "../../dsl/timing.js";
import { byKey, initialValues, inOrder, loadCells, saveCells, timingsFor } from "../lowering/cells.js";
import { reducerOf } from "../interpreters/portable.js";
import type { Values } from "../../support/values.js";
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

/** The codec and the timing that let that record be one piece of another program's state. */
export function recordState({ cells }: Layout): { codec: Codec<Values>; timing: Timing } {
  const codec: Codec<Values> = {
    save: (record) => saveCells(cells, inOrder(cells, record)),
    // Release 0.1 saved the record of a Yampa term with no codec. Its shape is then a list of keys in braces.
    load: (saved, throwMismatch, shape) =>
      shape?.startsWith("{") ? (saved as Values) : byKey(cells, loadCells(cells, saved, throwMismatch)),
  };
  const { due, dueNeedsCallbacks, canonicalise } = timingsFor(cells);
  const timing: Timing = {
    dueNeedsCallbacks,
    due: (values, at) => due(inOrder(cells, values[at])),
    canonicalise: (values, at) => (values[at] = byKey(cells, canonicalise(inOrder(cells, values[at])))),
  };
  return { codec, timing };
}
