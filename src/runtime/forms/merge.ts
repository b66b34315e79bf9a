import { refuseExtraArguments } from "../../support/arguments.js";
import { accessNode, arrNode, chain } from "../../dsl/node.js";
import { assemble, type AProgram, type Program, programOf } from "../../dsl/program.js";
import { makeRef } from "../../dsl/resources.js";
import type { Schema } from "../../typelevel/values.js";
import { acceptAll } from "../interpreters/inputs.js";
import { type Values } from "../../support/values.js";
import { layoutOf } from "../lowering/layout.js";
import { recordReducer, recordState } from "./record-reducer.js";

/**
 * The paper's merged form: `get inputs >>> get state >>> arr f >>> set state >>> set outputs`, in
 * which each of the three resources holds a record.
 */
export function mergeResources<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
): Program<{ inputs: Inputs }, { outputs: Outputs }, never> {
  refuseExtraArguments("mergeResources()", arguments, 1);
  const layout = layoutOf(programOf("mergeResources()", program));
  const { initial, step } = recordReducer(layout);

  // The original inputs are still checked before the tick, and refused under their own names.
  const schema: Schema = {
    "~standard": { validate: (record) => ({ value: acceptAll(layout.inputs, record) }) },
  };
  const inputs = makeRef("inputs", { kind: "input", schema });
  const state = makeRef("state", { kind: "internal", initial, ...recordState(layout) });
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
