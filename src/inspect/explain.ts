import type { Strict } from "ts-toolbelt/out/Union/Strict.js";
import { InputError } from "../support/errors.js";
import { refuseExtraArguments, throwInvalidArgument } from "../support/arguments.js";
import { refuseNearMisses } from "../support/options.js";
import { type AProgram, programOf, ProgramValue } from "../dsl/program.js";
import { trampoline } from "../support/trampoline.js";
import { reference } from "../runtime/interpreters/reference.js";
import { layoutOf } from "../runtime/lowering/layout.js";
import { internalsOf, type Machine, start } from "../runtime/machine.js";
import type { Snapshot } from "../runtime/snapshot.js";
import { Tracer } from "./tracer.js";

/** The names that a tick bound, by path, and either its outputs or the step that threw and its error. */
export type Explanation<Outputs = Record<string, unknown>> = Strict<
  | { names: Record<string, unknown>; outputs: Outputs }
  | { names: Record<string, unknown>; failure: { path: string; error: unknown } }
>;

/** Explains the tick that these inputs would give a machine, which stays as it is. */
export function explainNext<Inputs, Outputs>(
  machine: Machine<Inputs, Outputs>,
  given: Inputs,
): Explanation<Outputs> {
  const { program, state } = internalsOf(machine);
  const tracer = new Tracer();
  const { inputs, outputs, internals, body } = program;
  const copy = new ProgramValue(inputs, outputs, internals, trampoline(tracer.probed(body)));
  const { step } = reference(layoutOf(copy))(state());
  try {
    const results = step(given) as Outputs;
    return { names: Object.fromEntries(tracer.names), outputs: results };
  } catch (error) {
    const path = tracer.path.join("/") || (error instanceof InputError ? error.input : "");
    return { names: Object.fromEntries(tracer.names), failure: { path, error } };
  }
}

/**
 * Runs one tick on its own, from the start or from a snapshot, and gives every `proc` name that it bound, by
 * path. If the tick throws, `failure` has the path of the step and the value that was thrown.
 * @example explain(thermostat, { temperature: 18, target: 20 }).names;
 */
export function explain<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
  inputs: NoInfer<Inputs>,
  options: { readonly snapshot?: Snapshot | undefined } = {},
): Explanation<Outputs> {
  refuseExtraArguments("explain()", arguments, 3);
  programOf("explain()", program);
  refuseNearMisses("explain()", options, ["snapshot"]);
  // A bare snapshot would pass for options, and its state be lost.
  if ("state" in options) throwInvalidArgument("explain()", "options such as { snapshot }", options);
  return explainNext(start(program, { engine: "reference", snapshot: options.snapshot }), inputs);
}
