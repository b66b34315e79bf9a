import type { Formula } from "../logic/formula.js";
import type { Nnf } from "../logic/nnf.js";
import type { Violation } from "../logic/progression.js";
import { predicateText, refuseInside, type Syntax, syntaxOf } from "../logic/syntax.js";
import { type MonitorState, TraceMonitor } from "../logic/trace-monitor.js";
import { refuseExtraArguments, throwInvalidArgument } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import { isObject, type Values } from "../support/values.js";
import { ReadOnceGuard, type StepReader, stepReaderFor } from "./check-input.js";
import { blameFor, blameLines } from "./report/blame.js";
import type { Blame } from "./report/results.js";
import { tableOf } from "./report/table.js";
import { UnknownFields } from "./report/unknown-fields.js";
import { firstTickWarnings, withWarnings } from "./report/warnings.js";

/** Where `check` finds the time, for windows in seconds. Give one of the two at most. */
export type CheckOptions<Tick> = {
  /** The field with the seconds since the previous tick. By default `"dt"`. */
  readonly clock?: (keyof Tick & string) | undefined;
  /** The field with the tick's timestamp: a `Date`, or milliseconds as `Date.now()` gives them. */
  readonly time?: (keyof Tick & string) | undefined;
};

/** What `check` found. `report` and `broken` are not enumerable, so that it equals `{ verdict, tick }`. */
export type Judgement = { readonly report: string } & (
  | { readonly verdict: "holds" | "pending" }
  | {
      readonly verdict: "fails";
      /** The first tick that makes the formula false, counted from 0. */
      readonly tick: number;
      readonly broken: Blame;
    }
);

type ItemOf<Ticks> = Ticks extends Iterable<infer Tick> | AsyncIterable<infer Tick> ? Tick : never;

/** How many of the last ticks a report shows. */
const SHOWN_TICKS = 16;

const NO_TICKS = "There are no ticks, so nothing was checked. An iterator gives its ticks only once.";

function holdsOfNoTicks(formula: Nnf): boolean {
  if (formula.kind === "atom") return false;
  if (formula.kind === "until") return !formula.strong;
  return formula.parts[formula.kind === "all" ? "every" : "some"](holdsOfNoTicks);
}

class Checker {
  private readonly monitor: TraceMonitor;
  private readonly fields: UnknownFields;
  private state: MonitorState;
  private count = 0;
  /** A ring of the last ticks. */
  private readonly recent: unknown[] = [];

  constructor(
    private readonly formula: Syntax,
    private readonly readStep: StepReader,
    private readonly guard: ReadOnceGuard,
  ) {
    this.monitor = new TraceMonitor(formula, false);
    this.fields = new UnknownFields([formula]);
    this.state = this.monitor.initial;
  }

  /** Returns true once later ticks cannot change the verdict. */
  take(tick: unknown): boolean {
    if (this.count === 0) this.guard.markRead();
    const dt = this.formula.needsClock ? this.readStep(tick, this.count) : 0;
    this.state = this.monitor.step(this.state, tick, dt);
    this.fields.observe(tick);
    this.recent[this.count++ % SHOWN_TICKS] = tick;
    return this.state.violation !== undefined || this.monitor.isDecided(this.state);
  }

  result(): Judgement {
    const { formula, monitor, state, count } = this;
    const rule = `Rule: ${formula.title}`;
    if (count === 0) {
      this.guard.requireFirstReading();
      return holdsOfNoTicks(monitor.root)
        ? judgement({ verdict: "holds" }, { report: `Holds.\n${rule}` }, [NO_TICKS])
        : judgement({ verdict: "pending" }, { report: `Pending: there are no ticks.\n${rule}` }, []);
    }
    const tick = count - 1;
    const misspelt = this.fields.warnings();
    if (state.violation)
      return judgement(
        { verdict: "fails", tick },
        this.explain(state.violation, `Fails on tick ${tick}.`, "Broken", "fails"),
        // A deadline is often missed because an event never came, and a log may leave absent events out.
        state.violation.goal.kind === "atom" ? misspelt : [],
      );

    const warnings = [...firstTickWarnings(formula), ...misspelt];
    const unmet = monitor.unmet(state);
    if (!unmet) return judgement({ verdict: "holds" }, { report: `Holds.\n${rule}` }, warnings);
    const { report } = this.explain(unmet, `Pending at the end, on tick ${tick}.`, "Still open");
    return judgement({ verdict: "pending" }, { report }, warnings);
  }

  private explain(violation: Violation, title: string, label: string, last?: string) {
    const { formula, recent } = this;
    const from = Math.max(0, this.count - SHOWN_TICKS);
    const ticks = recent.map((_, index) => recent[(from + index) % SHOWN_TICKS]);
    const broken = blameFor(violation, this.monitor.atoms, ticks.at(-1));
    const table = tableOf(ticks, { from, setAt: broken.setAt, last, ruleText: predicateText(formula) });
    return { broken, report: [title, ...blameLines(broken, formula, label), ...table].join("\n") };
  }
}

function judgement(enumerable: object, hidden: { report: string }, warnings: readonly string[]): Judgement {
  for (const [name, value] of Object.entries(withWarnings(hidden, warnings)))
    Object.defineProperty(enumerable, name, { value });
  return enumerable as Judgement;
}

function checkSync(formula: Syntax, ticks: Iterable<unknown>, readStep: StepReader): Judgement {
  const iterator = ticks[Symbol.iterator]();
  const checker = new Checker(formula, readStep, new ReadOnceGuard(ticks, iterator));
  for (const tick of { [Symbol.iterator]: () => iterator }) if (checker.take(tick)) break;
  return checker.result();
}

async function checkAsync(
  formula: Syntax,
  ticks: AsyncIterable<unknown>,
  readStep: StepReader,
): Promise<Judgement> {
  const iterator = ticks[Symbol.asyncIterator]();
  const checker = new Checker(formula, readStep, new ReadOnceGuard(ticks, iterator));
  for await (const tick of { [Symbol.asyncIterator]: () => iterator }) {
    // The chunks of a file would otherwise pass for ticks in which every field is undefined.
    if (tick instanceof Uint8Array)
      throwInvalidArgument("check()", "ticks, not bytes: pass ticksOf(program, recording)", tick);
    if (checker.take(tick)) break;
  }
  return checker.result();
}

/**
 * Evaluates a formula on a finite run, and reads no further than it must. For an async iterable, such as
 * `ticksOf(program, recording)`, it returns a promise.
 * @example check(always((t) => t.temperature > 0), readings).verdict; // "holds"
 */
export function check<Ticks extends Iterable<unknown> | AsyncIterable<unknown>>(
  formula: Formula<NoInfer<ItemOf<Ticks>>>,
  ticks: Ticks,
  options?: CheckOptions<NoInfer<ItemOf<Ticks>>>,
): Ticks extends Iterable<unknown> ? Judgement : Promise<Judgement>;
export function check(formula: unknown, ticks: unknown, options: Values = {}) {
  refuseExtraArguments("check()", arguments, 3);
  const syntax = syntaxOf("check()", formula);
  refuseInside("check()", syntax);
  requireOptions("check()", options, ["clock", "time"]);
  const readStep = stepReaderFor(options);
  if (
    !isObject(ticks) ||
    ticks instanceof Uint8Array ||
    !(Symbol.iterator in ticks || Symbol.asyncIterator in ticks)
  )
    throwInvalidArgument("check()", "an iterable of ticks, such as ticksOf(program, recording)", ticks);
  return Symbol.iterator in ticks
    ? checkSync(syntax, ticks as Iterable<unknown>, readStep)
    : checkAsync(syntax, ticks as AsyncIterable<unknown>, readStep);
}
