// Guesses at invariants: implications between conditions, and bounds on numbers and on their differences.
import { implies, not } from "../smt/boolean.js";
import type { Valuation } from "../smt/evaluate.js";
import { atMost, below, negate, subtract } from "../smt/numeric.js";
import { Rational } from "../smt/rational.js";
import type { TransitionSystem } from "../smt/state.js";
import { constant, type Term, TRUE } from "../smt/term.js";

/** A guess that gets weaker each time that a state contradicts it, until it is `TRUE`. */
export interface Candidate {
  readonly term: Term;
  /** Weakens it as far as this state requires, and says whether it had to. */
  admit(state: Valuation): boolean;
}

class Clause implements Candidate {
  constructor(public term: Term) {}

  admit(state: Valuation): boolean {
    if (state.isTrue(this.term)) return false;
    this.term = TRUE;
    return true;
  }
}

/** `quantity < limit`, then `quantity <= limit`, for each of the limits in turn, whenever `condition` is true. */
class UpperBound implements Candidate {
  private rung = 0;

  constructor(
    private readonly condition: Term,
    private readonly quantity: Term,
    private readonly limits: readonly Rational[],
    /** The same bound with no condition, which may say all that this one does. */
    private readonly general?: UpperBound,
  ) {}

  get term(): Term {
    const limit = this.limits[this.rung >> 1];
    if (!limit || this.general?.rung === this.rung) return TRUE;
    return implies(this.condition, (this.rung % 2 === 0 ? below : atMost)(this.quantity, constant(limit)));
  }

  admit(state: Valuation): boolean {
    const { limits, rung } = this;
    if (rung >> 1 >= limits.length || !state.isTrue(this.condition)) return false;
    const value = state.rational(this.quantity);
    while (this.rung >> 1 < limits.length && value.compare(limits[this.rung >> 1]!) >= this.rung % 2)
      this.rung++;
    return this.rung > rung;
  }
}

const MAX_LIMITS = 24;
const MAX_CANDIDATES = 4000;

/** The numbers that the system compares with or starts from, newest first, since those are the rule's. */
export function constantsOf({ terms, variables }: TransitionSystem): Rational[] {
  const found = terms.flatMap(({ operator, args }) => {
    if (operator !== "atMost" && operator !== "equal" && operator !== "ite") return [];
    const [factor] = args.filter((arg) => arg.operator === "multiply").map((arg) => arg.args[0]!.rational);
    const values = args.flatMap(({ rational }) => rational ?? []);
    return factor && operator !== "ite" ? values.map((value) => value.times(factor.inverse())) : values;
  });
  const all = [Rational.of(0n), ...found.reverse(), ...variables.map(({ initial }) => initial)];
  const numbers = all
    .filter((value) => typeof value === "object")
    .filter((value) => Math.abs(value.toDouble()) < 1e300);
  return [...new Map(numbers.map((value) => [String(value), value])).values()];
}

export function candidatesFor(system: TransitionSystem): Candidate[] {
  const sizes = constantsOf(system).slice(0, MAX_LIMITS);
  const signed = sizes.flatMap((value) => [value, value.times(Rational.of(-1n))]);
  const limits = [...new Map(signed.map((value) => [String(value), value])).values()].sort((a, b) =>
    a.compare(b),
  );
  const numbers = system.variables.map(({ current }) => current).filter(({ sort }) => sort !== "Bool");
  const singles = numbers.flatMap((number) => [number, negate(number)]);
  const differences = numbers.flatMap((a) => numbers.filter((b) => b !== a).map((b) => subtract(a, b)));
  const literals = [...new Set(system.conditions.flatMap((condition) => [condition, not(condition)]))];

  const candidates: Candidate[] = literals.map((literal) => new Clause(literal));
  const fits = (count: number) => candidates.length + count <= MAX_CANDIDATES;
  const addBounds = (quantities: readonly Term[]) => {
    if (!fits(quantities.length)) return;
    const general = quantities.map((quantity) => new UpperBound(TRUE, quantity, limits));
    candidates.push(...general);
    if (!fits(literals.length * quantities.length)) return;
    for (const literal of literals)
      candidates.push(
        ...quantities.map((quantity, index) => new UpperBound(literal, quantity, limits, general[index])),
      );
  };
  if (fits(literals.length ** 2 / 2))
    literals.forEach((a, index) =>
      candidates.push(...literals.slice(index + 1).map((b) => new Clause(implies(not(a), b)))),
    );
  addBounds(singles);
  addBounds(differences);
  return candidates;
}
