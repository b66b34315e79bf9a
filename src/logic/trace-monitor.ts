import { holdsInSilence, type Nnf, toNnf, type Until } from "./nnf.js";
import { type InstantQueue, NO_INSTANTS, throwTooManyObligations } from "./instant-queue.js";
import { type PastState, Atoms, type Truth } from "./atoms.js";
import {
  type Violation,
  violationOf,
  isOpen,
  obligationsIn,
  type Progressed,
  type Obligation,
  Progression,
  type Residual,
} from "./progression.js";
import { ResponseMonitor, responseOf } from "./response.js";
import { type Syntax, unnamed } from "./syntax.js";
import { closesIn, UNBOUNDED, following, type Instant, ORIGIN } from "./window.js";

/** All that a monitor remembers of a trace. It is immutable, so any state may be stepped again. */
export interface MonitorState {
  /** The time of the last tick, if there has been one. */
  readonly now: Instant | undefined;
  readonly past: PastState;
  /** For a response rule: when each open obligation started. */
  readonly starts: InstantQueue;
  /** For any other formula: the residuals that are still open. */
  readonly open: readonly Residual[];
  /** What failed on the last tick. */
  readonly violation: Violation | undefined;
}

/** A tick takes time in proportion to the number of open obligations. */
const MAX_OPEN = 5000;

const sizeOf = (residual: Residual): number =>
  residual.kind === "obligation" ? 1 : residual.parts.reduce((sum, part) => sum + sizeOf(part), 0);

/** The obligation that keeps a residual from being true, given which obligations are unmet. */
function unmetIn(residual: Residual, isUnmet: (obligation: Obligation) => boolean): Obligation | undefined {
  if (residual.kind === "obligation") return isUnmet(residual) ? residual : undefined;
  const each = residual.parts.map((part) => unmetIn(part, isUnmet));
  return residual.kind === "any" && each.includes(undefined) ? undefined : each.find(Boolean);
}

/** Evaluates a formula on a trace, one tick at a time. */
export class TraceMonitor {
  readonly atoms = new Atoms();
  readonly untils: Until[] = [];
  readonly root: Nnf;
  readonly initial: MonitorState;
  readonly responseMonitor: ResponseMonitor | undefined;
  /** The operand of an outermost `always`, if it is started separately on each tick. */
  private readonly repeated: Nnf | undefined;

  /** With `everyFailure`, an outermost `always` goes on after a failure. Otherwise only the first counts. */
  constructor(
    readonly formula: Syntax,
    everyFailure: boolean,
  ) {
    this.root = toNnf(formula, true, this.atoms, this.untils);
    const { operator, span } = unnamed(formula);
    const body = operator === "always" && span === UNBOUNDED ? (this.root as Until).goal : undefined;
    const response = body && responseOf(body);
    this.responseMonitor = response && new ResponseMonitor(response, everyFailure);
    // Otherwise the whole formula is one residual, in which a stricter obligation replaces a weaker one.
    this.repeated = everyFailure ? body : undefined;
    this.initial = {
      now: undefined,
      past: this.atoms.initialPast(),
      starts: NO_INSTANTS,
      open: [],
      violation: undefined,
    };
  }

  step(state: MonitorState, tick: unknown, dt: number): MonitorState {
    if (this.isDecided(state)) return state.violation ? { ...state, violation: undefined } : state;
    const now = state.now ? following(state.now, dt) : ORIGIN;
    return this.advance(state, this.atoms.evaluate(state.past, tick, now), this.atoms.truths, now);
  }

  /** The second half of a step, for atoms that have been evaluated. */
  advance(state: MonitorState, past: PastState, truths: readonly Truth[], now: Instant): MonitorState {
    const { responseMonitor } = this;
    if (responseMonitor) {
      const starts = responseMonitor.step(state.starts, truths, now);
      return { now, past, starts, open: state.open, violation: responseMonitor.violation };
    }

    const progression = new Progression(this.untils, truths, now);
    const outcomes: Progressed[] = state.open.map((residual) => progression.resume(residual));
    if (this.repeated || !state.now) outcomes.push(progression.start(this.repeated ?? this.root));
    // Only a residual that has changed can have come to equal another.
    const isKept = new Map<string, boolean>();
    outcomes.forEach((outcome, index) => {
      if (outcome !== state.open[index] && isOpen(outcome)) isKept.set(outcome.key, false);
    });
    const open: Residual[] = [];
    let size = 0;
    let violation: Violation | undefined;
    for (const outcome of outcomes) {
      if (outcome.kind === "violation") violation ??= outcome;
      if (!isOpen(outcome)) continue;
      const isRepeat = isKept.get(outcome.key);
      if (isRepeat) continue;
      if (isRepeat === false) isKept.set(outcome.key, true);
      open.push(outcome);
      size += sizeOf(outcome);
    }
    if (size > MAX_OPEN) throwTooManyObligations("5,000 obligations");
    return { now, past, starts: NO_INSTANTS, open, violation };
  }

  /** Whether no later tick can make it fail. */
  isDecided({ now, open }: MonitorState): boolean {
    return !this.responseMonitor && !this.repeated && now !== undefined && open.length === 0;
  }

  /**
   * An `eventually`, `until` or `next` that is still waiting, and that keeps the formula from being true if
   * the trace ends here.
   */
  unmet({ starts, open }: MonitorState, isUnmet = (until: Until) => until.strong): Violation | undefined {
    const until = this.responseMonitor?.response.until;
    if (until && starts.first && isUnmet(until)) return violationOf(until, starts.first.tick);
    const obligation = open
      .map((residual) => unmetIn(residual, ({ until }) => isUnmet(this.untils[until]!)))
      .find(Boolean);
    return obligation && violationOf(this.untils[obligation.until]!, obligation.at.tick);
  }

  /** The same for a run that ends because no further tick comes, where a `next` alone does not fail. */
  unmetInSilence(state: MonitorState): Violation | undefined {
    return this.unmet(state, (until) => !holdsInSilence(until, true));
  }

  /** The seconds until a window closes that may make the formula fail. */
  due(state: MonitorState): number {
    const { now, past, starts, open } = state;
    if (!now || this.isDecided(state)) return Infinity;
    const until = this.responseMonitor?.response.until;
    let soonest = until?.strong ? closesIn(until.span, starts.first, now) : Infinity;
    for (const obligation of open.flatMap(obligationsIn)) {
      const { strong, span } = this.untils[obligation.until]!;
      if (strong) soonest = Math.min(soonest, closesIn(span, obligation.at, now));
    }
    this.atoms.pastOperators.forEach(({ span }, index) => {
      soonest = Math.min(soonest, closesIn(span, past[index]!.first, now));
    });
    return soonest;
  }
}
