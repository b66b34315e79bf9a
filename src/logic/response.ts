// A fast monitor for response rules, such as `always(implies(p, eventually(q, window)))`, where p and q have no
// future operator. Their obligations differ only in the tick on which they started, and the oldest ends first.
// So a queue of those starts replaces formula progression, and a tick costs the same whatever the window.
import type { Atom, Nnf, Until } from "./nnf.js";
import {
  append,
  dropFirst,
  dropSecond,
  type InstantQueue,
  NO_INSTANTS,
  only,
  second,
} from "./instant-queue.js";
import type { Truth } from "./atoms.js";
import { type Violation, violationOf } from "./progression.js";
import { ageOf, hasClosed, hasOpened, type Instant, isLastTick } from "./window.js";

/** On each tick, one of `alternatives` is true, or else `until` starts. */
export interface Response {
  readonly alternatives: readonly Atom[];
  readonly until: Until | undefined;
}

const optionsOf = (goal: Nnf): Nnf[] => (goal.kind === "any" ? goal.parts.flatMap(optionsOf) : [goal]);

/** The operand of an outermost `always` as a response rule, if it has that form. */
export function responseOf(goal: Nnf): Response | undefined {
  const options = optionsOf(goal);
  const alternatives = options.filter((option) => option.kind === "atom");
  const [until, ...others] = options.filter((option) => option.kind !== "atom");
  if (!until) return { alternatives, until };
  if (others.length > 0 || until.kind !== "until") return undefined;
  return until.source.operands.every((operand) => !operand.hasFuture) ? { alternatives, until } : undefined;
}

const isMet = ({ index, wanted }: Atom, truths: readonly Truth[]) => truths[index] !== !wanted;

export class ResponseMonitor {
  /** The oldest obligation that failed on the last tick. */
  violation: Violation | undefined;

  /** Unless `everyFailure` is set, it drops an obligation that can only fail after another has failed. */
  constructor(
    readonly response: Response,
    private readonly everyFailure: boolean,
  ) {}

  /**
   * The starts of the obligations that are open after a tick. This is `Expansion.carry`, applied to all of
   * them at once.
   */
  step(before: InstantQueue, truths: readonly Truth[], now: Instant): InstantQueue {
    const { alternatives, until } = this.response;
    this.violation = undefined;
    let hasAlternative = false;
    for (let index = 0; index < alternatives.length; index++)
      hasAlternative ||= isMet(alternatives[index]!, truths);
    if (!until) {
      if (!hasAlternative) this.blame(alternatives.at(-1)!, now);
      return before;
    }
    if (hasAlternative && before.size === 0) return before;

    const { strong, span, hold, goal } = until;
    let starts = before;
    for (; starts.first && hasClosed(span, starts.first, now); starts = dropFirst(starts))
      if (strong) this.blame(until, starts.first);
    if (!hasAlternative) starts = this.begin(until, starts, now);
    if (isMet(goal as Atom, truths) === strong && starts.first && hasOpened(span, starts.first, now)) {
      if (!strong) this.blame(goal, starts.first);
      if (hasOpened(span, starts.last!, now)) return NO_INSTANTS;
      while (hasOpened(span, starts.first!, now)) starts = dropFirst(starts);
    }
    if (starts.first && isLastTick(span, starts.first, now)) {
      if (strong) this.blame(until, starts.first);
      starts = dropFirst(starts);
    }
    if (hold && starts.first && isMet(hold as Atom, truths) !== strong) {
      if (strong) this.blame(hold, starts.first);
      return NO_INSTANTS;
    }
    // Obligations whose windows have opened and never close are equivalent, so one is enough.
    if (span.high === Infinity)
      while (starts.size > 1 && hasOpened(span, second(starts)!, now)) starts = dropSecond(starts);
    return starts;
  }

  private begin({ strong, span }: Until, starts: InstantQueue, now: Instant): InstantQueue {
    if (starts.last && ageOf(span, starts.last, now) === 0) return starts;
    if (span.low > 0 || starts.size === 0) return append(starts, now);
    if (span.high === Infinity) return starts;
    if (!strong) return only(now);
    return this.everyFailure ? append(starts, now) : starts;
  }

  private blame(goal: Nnf, at: Instant): void {
    this.violation ??= violationOf(goal, at.tick);
  }
}
