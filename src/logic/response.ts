// The commonest rules: `always(implies(p, eventually(q, window)))` and its kin, where p and q do not look
// ahead. Their obligations differ only in age and end oldest first, so a queue holds them, and a tick costs
// the same whatever the window.
import type { Fact, Goal, Until } from "./goals.js";
import { append, dropFirst, dropSecond, type Marks, NO_MARKS, only, second } from "./marks.js";
import type { Truth } from "./present.js";
import { type Breach, breachOf } from "./residue.js";
import { ageOf, hasClosed, hasOpened, type Instant, isLastTick } from "./window.js";

/** On each tick, one of `excuses` is met, or else `until` begins. */
export interface Response {
  readonly excuses: readonly Fact[];
  readonly until: Until | undefined;
}

const optionsOf = (goal: Goal): Goal[] => (goal.kind === "any" ? goal.parts.flatMap(optionsOf) : [goal]);

/** The goal of an outermost `always`, if it has that form. */
export function responseOf(goal: Goal): Response | undefined {
  const options = optionsOf(goal);
  const excuses = options.filter((option) => option.kind === "fact");
  const [until, ...others] = options.filter((option) => option.kind !== "fact");
  if (!until) return { excuses, until };
  if (others.length > 0 || until.kind !== "until") return undefined;
  return until.source.operands.every((operand) => !operand.looksAhead) ? { excuses, until } : undefined;
}

const isMet = ({ index, wanted }: Fact, truths: readonly Truth[]) => truths[index] !== !wanted;

export class Responder {
  /** The oldest start that failed on the last tick. */
  breach: Breach | undefined;

  /** Unless `everyFailure` is wanted, a start that can only fail after another is not kept. */
  constructor(
    readonly response: Response,
    private readonly everyFailure: boolean,
  ) {}

  /** The starts that are still open after a tick. This is `Unfolding.carry`, for all of them at once. */
  step(before: Marks, truths: readonly Truth[], now: Instant): Marks {
    const { excuses, until } = this.response;
    this.breach = undefined;
    let isExcused = false;
    for (let index = 0; index < excuses.length; index++) isExcused ||= isMet(excuses[index]!, truths);
    if (!until) {
      if (!isExcused) this.blame(excuses.at(-1)!, now);
      return before;
    }
    if (isExcused && before.size === 0) return before;

    const { strong, span, hold, goal } = until;
    let marks = before;
    for (; marks.first && hasClosed(span, marks.first, now); marks = dropFirst(marks))
      if (strong) this.blame(until, marks.first);
    if (!isExcused) marks = this.begin(until, marks, now);
    if (isMet(goal as Fact, truths) === strong && marks.first && hasOpened(span, marks.first, now)) {
      if (!strong) this.blame(goal, marks.first);
      if (hasOpened(span, marks.last!, now)) return NO_MARKS;
      while (hasOpened(span, marks.first!, now)) marks = dropFirst(marks);
    }
    if (marks.first && isLastTick(span, marks.first, now)) {
      if (strong) this.blame(until, marks.first);
      marks = dropFirst(marks);
    }
    if (hold && marks.first && isMet(hold as Fact, truths) !== strong) {
      if (strong) this.blame(hold, marks.first);
      return NO_MARKS;
    }
    // Windows that are open and never close are all alike.
    if (span.high === Infinity)
      while (marks.size > 1 && hasOpened(span, second(marks)!, now)) marks = dropSecond(marks);
    return marks;
  }

  private begin({ strong, span }: Until, marks: Marks, now: Instant): Marks {
    if (marks.last && ageOf(span, marks.last, now) === 0) return marks;
    if (span.low > 0 || marks.size === 0) return append(marks, now);
    if (span.high === Infinity) return marks;
    if (!strong) return only(now);
    return this.everyFailure ? append(marks, now) : marks;
  }

  private blame(goal: Goal, at: Instant): void {
    this.breach ??= breachOf(goal, at.tick);
  }
}
