import { type Goal, goalOf, type Until } from "./goals.js";
import { type Marks, NO_MARKS, pileUp } from "./marks.js";
import { type Memory, Present, type Truth } from "./present.js";
import {
  type Breach,
  breachOf,
  isOpen,
  obligationsIn,
  type Outcome,
  type Owed,
  Progress,
  type Residue,
} from "./residue.js";
import { Responder, responseOf } from "./response.js";
import { type Syntax, unnamed } from "./syntax.js";
import { closesIn, ENDLESS, following, type Instant, ORIGIN } from "./window.js";

/** All that a formula keeps of a trace. It is a value, so any watch may be stepped again. */
export interface Watch {
  /** Of the last tick, if there has been one. */
  readonly now: Instant | undefined;
  readonly memory: Memory;
  /** The starts that are open, if the formula is a response. */
  readonly marks: Marks;
  /** What is left of each of them, if it is not. */
  readonly open: readonly Residue[];
  /** What failed on the last tick. */
  readonly breach: Breach | undefined;
}

/** A tick takes time in proportion to these. */
const MAX_OPEN = 5000;

const sizeOf = (residue: Residue): number =>
  residue.kind === "owed" ? 1 : residue.parts.reduce((sum, part) => sum + sizeOf(part), 0);

/** The obligation that keeps a residue from being true if the trace ends here. */
function unmetIn(residue: Residue, untils: readonly Until[]): Owed | undefined {
  if (residue.kind === "owed") return untils[residue.until]!.strong ? residue : undefined;
  const each = residue.parts.map((part) => unmetIn(part, untils));
  return residue.kind === "any" && each.includes(undefined) ? undefined : each.find(Boolean);
}

/** Judges a formula tick by tick. */
export class Watcher {
  readonly present = new Present();
  readonly untils: Until[] = [];
  readonly root: Goal;
  readonly initial: Watch;
  readonly responder: Responder | undefined;
  /** A goal that starts anew on each tick, in place of the root. */
  private readonly repeated: Goal | undefined;

  /** With `everyFailure`, an outermost `always` goes on after a failure. Otherwise only the first counts. */
  constructor(
    readonly formula: Syntax,
    everyFailure: boolean,
  ) {
    this.root = goalOf(formula, true, this.present, this.untils);
    const { operator, span } = unnamed(formula);
    const body = operator === "always" && span === ENDLESS ? (this.root as Until).goal : undefined;
    const response = body && responseOf(body);
    this.responder = response && new Responder(response, everyFailure);
    // As one residue, starts that imply others replace them.
    this.repeated = everyFailure ? body : undefined;
    this.initial = {
      now: undefined,
      memory: this.present.blank(),
      marks: NO_MARKS,
      open: [],
      breach: undefined,
    };
  }

  step(watch: Watch, tick: unknown, dt: number): Watch {
    if (this.isDecided(watch)) return watch.breach ? { ...watch, breach: undefined } : watch;
    const now = watch.now ? following(watch.now, dt) : ORIGIN;
    return this.judge(watch, this.present.sense(watch.memory, tick, now), this.present.truths, now);
  }

  /** The rest of a step, once the facts are known. */
  judge(watch: Watch, memory: Memory, truths: readonly Truth[], now: Instant): Watch {
    const { responder } = this;
    if (responder) {
      const marks = responder.step(watch.marks, truths, now);
      return { now, memory, marks, open: watch.open, breach: responder.breach };
    }

    const progress = new Progress(this.untils, truths, now);
    const outcomes: Outcome[] = watch.open.map((residue) => progress.resume(residue));
    if (this.repeated || !watch.now) outcomes.push(progress.start(this.repeated ?? this.root));
    // Only a residue that has changed can have come to equal another.
    const isKept = new Map<string, boolean>();
    outcomes.forEach((outcome, index) => {
      if (outcome !== watch.open[index] && isOpen(outcome)) isKept.set(outcome.key, false);
    });
    const open: Residue[] = [];
    let size = 0;
    let breach: Breach | undefined;
    for (const outcome of outcomes) {
      if (outcome.kind === "breach") breach ??= outcome;
      if (!isOpen(outcome)) continue;
      const isRepeat = isKept.get(outcome.key);
      if (isRepeat) continue;
      if (isRepeat === false) isKept.set(outcome.key, true);
      open.push(outcome);
      size += sizeOf(outcome);
    }
    if (size > MAX_OPEN) pileUp("5,000 obligations");
    return { now, memory, marks: NO_MARKS, open, breach };
  }

  /** Whether no later tick can make it fail. */
  isDecided({ now, open }: Watch): boolean {
    return !this.responder && !this.repeated && now !== undefined && open.length === 0;
  }

  /** An obligation that wants a witness, if the trace ends here. */
  unmet({ marks, open }: Watch): Breach | undefined {
    const until = this.responder?.response.until;
    if (until?.strong && marks.first) return breachOf(until, marks.first.tick);
    const owed = open.map((residue) => unmetIn(residue, this.untils)).find(Boolean);
    return owed && breachOf(this.untils[owed.until]!, owed.at.tick);
  }

  /** The seconds until a window closes that may make the formula fail. */
  due(watch: Watch): number {
    const { now, memory, marks, open } = watch;
    if (!now || this.isDecided(watch)) return Infinity;
    const until = this.responder?.response.until;
    let soonest = until?.strong ? closesIn(until.span, marks.first, now) : Infinity;
    for (const owed of open.flatMap(obligationsIn)) {
      const { strong, span } = this.untils[owed.until]!;
      if (strong) soonest = Math.min(soonest, closesIn(span, owed.at, now));
    }
    this.present.pasts.forEach(({ span }, index) => {
      soonest = Math.min(soonest, closesIn(span, memory[index]!.first, now));
    });
    return soonest;
  }
}
