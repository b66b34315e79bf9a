// The part of a model that a property depends on: its cone of influence.
import { allOf } from "../smt/boolean.js";
import type { TransitionSystem } from "../smt/state.js";
import { subterms, type Expr } from "../smt/term.js";
import { OVERFLOW } from "../values/arithmetic.js";
import type { SymbolicModel } from "./model.js";
import { finiteness, roundingAxioms } from "./rounding.js";

const freeIn = (terms: Iterable<Expr>) => subterms(terms).filter(({ isFree }) => isFree);

export function slice(model: SymbolicModel, property: Expr): TransitionSystem {
  const { executor, inputs, isAllowed } = model;
  const { state } = model.tick;
  const nextOf = new Map(state.all.map(({ current, next }) => [current, next]));
  // A fact is needed only if a term that it speaks of is. Leaving one out cannot make a proof wrong.
  const factsOf = new Map<Expr, Expr[]>();
  for (const fact of [...inputs.facts, ...state.facts, ...executor.facts]) {
    const free = freeIn([fact]);
    const opaque = free.filter(({ operator }) => operator === "opaque");
    for (const term of opaque.length > 0 ? opaque : free)
      factsOf.set(term, [...(factsOf.get(term) ?? []), fact]);
  }
  const regionOf = new Map(state.all.map(({ current, appliesWhen }) => [current, appliesWhen]));
  const cone = new Set([property, isAllowed]);
  for (const term of cone)
    for (const part of [
      ...term.args,
      nextOf.get(term) ?? term,
      regionOf.get(term) ?? term,
      ...(factsOf.get(term) ?? []),
    ])
      cone.add(part);

  const terms = [...cone].sort((a, b) => a.id - b.id);
  const mayOverflow = terms.some(({ key }) => key.endsWith(OVERFLOW.key));
  const reals = terms.filter(
    ({ operator, sort }) => (operator === "variable" || operator === "opaque") && sort === "Real",
  );
  const facts = allOf([
    ...terms.flatMap((term) => factsOf.get(term) ?? []),
    ...(mayOverflow ? reals.map(finiteness) : []),
    ...roundingAxioms(cone, executor.arithmetic),
  ]);
  const variables = state.all.filter(({ current }) => cone.has(current));
  const constraint = allOf([facts, isAllowed]);
  const currents = new Set(variables.map(({ current }) => current));
  const all = freeIn([constraint, property, ...variables.map(({ next }) => next)]);
  return {
    variables,
    locals: all.filter((term) => !currents.has(term)),
    constraint,
    isAllowed,
    property,
    terms,
    conditions: state.conditions.filter((condition) => freeIn([condition]).every((term) => cone.has(term))),
  };
}
