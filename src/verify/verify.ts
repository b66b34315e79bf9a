import type { Formula } from "../logic/formula.js";
import { syntaxOf } from "../logic/syntax.js";
import type { AProgram, Program } from "../dsl/program.js";
import type { Flat } from "../typelevel/values.js";
import { explore } from "./explore.js";
import type { Verification } from "./report/results.js";
import type { Progress } from "./search/product.js";
import { systemOf } from "./model/system.js";

/** A tick of a program: one flat record of its inputs and outputs. */
export type TickOf<System> =
  System extends Program<infer Inputs, infer Outputs> ? Flat<Inputs & Outputs> : never;

/** What an argument that is no program has, so that the predicates add no errors of their own. */
export type NoFields = Record<string, never>;

/** The values that each input can take. An event that can be absent lists `undefined`. */
export type InputLists<Inputs> = { readonly [Name in keyof Inputs]-?: readonly Inputs[Name][] };

/** The options of `verify` and `equivalent`. */
export interface VerifyOptions<Inputs, Tick> {
  /** On each tick, each input takes any of its values. */
  readonly inputs: InputLists<Inputs>;
  /** Only the runs that meet this count. */
  readonly assume?: Formula<Tick> | undefined;
  /** PastOperator this many states, the verdict is `"unknown"`. By default 5,000,000. */
  readonly maxStates?: number | undefined;
  /** Called about every 100,000 ticks of the search. To cancel it, throw. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/**
 * Proves a formula of every endless run over the listed inputs, or gives a run that breaks it.
 * @example verify(thermostat, always((t) => t.temperature > 5 || t.heater), { inputs: { temperature: [0, 25], target: [20] } })
 */
export function verify<Inputs = NoFields, Outputs = NoFields>(
  program: AProgram<Inputs, Outputs>,
  formula: Formula<NoInfer<Flat<Inputs & Outputs>>>,
  options: NoInfer<VerifyOptions<Inputs, Flat<Inputs & Outputs>>>,
): Verification<Flat<Inputs & Outputs>> {
  return explore("verify()", systemOf("verify()", program), syntaxOf("verify()", formula), options) as never;
}
