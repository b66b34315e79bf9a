// A formula as state variables that hold its open obligations, following the expansion laws in logic/nnf.ts.
// Where a formula can be met in several ways that later ticks decide, a free variable chooses one.
import { Atoms } from "../../logic/atoms.js";
import { holdsInSilence, type Nnf, toNnf, type Until } from "../../logic/nnf.js";
import type { Syntax } from "../../logic/syntax.js";
import { UNBOUNDED } from "../../logic/window.js";
import { UnsupportedError } from "../javascript/executor.js";
import { and, anyOf, not, or } from "../smt/boolean.js";
import { FALSE, type Expr, TRUE, variable } from "../smt/term.js";
import type { AtomEncoder } from "./atoms.js";
import { coveringPolicy, waitingPolicy, WindowTracker } from "./window.js";

export const nnfOf = (formula: Syntax, truth: boolean): Nnf => toNnf(formula, truth, new Atoms(), []);

function childrenOf(node: Nnf): readonly Nnf[] {
  if (node.kind === "atom") return [];
  return node.kind !== "until" ? node.parts : node.hold ? [node.hold, node.goal] : [node.goal];
}

export const nodesOf = (node: Nnf): Nnf[] => [node, ...childrenOf(node).flatMap(nodesOf)];

/** Whether its tableau needs no free variable, and has room for all the windows that can be open at once. */
export function isDeterministic(root: Nnf): boolean {
  return nodesOf(root).every((node) => {
    if (node.kind === "any") return node.parts.filter(({ kind }) => kind !== "atom").length <= 1;
    if (node.kind !== "until") return true;
    const { strong, span, hold, goal } = node;
    const isOneTick = !span.inSeconds && span.low === span.high;
    if (!strong)
      return (!hold || hold.kind === "atom") && (!span.inSeconds || coveringPolicy(span) !== "union");
    return (
      (goal.kind === "atom" || isOneTick) &&
      (waitingPolicy(span) !== "all" || (!span.inSeconds && span.high <= 16))
    );
  });
}

export class SymbolicTableau {
  /** This tick breaks an obligation. */
  isBroken = FALSE;
  /** Each future operator, with the condition that it leaves an obligation for later ticks. */
  private readonly pending: [Until, Expr][] = [];
  private readonly truths = new Map<Nnf, Expr>();

  constructor(
    private readonly atoms: AtomEncoder,
    root: Nnf,
  ) {
    // The real monitor evaluates every atom on every tick.
    for (const node of nodesOf(root)) {
      if (node.kind !== "atom") continue;
      const truth = atoms.truthOf(node.source);
      this.truths.set(node, node.wanted ? truth : not(truth));
    }
    this.require(root, atoms.state.isFirstTick, true);
  }

  get isPending(): Expr {
    return anyOf(this.pending.map(([, condition]) => condition));
  }

  /** An obligation is left that fails if no further tick comes. `atomValue` is as in `holdsInSilence`. */
  failsInSilence(atomValue: boolean): Expr {
    return anyOf(
      this.pending.filter(([until]) => !holdsInSilence(until, atomValue)).map(([, condition]) => condition),
    );
  }

  /** Starts a formula on the ticks where `starts`. `isOnce` says that there is at most one such tick. */
  private require(node: Nnf, starts: Expr, isOnce: boolean): void {
    if (node.kind === "atom") this.isBroken = or(this.isBroken, and(starts, not(this.truths.get(node)!)));
    else if (node.kind === "until") this.requireUntil(node, starts, isOnce);
    else if (node.kind === "all") for (const part of node.parts) this.require(part, starts, isOnce);
    else {
      const [first] = node.parts;
      if (node.source.operator === "implies" && first?.kind === "atom")
        this.atoms.noteCondition(node.source, not(this.truths.get(first)!));
      const parts = [...node.parts].sort((a, b) => Number(b.kind === "atom") - Number(a.kind === "atom"));
      const last = parts.pop()!;
      this.require(
        last,
        parts.reduce((unmet, part) => and(unmet, not(this.attempt(part, unmet, isOnce))), starts),
        isOnce,
      );
    }
  }

  /** Whether a formula that is optional on this tick is taken up. An atom is whenever it is true. */
  private attempt(node: Nnf, isWanted: Expr, isOnce: boolean): Expr {
    if (node.kind === "atom") return this.truths.get(node)!;
    const isChosen = variable("Bool");
    this.require(node, and(isWanted, isChosen), isOnce);
    return isChosen;
  }

  private requireUntil(node: Until, starts: Expr, isOnce: boolean): void {
    const { strong, span, hold, goal, source } = node;
    const { state, clock } = this.atoms;
    if (!strong && !hold && span === UNBOUNDED && starts === state.isFirstTick) {
      this.pending.push([node, TRUE]);
      return this.require(goal, TRUE, false);
    }
    const policy = isOnce ? "oldest" : strong ? waitingPolicy(span) : coveringPolicy(span);
    const windows = new WindowTracker(state, clock, span).track(starts, policy);
    if (!windows)
      throw new UnsupportedError({
        subject: `The part ${String(source)}`,
        construct: "can have too many windows open at once",
        advice: "Start its window at 0, or use verify().",
      });
    const live = windows.all.map(({ isActive, hasClosed }) => and(isActive, not(hasClosed)));
    const isOpen = anyOf(live.map((each, index) => and(each, windows.all[index]!.hasOpened)));
    let kept: Expr[];
    if (strong) {
      const isOneTick = !span.inSeconds && span.low === span.high;
      if (isOneTick) this.require(goal, isOpen, isOnce);
      const isMet = isOneTick ? TRUE : this.attempt(goal, isOpen, isOnce);
      const waiting = windows.all.map(({ isActive, hasOpened, hasClosed }) =>
        and(isActive, not(and(hasOpened, not(hasClosed), isMet))),
      );
      const isLate = windows.all.map(({ hasClosed, isLastTick }) => or(hasClosed, isLastTick));
      this.isBroken = or(this.isBroken, ...waiting.map((each, index) => and(each, isLate[index]!)));
      kept = waiting.map((each, index) => and(each, not(isLate[index]!)));
      if (hold) this.require(hold, anyOf(kept), false);
    } else {
      this.require(goal, isOpen, isOnce && !span.inSeconds && span.low === span.high);
      const going = live.map((each, index) => and(each, not(windows.all[index]!.isLastTick)));
      const isReleased = hold ? this.attempt(hold, anyOf(going), isOnce) : FALSE;
      kept = going.map((each) => and(each, not(isReleased)));
    }
    this.atoms.overflows.push([windows.keep(kept), source]);
    this.pending.push([node, anyOf(kept)]);
  }
}
