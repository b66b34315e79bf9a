// Formulas with their negations pushed down to the facts, and how one tick unfolds them. The monitor and
// the verifier both take their meaning from here.
import type { Present, Truth } from "./present.js";
import type { Syntax } from "./syntax.js";
import { ageOf, ENDLESS, hasClosed, hasOpened, type Instant, isLastTick, type Span } from "./window.js";

export type Goal = Fact | Junction | Until;

interface Sourced {
  readonly source: Syntax;
  /** Whether the source has to be true, or false. */
  readonly wanted: boolean;
  /** Of the rules around it, outermost first. */
  readonly names: readonly string[];
}

export interface Fact extends Sourced {
  readonly kind: "fact";
  readonly index: number;
}

interface Junction extends Sourced {
  readonly kind: "all" | "any";
  readonly parts: readonly Goal[];
}

/**
 * If `strong`, `goal` is met on some tick in the window, and `hold` on each tick before. Otherwise it is the
 * dual: `goal` is met on every tick in the window, unless `hold` was on a tick before.
 */
export interface Until extends Sourced {
  readonly kind: "until";
  /** Its index in the list of all. */
  readonly id: number;
  readonly strong: boolean;
  readonly span: Span;
  readonly hold: Goal | undefined;
  readonly goal: Goal;
  /** An outermost `always`, which starts its goal anew on each tick. */
  readonly standing: boolean;
}

/** Adds the formula's facts to `present`, and its future operators to `untils`. */
export function goalOf(formula: Syntax, truth: boolean, present: Present, untils: Until[]): Goal {
  function visit(source: Syntax, wanted: boolean, names: readonly string[], isOutermost: boolean): Goal {
    const { operator, operands, span } = source;
    const common = { source, wanted, names };
    if (!source.looksAhead) return { kind: "fact", index: present.add(source), ...common };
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
    const standing = isOutermost && !strong && !hold && span === ENDLESS;
    const until: Until = { kind: "until", id: untils.length, strong, span, hold, goal, standing, ...common };
    untils.push(until);
    return until;
  }
  return visit(formula, truth, [], true);
}

/** Of two obligations of one `Until` whose windows have opened, whether that begun at `a` implies the other. */
export function isStricter({ strong, span }: Until, a: Instant, b: Instant): boolean {
  const lead = ageOf(span, a, b);
  return span.high === Infinity || (strong ? lead >= 0 : lead <= 0);
}

/** Unfolds goals on one tick, into some form of what is `Left` to do. */
export abstract class Unfolding<Left> {
  constructor(
    protected readonly untils: readonly Until[],
    protected readonly truths: readonly Truth[],
    protected readonly now: Instant,
  ) {}

  protected abstract met(): Left;
  /** `setAt` is the tick that set the obligation. */
  protected abstract broken(goal: Goal, setAt: number): Left;
  protected abstract both(a: Left, b: Left): Left;
  protected abstract either(a: Left, b: Left): Left;
  protected abstract postponed(until: Until, at: Instant, before: Left | undefined): Left;

  /** A goal that starts on this tick. */
  begin(goal: Goal, setAt: number): Left {
    if (goal.kind === "until") return this.carry(goal, this.now);
    if (goal.kind === "fact")
      return this.truths[goal.index] === !goal.wanted ? this.broken(goal, setAt) : this.met();
    const { kind, parts } = goal;
    let left = this.begin(parts[0]!, setAt);
    for (let index = 1; index < parts.length; index++) {
      const right = this.begin(parts[index]!, setAt);
      left = kind === "all" ? this.both(left, right) : this.either(left, right);
    }
    return left;
  }

  /** An obligation: an `Until` that began at `at`. `before` is the form that it had until this tick. */
  carry(until: Until, at: Instant, before?: Left): Left {
    const { now } = this;
    const { strong, span, hold, goal } = until;
    const setAt = until.standing ? now.tick : at.tick;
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
