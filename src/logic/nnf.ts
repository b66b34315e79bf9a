// Formulas in negation normal form (NNF), where negation applies only to atoms, and the expansion laws that
// split a formula into what this tick must satisfy and what is left for later. The monitor and the verifier
// share these laws.
import type { Atoms, Truth } from "./atoms.js";
import type { Syntax } from "./syntax.js";
import { ageOf, UNBOUNDED, hasClosed, hasOpened, type Instant, isLastTick, type Span } from "./window.js";

export type Nnf = Atom | Junction | Until;

interface NnfNode {
  readonly source: Syntax;
  /** Whether the source has to be true, or false. */
  readonly wanted: boolean;
  /** The names of the rules around it, outermost first. */
  readonly names: readonly string[];
}

export interface Atom extends NnfNode {
  readonly kind: "atom";
  readonly index: number;
}

interface Junction extends NnfNode {
  readonly kind: "all" | "any";
  readonly parts: readonly Nnf[];
}

/**
 * Every future operator. If `strong`, it is "until": `goal` is true on some tick in the window, and `hold` on
 * each tick before. Otherwise it is the dual, "release": `goal` is true on every tick in the window, unless
 * `hold` was true on an earlier tick.
 */
export interface Until extends NnfNode {
  readonly kind: "until";
  /** Its index in the list of all future operators. */
  readonly id: number;
  readonly strong: boolean;
  readonly span: Span;
  readonly hold: Nnf | undefined;
  readonly goal: Nnf;
  /** Such an `always` starts its operand again on each tick, so a failure is blamed on that tick. */
  readonly isOutermostAlways: boolean;
}

/**
 * Converts a formula, or its negation if `truth` is false. Adds its atoms to `atoms`, and its future operators
 * to `untils`.
 */
export function toNnf(formula: Syntax, truth: boolean, atoms: Atoms, untils: Until[]): Nnf {
  function visit(source: Syntax, wanted: boolean, names: readonly string[], isOutermost: boolean): Nnf {
    const { operator, operands, span } = source;
    const common = { source, wanted, names };
    if (!source.hasFuture) return { kind: "atom", index: atoms.add(source), ...common };
    if (operator === "rule") return visit(operands[0]!, wanted, [...names, source.name!], isOutermost);
    if (operator === "not") return visit(operands[0]!, !wanted, names, isOutermost);
    if (operator === "and" || operator === "or" || operator === "implies") {
      const parts = operands.map((f, index) =>
        visit(f, operator === "implies" && index === 0 ? !wanted : wanted, names, isOutermost),
      );
      return { kind: (operator === "and") === wanted ? "all" : "any", parts, ...common };
    }
    const hold = operator === "until" ? visit(operands[0]!, wanted, names, false) : undefined;
    const goal = visit(operands.at(-1)!, wanted, names, false);
    const strong = (operator !== "always") === wanted;
    const isOutermostAlways = isOutermost && !strong && !hold && span === UNBOUNDED;
    const until: Until = {
      kind: "until",
      id: untils.length,
      strong,
      span,
      hold,
      goal,
      isOutermostAlways,
      ...common,
    };
    untils.push(until);
    return until;
  }
  return visit(formula, truth, [], true);
}

/** Whether the obligation that began at `a` implies the one that began at `b`. Both windows must have opened. */
export function isStricter({ strong, span }: Until, a: Instant, b: Instant): boolean {
  const lead = ageOf(span, a, b);
  return span.high === Infinity || (strong ? lead >= 0 : lead <= 0);
}

/**
 * Applies the expansion laws for one tick. A subclass chooses the type `Left`, which represents what is left
 * for later ticks.
 */
export abstract class Expansion<Left> {
  constructor(
    protected readonly untils: readonly Until[],
    protected readonly truths: readonly Truth[],
    protected readonly now: Instant,
  ) {}

  protected abstract met(): Left;
  /** `setAt` is the tick that set the obligation. */
  protected abstract broken(goal: Nnf, setAt: number): Left;
  protected abstract both(a: Left, b: Left): Left;
  protected abstract either(a: Left, b: Left): Left;
  protected abstract postponed(until: Until, at: Instant, before: Left | undefined): Left;

  /** Expands a formula that starts on this tick. */
  begin(goal: Nnf, setAt: number): Left {
    if (goal.kind === "until") return this.carry(goal, this.now);
    if (goal.kind === "atom")
      return this.truths[goal.index] === !goal.wanted ? this.broken(goal, setAt) : this.met();
    const { kind, parts } = goal;
    let left = this.begin(parts[0]!, setAt);
    for (let index = 1; index < parts.length; index++) {
      const right = this.begin(parts[index]!, setAt);
      left = kind === "all" ? this.both(left, right) : this.either(left, right);
    }
    return left;
  }

  /**
   * Expands an obligation, which is an `Until` that began at `at`. `before` is its representation from the
   * previous tick.
   */
  carry(until: Until, at: Instant, before?: Left): Left {
    const { now } = this;
    const { strong, span, hold, goal } = until;
    const setAt = until.isOutermostAlways ? now.tick : at.tick;
    if (hasClosed(span, at, now)) return strong ? this.broken(until, setAt) : this.met();

    let rest: Left;
    if (isLastTick(span, at, now)) rest = strong ? this.broken(until, setAt) : this.met();
    else {
      rest = this.postponed(until, at, before);
      if (hold)
        rest = strong ? this.both(this.begin(hold, setAt), rest) : this.either(this.begin(hold, setAt), rest);
    }
    if (!hasOpened(span, at, now)) return rest;
    return strong ? this.either(this.begin(goal, setAt), rest) : this.both(this.begin(goal, setAt), rest);
  }
}

/**
 * Whether a formula is true once a run has ended for good. An `eventually` or `until` is then false, and an `always`
 * is true. A `next` has the value of its operand, in which an atom has the value `atomValue`: true for a rule, which
 * says nothing of a tick that never comes, and false for the negation of a rule.
 */
export function holdsInSilence(formula: Nnf, atomValue: boolean): boolean {
  if (formula.kind === "atom") return atomValue;
  if (formula.kind === "until")
    return formula.source.operator === "next" ? holdsInSilence(formula.goal, atomValue) : !formula.strong;
  return formula.parts[formula.kind === "all" ? "every" : "some"]((part) => holdsInSilence(part, atomValue));
}
