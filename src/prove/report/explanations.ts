// The lines of the reports of `prove`.
import { predicatesIn, type Syntax } from "../../logic/syntax.js";
import { isObject } from "../../support/values.js";
import type { InputSet } from "../../verify/model/inputs.js";
import type { Problem } from "../../verify/model/problem.js";
import { coverageLines } from "../../verify/report/coverage.js";
import { formatValue, truncated } from "../../verify/report/format.js";
import { problemWarnings } from "../../verify/report/warnings.js";
import type { Omitted } from "../inputs/resolve.js";
import { concreteValue } from "../javascript/concrete.js";
import type { Limitation } from "../javascript/executor.js";
import { Valuation } from "../smt/evaluate.js";
import type { Assignment } from "../solver/session.js";
import type { SymbolicModel, Specification } from "../system/model.js";
import { describeStep } from "../system/steps.js";
import { pathsOfFunctions } from "./locations.js";

const hasEntry = (input: InputSet<Omitted>): input is InputSet => input.values.kind !== "schema";

/** What a proof covers, and what looks like a mistake in the question. */
export function coverage(
  problem: Problem<Omitted>,
  model: SymbolicModel,
): { covered: string[]; warnings: string[] } {
  const { lemmas, inputs } = model.specification;
  const listed = { ...problem, inputs: problem.inputs.filter(hasEntry) };
  const lines = coverageLines(listed);
  const schemas = inputs
    .filter(({ isFromSchema }) => isFromSchema)
    .map(({ ref }) => `Input ${ref.name}: all that its schema lets through`);
  const arithmetic =
    model.arithmetic === "exact"
      ? "exact. Real runs round and can overflow, which this proof does not cover"
      : "doubles, with rounding, overflow and NaN, given that whole numbers stay within ±2⁵³ and that timers count exactly";
  const covered = [
    ...lines.slice(0, -1),
    ...schemas,
    lines.at(-1)!,
    ...lemmas.map((lemma) => `Lemma, also proved: ${lemma.title}`),
    `Arithmetic: ${arithmetic}`,
  ];
  return { covered, warnings: problemWarnings(listed) };
}

function subjectOf(
  { calls = [] }: Limitation,
  { program, claim, assumption, lemmas, inputs }: Specification,
): string {
  const formulas = [claim, assumption, ...lemmas].filter(
    (formula): formula is Syntax => formula !== undefined,
  );
  const predicate = formulas.flatMap(predicatesIn).find((each) => each.predicate === calls[0]);
  if (predicate) return `The predicate ${truncated(String(predicate), 80)}`;
  const checked = inputs.find(
    ({ ref }) => ref.schema && Reflect.get(ref.schema["~standard"], "validate") === calls[0],
  );
  if (checked) return `The schema of input '${checked.ref.name}'`;
  const paths = pathsOfFunctions(program.body);
  const path = calls
    .map((f) => paths.get(f))
    .filter(Boolean)
    .at(-1);
  return describeStep(path ?? "");
}

/** Names the step and the construct, and then the way out. */
export function limitationLines(limitation: Limitation, specification: Specification): [string, ...string[]] {
  const { subject = subjectOf(limitation, specification), construct, code, advice } = limitation;
  const quoted =
    code === undefined
      ? []
      : [
          `At: ${truncated(
            code
              .replaceAll(/\s+/g, " ")
              .replaceAll(/\(0,\s*(__vi\w+\.\w+)\)/g, "$1")
              .replaceAll(/__vi\w+\./g, ""),
            120,
          )}`,
        ];
  return [`${subject} ${construct}.`, ...quoted, advice];
}

/** Shows a state from which the induction failed, and suggests a lemma that would rule it out. */
export function obstacleLines({ tick, executor }: SymbolicModel, obstacle: Assignment): string[] {
  const valuation = new Valuation([
    ...tick.state.all.map(({ current, initial }) => [current, initial] as const),
    ...obstacle,
  ]);
  const shown = tick.cells
    .filter(({ cell }) => !/\.(started|error)$/.test(cell.key))
    .filter(({ variables }) => variables.some((variable) => obstacle.has(variable)))
    .map(({ cell: { key, ref }, value }) => {
      const held = concreteValue(value, valuation, executor.strings);
      const saved = savedForm(() => ref.codec?.save(held)) ?? held;
      if (!isObject(saved) || !("phase" in saved)) return { key, value: saved };
      return { key, value: { mode: saved.mode, payload: saved.payload, secondsInMode: saved.time } };
    });
  if (shown.length === 0) return [];
  const numbers = shown.filter(({ value }) => typeof value === "number").map(({ key }) => `'${key}'`);
  const kind =
    numbers.length > 1
      ? `a bound on each number, or a relation between ${numbers.slice(0, 2).join(" and ")}, such as a fixed sum or an order`
      : numbers.length === 1
        ? `a bound on ${numbers[0]}, or which values it skips`
        : shown.some(({ value }) => isObject(value))
          ? "what holds in each mode, or between the fields of the state"
          : "which of these values go together";
  return [
    "The induction failed from this state, which may be one that no run reaches:",
    ...shown.slice(0, 20).map(({ key, value }) => `  ${key}: ${formatValue(value, 200)}`),
    "If a run does reach it, the rule is false after more ticks than were searched: try falsify() with a large maxTicks.",
    `If none does, add a lemma that says why: ${kind}. Write it as lemmas: [always(inside((names) => …))].`,
  ];
}

/** A codec may fail on a state that no run reaches. */
function savedForm(save: () => unknown): unknown {
  try {
    return save();
  } catch {
    return undefined;
  }
}
