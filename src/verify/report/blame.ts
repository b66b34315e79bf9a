import type { Atoms } from "../../logic/atoms.js";
import type { Violation } from "../../logic/progression.js";
import type { Syntax } from "../../logic/syntax.js";
import type { Blame } from "./results.js";

/** Narrows a violation down to its smallest part. If that is an atom, `atoms` must have evaluated `tick` last. */
export function blameFor({ goal, setAt }: Violation, atoms: Atoms, tick: unknown): Blame {
  const names = [...goal.names];
  let { source, wanted } = goal;
  while (goal.kind === "atom") {
    const { operator, operands } = source;
    let inner: Syntax | undefined;
    if (operator === "rule") names.push(source.name!);
    if (operator === "not") wanted = !wanted;
    if (operator === "rule" || operator === "not" || (operator === "implies" && wanted))
      inner = operands.at(-1);
    else if (operator === (wanted ? "and" : "or"))
      inner = operands.find((operand) => atoms.evaluatorOf(operand)(tick) !== wanted);
    if (!inner) break;
    source = inner;
  }
  return { names, part: wanted ? String(source) : `not(${String(source)})`, setAt };
}

/** The rule and its part, as two lines of a report. */
export const blameLines = ({ names, part, setAt }: Blame, formula: Syntax, label = "Broken") => [
  `Rule: ${names.length > 0 ? names.join(" > ") : formula.title}`,
  `${label}: ${part}, which tick ${setAt} called for`,
];
