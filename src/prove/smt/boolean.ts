// Builds boolean terms, and simplifies what is cheap to simplify.
import { apply, FALSE, type Expr, TRUE } from "./term.js";

export function not(a: Expr): Expr {
  if (a.value !== undefined) return a === TRUE ? FALSE : TRUE;
  return a.operator === "not" ? a.args[0]! : apply("not", "Bool", [a]);
}

export const conjuncts = (a: Expr): readonly Expr[] =>
  a === TRUE ? [] : a.operator === "and" ? a.args : [a];

export function allOf(terms: Iterable<Expr>): Expr {
  const parts = new Set<Expr>();
  for (const term of terms) {
    if (term === FALSE) return FALSE;
    for (const part of conjuncts(term)) parts.add(part);
  }
  for (const part of parts)
    if (part.operator === "not" && conjuncts(part.args[0]!).every((inner) => parts.has(inner))) return FALSE;
  const args = [...parts].sort((a, b) => a.id - b.id);
  return args.length > 1 ? apply("and", "Bool", args) : (args[0] ?? TRUE);
}

export function and(...terms: Expr[]): Expr {
  if (terms.length === 2 && terms[0] === TRUE) return terms[1]!;
  if (terms.length === 2 && terms[1] === TRUE) return terms[0]!;
  return allOf(terms);
}

/** A term that equals `a` wherever `known` is true. */
export function given(a: Expr, known: Expr): Expr {
  if (a === known) return TRUE;
  if (known === TRUE) return a;
  const facts = new Set(conjuncts(known));
  return allOf(conjuncts(a).filter((part) => !facts.has(part)));
}

/** Common conjuncts are factored out, so that the two sides of a branch join to the condition before it. */
function either(a: Expr, b: Expr): Expr {
  if (a === FALSE || b === TRUE) return b;
  if (b === FALSE || a === TRUE) return a;
  const inB = new Set(conjuncts(b));
  const common = allOf(conjuncts(a).filter((part) => inB.has(part)));
  return and(common, not(and(not(given(a, common)), not(given(b, common)))));
}

export const anyOf = (terms: readonly Expr[]) => terms.reduce(either, FALSE);

export const or = (...terms: Expr[]) => anyOf(terms);

export const implies = (a: Expr, b: Expr) => not(and(a, not(b)));

export function ite(test: Expr, a: Expr, b: Expr): Expr {
  if (test === TRUE || a.key === b.key) return a;
  if (test === FALSE) return b;
  if (test.operator === "not") return ite(test.args[0]!, b, a);
  if (a.operator === "ite" && a.args[0] === test) return ite(test, a.args[1]!, b);
  if (b.operator === "ite" && b.args[0] === test) return ite(test, a, b.args[2]!);
  if (a.sort !== "Bool") return apply("ite", a.sort === b.sort ? a.sort : "Real", [test, a, b]);
  if (a === TRUE || a === test) return or(test, b);
  if (b === FALSE || b === test) return and(test, a);
  if (a === FALSE) return and(not(test), b);
  if (b === TRUE) return implies(test, a);
  return apply("ite", "Bool", [test, a, b]);
}

export const iff = (a: Expr, b: Expr) => (a === b ? TRUE : ite(a, b, not(b)));
