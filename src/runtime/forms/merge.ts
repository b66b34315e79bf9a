import type { Codec } from "../../dsl/codec.js";
import { accessNode, arrNode, chain } from "../../dsl/node.js";
import { assemble, type AProgram, type Program, programOf } from "../../dsl/program.js";
import { makeRef } from "../../dsl/resources.js";
import type { Timing } from "../../dsl/timing.js";
import type { Schema } from "../../typelevel/values.js";
import { byKey, inOrder, loadCells, saveCells, timingsFor } from "../lowering/cells.js";
import { acceptAll, type Values } from "../inputs.js";
import { layoutOf } from "../lowering/layout.js";
import { recordReducer } from "./record-reducer.js";

/**
 * The paper's merged form: `get inputs >>> get state >>> arr f >>> set state >>> set outputs`, in
 * which each of the three resources holds a record.
 */
export function mergeResources<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
): Program<{ inputs: Inputs }, { outputs: Outputs }, never> {
  const layout = layoutOf(programOf("mergeResources()", program));
  const { cells } = layout;
  const { initial, step } = recordReducer(layout);

  // The original inputs are still checked before the tick, and refused under their own names.
  const schema: Schema = {
    "~standard": { validate: (record) => ({ value: acceptAll(layout.inputs, record) }) },
  };
  const codec: Codec<Values> = {
    save: (record) => saveCells(cells, inOrder(cells, record)),
    load: (saved, misfit) => byKey(cells, loadCells(cells, saved, misfit)),
  };
  const { due, settle } = timingsFor(cells);
  const timing: Timing = {
    due: (values, at) => due(inOrder(cells, values[at])),
    settle: (values, at) => (values[at] = byKey(cells, settle(inOrder(cells, values[at])))),
  };
  const inputs = makeRef("inputs", { kind: "input", schema });
  const state = makeRef("state", { kind: "internal", initial, codec, timing });
  const outputs = makeRef("outputs", { kind: "output" });

  const f = (pairs: unknown) => {
    const [[unit, given], before] = pairs as [[unknown, Values], Values];
    const [results, after] = step(given, before, true);
    return [[unit, results], after];
  };
  const body = chain([
    accessNode("get", inputs),
    accessNode("get", state),
    arrNode(f, { label: "f" }),
    accessNode("set", state),
    accessNode("set", outputs),
  ]);
  return assemble(new Map([inputs, state, outputs].map((ref) => [ref, ref.name])), body);
}
