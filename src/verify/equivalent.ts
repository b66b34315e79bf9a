import { throwUsageError } from "../support/arguments.js";
import { Syntax } from "../logic/syntax.js";
import type { AProgram } from "../dsl/program.js";
import type { Flat } from "../typelevel/values.js";
import type { Values } from "../support/values.js";
import { type Difference, differingOutput } from "../inspect/difference.js";
import { explore } from "./explore.js";
import type { Verification } from "./report/results.js";
import { type System, systemOf } from "./model/system.js";
import { brief, tableOf } from "./report/table.js";
import type { NoFields, VerifyOptions } from "./verify.js";

/** Where a tick of two programs holds how their outputs differ. No resource can have this name. */
const DIFFERENCE = Symbol("difference");

type Compared = Values & { [DIFFERENCE]?: Omit<Difference<unknown>, "tick" | "inputs"> | undefined };

function outputsIn(tick: Values, { outputs }: System): Values {
  const values: Values = {};
  for (const name of outputs) values[name] = tick[name];
  return values;
}

function sideBySide(original: System, changed: System): System {
  const [ours, theirs] = [original, changed].map(({ inputs }) => inputs.map(({ name }) => name)) as [
    string[],
    string[],
  ];
  const odd = [...ours, ...theirs].find((name) => !ours.includes(name) || !theirs.includes(name));
  if (odd !== undefined)
    throwUsageError(`equivalent() expects programs with the same inputs, but only one has '${odd}'`);
  const split = original.cells.length;
  return {
    inputs: original.inputs,
    // Such an output is compared, but stays out of the tick, which has the input of that name.
    outputs: original.outputs.filter((name) => !ours.includes(name)),
    cells: [...original.cells, ...changed.cells],
    prepare(inputs) {
      const [left, right] = [original.prepare(inputs), changed.prepare(inputs)];
      return (state) => {
        const [tick, before] = left(state.slice(0, split));
        const [other, after] = right(state.slice(split));
        const found = differingOutput(outputsIn(tick, original), outputsIn(other, changed), 0);
        return [Object.assign(tick, inputs, { [DIFFERENCE]: found }), [...before, ...after]];
      };
    },
  };
}

/**
 * Proves that two programs give the same outputs on every run over the listed inputs, or gives a shortest run
 * on which they differ. Its ticks have the outputs of `original`.
 * @example equivalent(original, refactored, { inputs: { temperature: [19, 20, 21], target: [20] } }).verdict
 */
export function equivalent<Inputs = NoFields, Outputs = NoFields>(
  original: AProgram<Inputs, Outputs>,
  changed: AProgram<NoInfer<Inputs>, unknown>,
  options: NoInfer<VerifyOptions<Inputs, Flat<Inputs & Outputs>>>,
): Verification<Flat<Inputs & Outputs>> & { readonly difference?: Difference<Inputs> } {
  const system = sideBySide(systemOf("equivalent()", original), systemOf("equivalent()", changed));
  const agrees = new Syntax("predicate", [], {
    predicate: (tick) => (tick as Compared)[DIFFERENCE] === undefined,
  });
  const claim = new Syntax("rule", [new Syntax("always", [agrees])], { name: "the outputs are the same" });
  const result = explore("equivalent()", system, claim, options);
  if (result.verdict !== "refuted") return result;

  const { broken: _, ...rest } = result;
  const found = (result.trace.at(-1) as Compared)[DIFFERENCE];
  const trace = result.trace.map((tick) => Object.fromEntries(Object.entries(tick)));
  if (!found) return { ...rest, trace } as never;
  const tick = trace.length - 1;
  const inputs = Object.fromEntries(system.inputs.map(({ name }) => [name, trace[tick]![name]]));
  const title = `Refuted: on tick ${tick}, output '${found.output}' is ${brief(found.expected, 1)} in the original, and ${brief(found.actual, 1)} in the other.`;
  const report = [title, ...tableOf(trace, { last: "differs" })].join("\n");
  return { ...rest, trace, difference: { tick, inputs, ...found }, report } as never;
}
