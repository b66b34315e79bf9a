// Decides where in a tick each piece of state is loaded and stored. The shorter that a value stays in a
// register, the less often it has to be spilled between the pieces of a long tick.
import type { Register } from "../lowering/plan.js";
import type { Statement } from "./source.js";

/** Puts each load just before the first use of its register. A load that nothing uses is dropped. */
export function loadingLate(statements: readonly Statement[], loads: readonly Statement[]): Statement[] {
  const pending = new Map(loads.map((load) => [load.defines![0]!, load]));
  const scheduled: Statement[] = [];
  for (const statement of statements) {
    statement.uses?.forEach((register) => {
      if (pending.has(register)) scheduled.push(pending.get(register)!);
      pending.delete(register);
    });
    scheduled.push(statement);
  }
  return scheduled;
}

/** Puts each store just after the statement that defines its register, or at the end if none does. */
export function storingEarly(statements: readonly Statement[], stores: readonly Statement[]): Statement[] {
  const groups = statements.map((statement) => [statement]);
  const groupOf = new Map<Register, Statement[]>();
  for (const group of groups) group[0]!.defines?.forEach((register) => groupOf.set(register, group));
  for (const store of stores) (groupOf.get(store.uses![0]!) ?? groups.at(-1)!).push(store);
  return groups.flat();
}
