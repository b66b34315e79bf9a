import { Syntax } from "../../logic/syntax.js";

/** An `implies`, and the formula of the runs on which its condition occurs. */
export interface Condition {
  readonly text: string;
  readonly occurs: Syntax;
}

const not = (f: Syntax) => new Syntax("not", [f]);

export function conditionsIn(formula: Syntax): Condition[] {
  const conditions: Condition[] = [];

  /** `guards` are what the same tick must have for `f` to be looked at. */
  function visit(f: Syntax, names: readonly string[], guards: readonly Syntax[], isFirstTick: boolean): void {
    const { operator, operands } = f;
    if (operator === "implies") {
      const met = new Syntax("and", [...guards, operands[0]!]);
      const text = [...names, String(f)].join(" > ");
      conditions.push({ text, occurs: isFirstTick ? met : new Syntax("eventually", [met]) });
    }
    const isSameTick = ["rule", "not", "and", "or", "implies"].includes(operator);
    const inner = isSameTick ? [...guards] : [];
    for (const operand of operands) {
      visit(operand, f.name === undefined ? names : [...names, f.name], inner, isFirstTick && isSameTick);
      // A sibling that has conditions of its own is a rule beside this one, and no guard.
      if (isSameTick && !operand.hasFuture && (operator === "implies" || !hasImplies(operand)))
        inner.push(operator === "or" ? not(operand) : operand);
    }
  }

  visit(formula, [], [], true);
  return conditions;
}

const hasImplies = (f: Syntax): boolean => f.operator === "implies" || f.operands.some(hasImplies);
