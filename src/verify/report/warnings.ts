// The lines of a report that name what looks like a mistake.
import { CONNECTIVES, type Syntax } from "../../logic/syntax.js";
import { isNeverAbsent } from "../model/inputs.js";
import type { Problem } from "../model/problem.js";

const MAX_WARNINGS = 10;

/** The parts of a formula that are outside every future operator. */
function firstTickParts(formula: Syntax): Syntax[] {
  if (!formula.hasFuture) return [formula];
  return CONNECTIVES.has(formula.operator) ? formula.operands.flatMap(firstTickParts) : [];
}

/** Warns of a forgotten `always`. `role` is "rule" or "assumption". */
export function firstTickWarnings(formula: Syntax, role = "rule"): string[] {
  if (!formula.hasFuture)
    return [
      `${role === "rule" ? "It" : `The ${role}`} speaks of the first tick alone: to cover the others, wrap it in always().`,
    ];
  return firstTickParts(formula)
    .slice(0, MAX_WARNINGS)
    .map(
      (part) =>
        `This part of the ${role} speaks of the first tick alone, since no always() is around it: ${String(part)}`,
    );
}

/** The warnings that need no search: a forgotten `always`, and an event that is never absent. */
export const problemWarnings = ({ claim, assumption, inputs }: Problem): string[] => [
  ...firstTickWarnings(claim),
  ...(assumption ? firstTickWarnings(assumption, "assumption") : []),
  ...inputs
    .filter(isNeverAbsent)
    .map(({ ref }) => `The event '${ref.name}' is never absent: add undefined to its values.`),
];

export const unreachedWarnings = (paths: readonly string[]) =>
  paths.map((path) => `The mode '${path}' is never entered.`);

export const vacuityWarnings = (texts: readonly string[]) =>
  texts.map((text) => `The condition never occurs in ${text}`);

/** A result with these lines in its report, above any table. */
export function withWarnings<Result extends { readonly report: string }>(
  result: Result,
  warnings: readonly string[],
): Result {
  const [head, ...rest] = result.report.split("\n\n");
  return { ...result, report: [[head, ...warnings].join("\n"), ...rest].join("\n\n") };
}
