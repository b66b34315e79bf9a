import { type AProgram, type Program, programOf } from "../dsl/program.js";
import type { Formula } from "../logic/formula.js";
import { refuseExtraArguments } from "../support/arguments.js";
import type { Flat } from "../typelevel/values.js";
import { explore, SEARCH_OPTIONS, type SearchOptionName, type SearchOptions } from "./explore.js";
import { ModeRecorder } from "./model/modes.js";
import { type NoFields, type OptionKeys, parseProblem } from "./model/problem.js";
import { systemOf } from "./model/system.js";
import type { Verification } from "./report/results.js";

/** A tick of a program: one flat record of its inputs and outputs. */
export type TickOf<Subject> =
  Subject extends Program<infer Inputs, infer Outputs> ? Flat<Inputs & Outputs> : never;

/**
 * Proves a formula of every run over the listed inputs, or gives a run that breaks it.
 * @example verify(thermostat, always((t) => t.temperature > 5 || t.heater), { inputs: { temperature: [0, 25], target: [20] } })
 */
export function verify<
  Inputs = NoFields,
  Outputs = NoFields,
  Clock extends string = string,
  Given extends SearchOptionName = never,
>(
  program: AProgram<Inputs, Outputs, Clock>,
  formula: Formula<NoInfer<Flat<Inputs & Outputs>>>,
  options: NoInfer<SearchOptions<Inputs, Flat<Inputs & Outputs>, Clock, Given>> & OptionKeys<Given>,
): Verification<Flat<Inputs & Outputs>> {
  const where = "verify()";
  refuseExtraArguments(where, arguments, 3);
  const [value, modes] = [programOf(where, program), new ModeRecorder()];
  const problem = parseProblem(
    { where, ownOptions: SEARCH_OPTIONS, systemWith: (probes) => systemOf(value, { ...probes, modes }) },
    formula,
    options,
  );
  return explore(problem, modes, options) as never;
}
