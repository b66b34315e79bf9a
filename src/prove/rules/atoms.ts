// The parts of a formula that have no future operator, as terms.
import { asSince } from "../../logic/past.js";
import type { Syntax } from "../../logic/syntax.js";
import { and, anyOf, not, or } from "../smt/boolean.js";
import type { StateVariables } from "../smt/state.js";
import { type Expr, TRUE } from "../smt/term.js";
import { type WindowClock, coveringPolicy, WindowTracker } from "./window.js";

/** Gives the truth of a predicate, which the real monitor calls only if `isCalled`. */
export type PredicateEncoder = (predicate: Syntax, isCalled: Expr) => Expr;

export class AtomEncoder {
  /** Conditions under which an operator has more windows open than there are variables for. */
  readonly overflows: [condition: Expr, operator: Syntax][] = [];
  /** The condition of each `implies`, where it is evaluated. */
  readonly conditions = new Map<Syntax, Expr>();
  private readonly pastTruths = new Map<Syntax, Expr>();

  constructor(
    readonly state: StateVariables,
    readonly clock: WindowClock,
    private readonly encodePredicate: PredicateEncoder,
  ) {}

  truthOf(formula: Syntax, isEvaluated = TRUE): Expr {
    const { operator, operands } = formula;
    const [a, b] = operands as [Syntax, Syntax];
    switch (operator) {
      case "predicate":
      case "inside":
        return this.encodePredicate(formula, isEvaluated);
      case "rule":
        return this.truthOf(a, isEvaluated);
      case "not":
        return not(this.truthOf(a, isEvaluated));
      case "implies": {
        const condition = this.truthOf(a, isEvaluated);
        this.noteCondition(formula, and(isEvaluated, condition));
        return or(not(condition), this.truthOf(b, and(isEvaluated, condition)));
      }
      case "and":
        return operands.reduce((all, part) => and(all, this.truthOf(part, and(isEvaluated, all))), TRUE);
      case "or":
        return not(
          operands.reduce((none, part) => and(none, not(this.truthOf(part, and(isEvaluated, none)))), TRUE),
        );
      default:
        if (!this.pastTruths.has(formula)) this.pastTruths.set(formula, this.pastTruthOf(formula));
        return this.pastTruths.get(formula)!;
    }
  }

  noteCondition(implication: Syntax, occurs: Expr): void {
    const before = this.conditions.get(implication);
    this.conditions.set(implication, before ? or(before, occurs) : occurs);
  }

  /** Every past operator is a `since`: a window begins on each tick on which its goal is true. */
  private pastTruthOf(formula: Syntax): Expr {
    const { hold, goal, dual } = asSince(formula);
    const holds = hold ? this.truthOf(hold) : TRUE;
    const starts = dual ? not(this.truthOf(goal)) : this.truthOf(goal);
    const windows = new WindowTracker(this.state, this.clock, formula.span).track(
      starts,
      coveringPolicy(formula.span),
    )!;
    const live = windows.all.map(({ isActive, hasClosed }, index) =>
      and(isActive, not(hasClosed), index > 0 ? holds : TRUE),
    );
    this.overflows.push([
      windows.keep(live.map((each, index) => and(each, not(windows.all[index]!.isLastTick)))),
      formula,
    ]);
    const truth = anyOf(live.map((each, index) => and(each, windows.all[index]!.hasOpened)));
    return dual ? not(truth) : truth;
  }
}
