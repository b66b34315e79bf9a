// Asks Spacer, Z3's engine for Horn clauses, to find an invariant. What it finds is checked by the plain solver.
import { MolholesError } from "../../support/errors.js";
import type { Expr } from "../smt/term.js";
import { nameAt, printAt, type SolverSession } from "./session.js";

/** Whether it has proved the property. `known` is an invariant that has been proved before. */
export async function proveWithSpacer(open: () => SolverSession, known: Expr): Promise<boolean> {
  const horn = open();
  const { encoding } = horn;
  const { state } = encoding;
  if (state.length === 0) return false;
  const holdsAt = (frame: number) => `(invariant ${state.map((term) => nameAt(term, frame)).join(" ")})`;
  const holdsAtFirst = `(invariant ${encoding.initialValues.join(" ")})`;
  const names = encoding.namesAt(0).map((name) => `(${name})`);
  const clause = (outcome: string, conclusion: string) =>
    `(assert (forall (${names.join("")}) (=> (and ${holdsAt(0)} ${printAt(known, 0)} ${encoding.relationAt(0)} ${outcome}) ${conclusion})))`;
  horn.add(`(set-logic HORN)(declare-fun invariant (${state.map(({ sort }) => sort).join(" ")}) Bool)`);
  horn.add(`(assert ${holdsAtFirst})${clause("ok_0", holdsAt(1))}${clause("(not ok_0)", "false")}`);
  try {
    if ((await horn.ask("(check-sat)", true)) !== "sat") return false;
    const definitions = (await horn.ask("(get-model)")).replace(/^\((model)?/, "").replace(/\)$/, "");
    const check = open();
    check.add(definitions);
    check.addFrame();
    const breaks = `(and ${holdsAt(0)} ${printAt(known, 0)} (not (and ok_0 ${holdsAt(1)})))`;
    // The frame must not constrain the question about the initial state.
    const start = open();
    start.add(definitions);
    return !(await start.isSatisfiable(`(not ${holdsAtFirst})`)) && !(await check.isSatisfiable(breaks));
  } catch (error) {
    // Spacer refuses some arithmetic that the plain solver takes.
    if (error instanceof MolholesError) return false;
    throw error;
  }
}
