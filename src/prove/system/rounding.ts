// All that the solver is told about rounding to the nearest double. tests/prove/rounding.test.ts checks each axiom
// against real doubles.
import { and, implies } from "../smt/boolean.js";
import { absolute, add, atMost, equal, multiply, negate, subtract, ZERO } from "../smt/numeric.js";
import { exactly, type Expr, TRUE } from "../smt/term.js";
import type { Arithmetic } from "../values/arithmetic.js";
import { MAX_WHOLE } from "../values/value.js";

/** Far above the error of an underflow, 2⁻¹⁰⁷⁵, which would slow the solver down with its size. */
const UNDERFLOW = 2 ** -128;

const isWithin = (term: Expr, low: Expr, high: Expr) => and(atMost(low, term), atMost(term, high));

/** Rounding moves a number by at most 2⁻⁵³ of its size. A sum of two doubles cannot underflow. */
export function errorBound(rounded: Expr, isSumOfDoubles: boolean): Expr {
  const exact = rounded.args[0]!;
  const error = add(multiply(exactly(2 ** -53), absolute(exact)), exactly(isSumOfDoubles ? 0 : UNDERFLOW));
  return isWithin(rounded, subtract(exact, error), add(exact, error));
}

/** Rounding never moves a number past a double, nor past the rounding of a number that is further on. */
export function monotonicity(rounded: Expr, double: Expr): Expr {
  const exact = rounded.args[0]!;
  const others = double.operator === "nearest" ? [double, double.args[0]!] : [double];
  return and(
    ...others.flatMap((other) => [
      implies(atMost(other, exact), atMost(double, rounded)),
      implies(atMost(exact, other), atMost(rounded, double)),
    ]),
  );
}

/** A whole number within ±2⁵³ is a double. */
export function wholeNumbersAreExact(rounded: Expr): Expr {
  const exact = rounded.args[0]!;
  if (exact.sort !== "Int") return TRUE;
  return implies(isWithin(exact, exactly(-MAX_WHOLE), exactly(MAX_WHOLE)), equal(rounded, exact));
}

/** A variable that stands for a finite double is no larger than the largest. */
export const finiteness = (variable: Expr) =>
  isWithin(variable, exactly(-Number.MAX_VALUE), exactly(Number.MAX_VALUE));

/** The values that a double may be chosen from. All of them are doubles too. */
function alternativesOf(term: Expr, found = new Set<Expr>()): Set<Expr> {
  if (found.has(term)) return found;
  found.add(term);
  if (term.operator === "ite") for (const side of term.args.slice(1)) alternativesOf(side, found);
  return found;
}

const MAX_CONSTANTS = 12;

/**
 * The axioms for the roundings among `terms`. Monotonicity holds for every double, so it is stated for those that are
 * likely to matter: the operands, what the result is compared with, and the constants that anything is compared with.
 */
export function roundingAxioms(terms: ReadonlySet<Expr>, { operands, comparisons }: Arithmetic): Expr[] {
  const isUsed = (term: Expr) => term.rational !== undefined || terms.has(term);
  const rivals = new Map<Expr, Set<Expr>>();
  const constants = new Map([[ZERO.key, ZERO]]);
  const unique = new Map(
    comparisons.filter((pair) => pair.every(isUsed)).map((pair) => [pair.map(({ key }) => key).join(), pair]),
  );
  for (const [left, right] of unique.values())
    for (const [a, b] of [
      [left, right],
      [right, left],
    ] as const) {
      for (const each of alternativesOf(a)) {
        if (each.rational && constants.size < MAX_CONSTANTS) constants.set(each.key, each);
        const negated = negate(each);
        if (each.operator === "nearest") rivals.set(each, alternativesOf(b, rivals.get(each)));
        else if (negated.operator === "nearest")
          rivals.set(negated, (rivals.get(negated) ?? new Set()).add(negate(b)));
      }
    }
  return [...terms]
    .filter(({ operator }) => operator === "nearest")
    .flatMap((rounded) => {
      const own = operands.get(rounded) ?? [];
      const doubles = new Map(
        [...constants.values(), ...own, ...(rivals.get(rounded) ?? [])].map((each) => [each.key, each]),
      );
      doubles.delete(rounded.key);
      return [
        errorBound(rounded, own.length > 0 && rounded.args[0]!.operator === "add"),
        wholeNumbersAreExact(rounded),
        ...[...doubles.values()].map((double) => monotonicity(rounded, double)),
      ];
    });
}
