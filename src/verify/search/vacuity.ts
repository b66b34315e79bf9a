// A rule is vacuously true if its condition never occurs, which is usually a mistake.
import { CONNECTIVES, Syntax } from "../../logic/syntax.js";

/** An `implies`, and the formula of the runs on which its condition occurs. */
export interface Antecedent {
  readonly text: string;
  readonly occurs: Syntax;
}

const not = (f: Syntax) => new Syntax("not", [f]);

export function conditionsIn(formula: Syntax): Antecedent[] {
  const conditions: Antecedent[] = [];

  /** `guards` are the atoms that must be true on the same tick for `f` to matter. */
  function visit(f: Syntax, names: readonly string[], guards: readonly Syntax[], isFirstTick: boolean): void {
    const { operator, operands } = f;
    if (operator === "implies") {
      const met = new Syntax("and", [...guards, operands[0]!]);
      const text = [...names, String(f)].join(" > ");
      conditions.push({ text, occurs: isFirstTick ? met : new Syntax("eventually", [met]) });
    }
    const isSameTick = CONNECTIVES.has(operator);
    const inner = isSameTick ? [...guards] : [];
    for (const operand of operands) {
      visit(operand, f.name === undefined ? names : [...names, f.name], inner, isFirstTick && isSameTick);
      // An operand that has conditions of its own is a separate rule, and does not guard its siblings.
      if (isSameTick && !operand.hasFuture && (operator === "implies" || !hasImplies(operand)))
        inner.push(operator === "or" ? not(operand) : operand);
    }
  }

  visit(formula, [], [], true);
  return conditions;
}

const hasImplies = (f: Syntax): boolean => f.operator === "implies" || f.operands.some(hasImplies);
