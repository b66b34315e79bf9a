// Rules and assumptions as conditions on one tick.
import type { Nnf, Until } from "../../logic/nnf.js";
import type { Syntax } from "../../logic/syntax.js";
import type { Problem } from "../../verify/model/problem.js";
import { contains } from "../inputs/schema.js";
import { type ProofInput, isListed } from "../inputs/value-set.js";
import { UnsupportedError } from "../javascript/executor.js";
import { and, anyOf, not } from "../smt/boolean.js";
import type { Expr } from "../smt/term.js";
import type { AtomEncoder } from "./atoms.js";
import { isDeterministic, nnfOf, nodesOf, SymbolicTableau } from "./tableau.js";

export interface Monitor {
  /** The formula fails on this tick. */
  readonly fails: Expr;
  /** The formula fails if this tick is the last. */
  readonly failsInSilence: Expr;
}

/** Refuses a rule that a run can break without any tick on which it fails. */
export function requireSafety(rule: Syntax): void {
  const endless = nodesOf(nnfOf(rule, true)).find(
    (node) => node.kind === "until" && node.strong && node.span.high === Infinity,
  );
  if (endless)
    throw new UnsupportedError({
      subject: `The part ${String(endless.source)}`,
      construct: "waits for something with no deadline, so only an endless run could break it",
      advice:
        "Give it a window, such as { seconds: 10 }, or use verify(), which takes such rules over listed values.",
    });
}

function directMonitor(atoms: AtomEncoder, root: Nnf): Monitor {
  const tableau = new SymbolicTableau(atoms, root);
  return { fails: tableau.isBroken, failsInSilence: tableau.failsInSilence(true) };
}

/** The rule fails once its negation has met all its obligations, for some choice of how to meet them. */
function negatedMonitor(atoms: AtomEncoder, { source, wanted }: Nnf): Monitor {
  const tableau = new SymbolicTableau(atoms, nnfOf(source, !wanted));
  const isUnbroken = atoms.state.soFar(not(tableau.isBroken));
  return {
    fails: and(isUnbroken, not(tableau.isPending)),
    failsInSilence: and(isUnbroken, not(tableau.failsInSilence(false))),
  };
}

const conjunctsOf = (node: Nnf): readonly Nnf[] =>
  node.kind === "all" ? node.parts.flatMap(conjunctsOf) : [node];

/** A rule is true of a run unless this monitor can fail on it. */
export function ruleMonitor(atoms: AtomEncoder, rule: Syntax): Monitor {
  // A direct monitor suits induction better, since it tells that the rule held on the ticks before.
  const parts = conjunctsOf(nnfOf(rule, true)).map((part) =>
    (isDeterministic(part) ? directMonitor : negatedMonitor)(atoms, part),
  );
  return {
    fails: anyOf(parts.map(({ fails }) => fails)),
    failsInSilence: anyOf(parts.map(({ failsInSilence }) => failsInSilence)),
  };
}

/** A run meets an assumption only if this monitor can avoid failing on it. */
export const assumptionMonitor = (atoms: AtomEncoder, assumption: Syntax): Monitor =>
  directMonitor(atoms, nnfOf(assumption, true));

/**
 * A deadline in seconds is taken to come, since time passes. But `verify` also counts the run in which every step is 0,
 * so where it could be given the same inputs, the two would disagree.
 */
export function requireTimeToPass(
  { claim, assumption, driver }: Problem<unknown>,
  inputs: readonly ProofInput[],
): void {
  const waits = (formula: Syntax) =>
    nodesOf(nnfOf(formula, true)).filter((node): node is Until => node.kind === "until" && node.strong);
  const mayStandStill =
    driver?.name !== "fixedStep" &&
    inputs.some(({ ref, values }) => ref.kind === "clock" && contains(values, 0));
  if (
    !mayStandStill ||
    !inputs.every(({ values }) => isListed(values)) ||
    (assumption && waits(assumption).length > 0)
  )
    return;
  const deadline = waits(claim).find(({ span }) => span.inSeconds);
  if (deadline)
    throw new UnsupportedError({
      subject: `The part ${String(deadline.source)}`,
      construct: "waits for ever on a run in which every step is 0",
      advice:
        "Give dt a domain such as number(0, 1), under which time is taken to pass, or use verify(), which finds such runs.",
    });
}
