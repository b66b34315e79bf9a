import { throwInvalidArgument, throwUsageError } from "../../support/arguments.js";
import { isObject, type Values } from "../../support/values.js";
import type { Syntax } from "../../logic/syntax.js";
import { programOf } from "../../dsl/program.js";
import type { Ref } from "../../dsl/resources.js";
import { canGenerateCode } from "../../runtime/compiler/compiled.js";
import { pureStepOf } from "../../runtime/compiler/pure.js";
import { evaluateSource, quote } from "../../runtime/compiler/source.js";
import { acceptAll } from "../../runtime/interpreters/inputs.js";
import type { Cell } from "../../runtime/lowering/cells.js";
import { type Layout, layoutOf } from "../../runtime/lowering/layout.js";

export type State = readonly unknown[];

/** What is put to the test: a program, or two side by side. */
export interface System {
  readonly inputs: readonly Ref[];
  readonly outputs: readonly string[];
  readonly cells: readonly Cell[];
  /** Checks a record of inputs, and gives what they make of any state. A tick has the inputs as given. */
  prepare(inputs: Values): (state: State) => readonly [tick: Values, state: State];
}

type Merge = (inputs: Values, outputs: Values) => Values;

/** Spreading two records takes longer than all the rest of a step in a search. */
function mergeFor({ inputs, outputs }: Layout): Merge {
  if (!canGenerateCode()) return (given, results) => Object.assign({}, given, results);
  const fields = (refs: readonly Ref[], from: string) =>
    refs.map(({ name }) => `${quote(name)}:${from}[${quote(name)}],`).join("");
  return evaluateSource(`return(i,o)=>({${fields(inputs, "i")}${fields(outputs, "o")}})`, []) as Merge;
}

export function systemOf(where: string, program: unknown): System {
  const layout = layoutOf(programOf(where, program));
  const { inputs, cells } = layout;
  const [step, merge] = [pureStepOf(layout), mergeFor(layout)];
  return {
    inputs,
    cells,
    outputs: layout.outputs.map(({ name }) => name),
    prepare(given) {
      const accepted = acceptAll(inputs, given);
      // A schema that makes an object makes a new one on each tick of a real run.
      const isRemade = inputs.some(({ name }) => isObject(accepted[name]) && accepted[name] !== given[name]);
      return (state) => {
        const result = step(isRemade ? acceptAll(inputs, given) : accepted, state);
        result[0] = merge(given, result[0]);
        return result;
      };
    },
  };
}

export const clockOf = ({ inputs }: System) => inputs.find(({ kind }) => kind === "clock")?.name;

/** Refuses a formula that would give false comfort, or that cannot be judged on this system's ticks. */
export function requireFit(where: string, system: System, claim: Syntax, assumed: Syntax | undefined): void {
  if (!claim.hasFuture && !claim.hasPast)
    throwUsageError(
      `${where} got a formula with no temporal operator, which speaks of the first tick alone: wrap it in always()`,
    );
  if ((claim.needsClock || assumed?.needsClock) && clockOf(system) === undefined)
    throwUsageError(
      `${where} got a window in seconds, but the program has no clock: add dt: clock() to its resources`,
    );
  for (const { name } of system.inputs)
    if (system.outputs.includes(name))
      throwUsageError(
        `${where} sees a tick as one record, but '${name}' is both an input and an output: rename one`,
      );
}

/** The entry of the option `inputs` for each input. */
export function entriesFor(
  where: string,
  { inputs }: System,
  given: unknown,
): [name: string, entry: unknown][] {
  if (!isObject(given))
    throwInvalidArgument(`${where}, for inputs,`, "a record with the values of each input", given);
  for (const name of Object.keys(given))
    if (!inputs.some((ref) => ref.name === name))
      throwUsageError(`${where} got values for '${name}', which is not an input`);
  return inputs.map(({ name, optional }) => {
    const entry = Object.hasOwn(given, name) ? given[name] : undefined;
    if (entry === undefined || (Array.isArray(entry) && entry.length === 0))
      throwUsageError(
        `${where} has no values for input '${name}': list those that it can take${optional ? ", with undefined for no event" : ""}`,
      );
    return [name, entry];
  });
}
