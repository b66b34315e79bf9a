import { type AProgram, programOf } from "../dsl/program.js";
import type { Difference } from "../inspect/difference.js";
import { refuseInside, Syntax } from "../logic/syntax.js";
import { refuseExtraArguments } from "../support/arguments.js";
import type { Values } from "../support/values.js";
import type { Flat } from "../typelevel/values.js";
import { explore, SEARCH_OPTIONS, type SearchOptionName, type SearchOptions } from "./explore.js";
import { ModeRecorder } from "./model/modes.js";
import { type NoFields, type OptionKeys, parseProblem } from "./model/problem.js";
import { type Disagreement, disagreementIn, SideBySide } from "./model/side-by-side.js";
import { systemOf } from "./model/system.js";
import { aroundDifference, formatValue, leavesOf } from "./report/format.js";
import type { Refutation, Verification } from "./report/results.js";
import { tableOf } from "./report/table.js";

/** The longest text of a value in the first line of a report. */
const MAX_SHOWN = 100;

const agrees = /* @__PURE__ */ new Syntax("predicate", [], {
  predicate: (tick) => !disagreementIn(tick as Values),
});

const waitText = (seconds: number) => (seconds === Infinity ? "has no deadline" : `is due in ${seconds} s`);

function titleFor(tick: number, disagreement: Disagreement): string[] {
  if ("deadlines" in disagreement) {
    const [original, other] = disagreement.deadlines.map(waitText);
    return [
      `Refuted: the deadlines differ. After tick ${tick}, the original ${original}, and the other ${other}.`,
    ];
  }
  const { output, expected, actual } = disagreement;
  const [left, right] = [formatValue(expected, MAX_SHOWN), formatValue(actual, MAX_SHOWN)];
  const title = `Refuted: on tick ${tick}, output '${output}' is ${left} in the original, and ${right} in the other.`;
  if (left.length < MAX_SHOWN && right.length < MAX_SHOWN) return [title];

  const [ours, theirs] = [leavesOf(expected), leavesOf(actual)];
  const path = [...ours.keys(), ...theirs.keys()].find((each) => ours.get(each) !== theirs.get(each));
  if (path === undefined) return [title];
  const [a, b] = aroundDifference([ours.get(path) ?? "missing", theirs.get(path) ?? "missing"], MAX_SHOWN);
  return [
    title,
    `The first difference is that ${output}${path} is ${a} in the original, and ${b} in the other.`,
  ];
}

/** Words a refutation of "the outputs are the same" as a difference between two programs. */
function asDifference<Result extends Refutation<Values>>(result: Result, inputNames: readonly string[]) {
  const { broken: _, ...rest } = result;
  const disagreement = disagreementIn(result.trace.at(-1)!);
  const trace = result.trace.map((tick) => Object.fromEntries(Object.entries(tick)));
  if (!disagreement) return { ...rest, trace };
  const tick = trace.length - 1;
  const report = [...titleFor(tick, disagreement), ...tableOf(trace, { last: "differs" })].join("\n");
  if ("deadlines" in disagreement) return { ...rest, trace, report };
  const inputs = Object.fromEntries(inputNames.map((name) => [name, trace[tick]![name]]));
  return { ...rest, trace, difference: { tick, inputs, ...disagreement }, report };
}

/**
 * Proves that two programs give the same outputs on every run over the listed inputs, or gives a shortest run
 * on which they differ. Its ticks have the outputs of `original`. Under `onDemand()`, their deadlines must agree too.
 * @example equivalent(original, refactored, { inputs: { temperature: [19, 20, 21], target: [20] } }).verdict
 */
export function equivalent<
  Inputs = NoFields,
  Outputs = NoFields,
  Clock extends string = string,
  Given extends SearchOptionName = never,
>(
  original: AProgram<Inputs, Outputs, Clock>,
  changed: AProgram<NoInfer<Inputs>, unknown>,
  options: NoInfer<SearchOptions<Inputs, Flat<Inputs & Outputs>, Clock, Given>> & OptionKeys<Given>,
): Verification<Flat<Inputs & Outputs>> & { readonly difference?: Difference<Inputs> } {
  const where = "equivalent()";
  refuseExtraArguments(where, arguments, 3);
  const modes = new ModeRecorder();
  const system = new SideBySide(
    systemOf(programOf(where, original), { modes }),
    systemOf(programOf(where, changed)),
  );
  const claim = new Syntax("rule", [new Syntax("always", [agrees])], { name: "the outputs are the same" });
  const problem = parseProblem(
    { where, ownOptions: SEARCH_OPTIONS, systemWith: () => system },
    claim,
    options,
  );
  if (problem.assumption) refuseInside(where, problem.assumption);
  system.comparesDeadlines = problem.driver?.name === "onDemand";

  const result = explore(problem, modes, options);
  const inputNames = system.inputs.map(({ name }) => name);
  return (result.verdict === "refuted" ? asDifference(result, inputNames) : result) as never;
}
