// Cuts off the runs that can no longer fail. A rule such as implies(historically(a), b) is true for good once `a` has
// been false. Without those runs, `a` acts as an assumption, and the invariants that the proof needs are simpler.
import { allOf, and, not, or } from "../smt/boolean.js";
import type { TransitionSystem } from "../smt/state.js";
import { type Expr, FALSE, TRUE } from "../smt/term.js";
import { printAt, type SolverSession } from "./session.js";

const MAX_CONDITIONS = 24;

/** A system that has the same failing runs. */
export async function withoutSafeStates(session: SolverSession): Promise<TransitionSystem> {
  const { system } = session.encoding;
  const { variables, conditions, property } = system;
  if (conditions.length > MAX_CONDITIONS) return system;
  const nextOf = new Map(variables.map(({ current, next }) => [current, next]));
  const afterTick = (condition: Expr): Expr =>
    nextOf.get(condition) ??
    (condition.operator === "not"
      ? not(afterTick(condition.args[0]!))
      : allOf(condition.args.map(afterTick)));
  const isPastStart = allOf(
    variables.filter(({ next }) => next === FALSE).map(({ current }) => not(current)),
  );

  let staysUnsafe = TRUE;
  session.addFrame();
  for (const condition of conditions) {
    const isSafe = and(isPastStart, condition);
    if (isSafe === FALSE || isSafe === isPastStart) continue;
    const escapes = `(and ${printAt(isSafe, 0)} (not (and ok_0 ${printAt(isSafe, 1)})))`;
    if (!(await session.isSatisfiable(escapes))) staysUnsafe = and(staysUnsafe, not(afterTick(isSafe)));
  }
  const mayFail = or(not(property), staysUnsafe);
  return {
    ...system,
    constraint: and(system.constraint, mayFail),
    isAllowed: and(system.isAllowed, mayFail),
  };
}
