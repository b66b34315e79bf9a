import type { Present } from "../logic/present.js";
import type { Breach } from "../logic/residue.js";
import type { Syntax } from "../logic/syntax.js";
import type { Blame } from "./results.js";

/** Narrows a breach down to its smallest part. If that is a fact, `present` must last have sensed `tick`. */
export function blameFor({ goal, setAt }: Breach, present: Present, tick: unknown): Blame {
  const names = [...goal.names];
  let { source, wanted } = goal;
  while (goal.kind === "fact") {
    const { operator, operands } = source;
    let inner: Syntax | undefined;
    if (operator === "rule") names.push(source.name!);
    if (operator === "not") wanted = !wanted;
    if (operator === "rule" || operator === "not" || (operator === "implies" && wanted))
      inner = operands.at(-1);
    else if (operator === (wanted ? "and" : "or"))
      inner = operands.find((operand) => present.readerOf(operand)(tick) !== wanted);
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
