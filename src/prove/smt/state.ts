// Transition systems, and the variables that they keep from one tick to the next.
import { and, not } from "./boolean.js";
import { type ExprValue, FALSE, type Sort, type Expr, TRUE, variable } from "./term.js";

export class StateVariable {
  readonly current: Expr;
  /** Its value after the tick, in terms of the current state and the inputs. */
  next: Expr;

  constructor(
    sort: Sort,
    public initial: ExprValue,
    /** The states in which it means something, such as those in one mode. */
    readonly appliesWhen: Expr,
  ) {
    this.next = this.current = variable(sort);
  }
}

export class StateVariables {
  readonly all: StateVariable[] = [];
  /** True of every state. */
  readonly facts: Expr[] = [];
  /** The conditions that tell kinds of state apart, such as being in a mode. Invariants are guessed for each. */
  readonly conditions: Expr[] = [];
  private first: Expr | undefined;

  add(sort: Sort, initial: ExprValue, appliesWhen = TRUE): StateVariable {
    const added = new StateVariable(sort, initial, appliesWhen);
    this.all.push(added);
    return added;
  }

  /** A boolean that is false at first, and worth guessing invariants for. */
  addFlag(appliesWhen = TRUE): StateVariable {
    const flag = this.add("Bool", false, appliesWhen);
    this.conditions.push(and(appliesWhen, flag.current), and(appliesWhen, not(flag.current)));
    return flag;
  }

  get isFirstTick(): Expr {
    if (!this.first) {
      const flag = Object.assign(this.addFlag(), { initial: true, next: FALSE });
      this.first = flag.current;
    }
    return this.first;
  }

  /** Whether the condition has been true on every tick so far, this one included. */
  soFar(condition: Expr): Expr {
    if (condition === TRUE) return TRUE;
    const flag = Object.assign(this.addFlag(), { initial: true });
    return (flag.next = and(flag.current, condition));
  }
}

/** Its property is to be true on every tick of every run whose ticks all meet the constraint. */
export interface TransitionSystem {
  readonly variables: readonly StateVariable[];
  /** The other free terms, which take new values on each tick. */
  readonly locals: readonly Expr[];
  readonly constraint: Expr;
  /** The part of the constraint that random inputs may fail: the assumption. */
  readonly isAllowed: Expr;
  readonly property: Expr;
  /** All the terms of the program and its rules, without the rounding axioms. */
  readonly terms: readonly Expr[];
  readonly conditions: readonly Expr[];
}
