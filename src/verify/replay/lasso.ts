// Evaluates a formula on a lasso, which is a run that ends in a loop, straight from the definition. It confirms
// what the Büchi automaton found, and says which part is to blame.
import type { Nnf, Until } from "../../logic/nnf.js";
import { type Violation, violationOf } from "../../logic/progression.js";
import { UNBOUNDED, following, hasClosed, hasOpened, ORIGIN } from "../../logic/window.js";

/** Whether an `Until` is true, and the operand and tick that decided it, if one did. */
interface Decision {
  readonly isMet: boolean;
  readonly by?: Nnf;
  readonly tick: number;
}

export class Lasso {
  private readonly decisions = new Map<Until, (Decision | undefined)[]>();
  private readonly isTimeless: boolean;

  /**
   * `truths` and `steps` have the atoms and the `dt` of each tick. The last tick is followed by the tick
   * `loop`.
   */
  constructor(
    private readonly truths: readonly (readonly boolean[])[],
    private readonly steps: readonly number[],
    private readonly loop: number,
  ) {
    this.isTimeless = steps.slice(loop).every((dt) => dt === 0);
  }

  meets(goal: Nnf, tick: number): boolean {
    if (goal.kind === "atom") return this.truths[tick]![goal.index] === goal.wanted;
    if (goal.kind === "until") return this.decide(goal, tick).isMet;
    return goal.parts[goal.kind === "all" ? "every" : "some"]((part) => this.meets(part, tick));
  }

  /** The part of a false formula that is to blame, and the tick on which that part is evaluated. */
  blame(goal: Nnf, tick: number, setAt: number): [Violation, number] {
    if (goal.kind === "atom") return [violationOf(goal, setAt), tick];
    if (goal.kind !== "until") {
      const part =
        goal.kind === "all" ? goal.parts.find((part) => !this.meets(part, tick)) : goal.parts.at(-1);
      return this.blame(part!, tick, setAt);
    }
    const { by, tick: then } = this.decide(goal, tick);
    return by ? this.blame(by, then, goal.isOutermostAlways ? then : tick) : [violationOf(goal, tick), tick];
  }

  private decide(until: Until, from: number): Decision {
    const { strong, span, hold, goal } = until;
    if (!this.decisions.has(until))
      this.decisions.set(
        until,
        Array.from(this.steps, () => undefined),
      );
    const known = this.decisions.get(until)!;
    const passed: number[] = [];
    let [tick, now, repeated] = [from, ORIGIN, 0];
    let decision = known[from];
    while (!decision) {
      const isOpen = hasOpened(span, ORIGIN, now);
      // A whole lap in which nothing changes is the same as all later laps.
      const isSteady = tick >= this.loop && (isOpen || (span.inSeconds && this.isTimeless));
      if (hasClosed(span, ORIGIN, now) || (isSteady && repeated++ > this.steps.length - this.loop))
        decision = { isMet: !strong, tick };
      else if (isOpen && this.meets(goal, tick) === strong) decision = { isMet: strong, by: goal, tick };
      else if (hold && this.meets(hold, tick) !== strong) decision = { isMet: !strong, by: hold, tick };
      else {
        if (span === UNBOUNDED) passed.push(tick);
        tick = tick + 1 < this.steps.length ? tick + 1 : this.loop;
        now = following(now, this.steps[tick]!);
        // With no window, it comes out the same from each tick that it passes.
        if (span === UNBOUNDED) decision = known[tick];
      }
    }
    for (const each of passed) known[each] = decision;
    return (known[from] = decision);
  }
}
