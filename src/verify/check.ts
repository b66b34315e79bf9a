import { throwInvalidArgument } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import { InputError } from "../support/errors.js";
import { describe, isObject } from "../support/values.js";
import type { Formula } from "../logic/formula.js";
import type { Nnf } from "../logic/nnf.js";
import type { Violation } from "../logic/progression.js";
import { type Syntax, syntaxOf } from "../logic/syntax.js";
import { type MonitorState, TraceMonitor } from "../logic/trace-monitor.js";
import { blameFor, blameLines } from "./report/blame.js";
import type { Blame } from "./report/results.js";
import { tableOf } from "./report/table.js";

export interface CheckOptions<Tick> {
  /** The field with the seconds since the previous tick, for windows in seconds. By default `"dt"`. */
  readonly clock?: (keyof Tick & string) | undefined;
}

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

/** The ticks that a report shows. */
const KEPT = 16;

/** Whether a goal holds of no ticks at all. */
function needsNoTick(goal: Nnf): boolean {
  if (goal.kind === "atom" || goal.kind === "until") return goal.kind === "until" && !goal.strong;
  return goal.parts[goal.kind === "all" ? "every" : "some"](needsNoTick);
}

function withHidden(shown: object, hidden: object): Judgement {
  for (const [name, value] of Object.entries(hidden)) Object.defineProperty(shown, name, { value });
  return shown as Judgement;
}

class Checker {
  private readonly monitor: TraceMonitor;
  private state: MonitorState;
  private count = 0;
  private readonly recent: unknown[] = [];

  constructor(
    private readonly formula: Syntax,
    private readonly clock: string,
  ) {
    this.monitor = new TraceMonitor(formula, false);
    this.state = this.monitor.initial;
  }

  /** Gives true once later ticks can change nothing. */
  take(tick: unknown): boolean {
    const dt = this.formula.needsClock && this.count > 0 ? this.stepIn(tick) : 0;
    this.state = this.monitor.step(this.state, tick, dt);
    this.recent[this.count++ % KEPT] = tick;
    return this.state.violation !== undefined || this.monitor.isDecided(this.state);
  }

  result(): Judgement {
    const { formula, monitor, state, count } = this;
    const from = Math.max(0, count - KEPT);
    const ticks = this.recent.map((_, index) => this.recent[(from + index) % KEPT]);
    const explained = (violation: Violation, title: string, label: string, last?: string) => {
      const broken = blameFor(violation, monitor.atoms, ticks.at(-1));
      const table = tableOf(ticks, { from, setAt: broken.setAt, last });
      return { broken, report: [title, ...blameLines(broken, formula, label), ...table].join("\n") };
    };
    if (state.violation) {
      const tick = count - 1;
      return withHidden(
        { verdict: "fails", tick },
        explained(state.violation, `Fails on tick ${tick}.`, "Broken", "fails"),
      );
    }
    if (count === 0 && !needsNoTick(monitor.root))
      return withHidden(
        { verdict: "pending" },
        { report: `Pending: there are no ticks.\nRule: ${formula.title}` },
      );
    const unmet = monitor.unmet(state);
    if (!unmet) return withHidden({ verdict: "holds" }, { report: `Holds.\nRule: ${formula.title}` });
    const { report } = explained(unmet, `Pending at the end, on tick ${count - 1}.`, "Still open");
    return withHidden({ verdict: "pending" }, { report });
  }

  private stepIn(tick: unknown): number {
    const dt = isObject(tick) ? tick[this.clock] : undefined;
    if (typeof dt === "number" && dt >= 0 && dt < Infinity) return dt;
    const problem = `check() needs a clock for windows in seconds, but tick ${this.count} has ${describe(dt)} for '${this.clock}'`;
    throw dt === undefined
      ? new InputError("missing-input", this.clock, `${problem}: name the field with the option clock`)
      : new InputError("invalid-input", this.clock, `${problem}: pass a finite number of seconds, 0 or more`);
  }
}

/**
 * Judges a formula on a finite run, a tick at a time, and reads no further than it must. For an async
 * iterable, such as `ticksOf(program, recording)`, it gives a promise.
 * @example check(always((t) => t.temperature > 0), readings).verdict; // "holds"
 */
export function check<Ticks extends Iterable<unknown> | AsyncIterable<unknown>>(
  formula: Formula<NoInfer<ItemOf<Ticks>>>,
  ticks: Ticks,
  options?: CheckOptions<NoInfer<ItemOf<Ticks>>>,
): Ticks extends Iterable<unknown> ? Judgement : Promise<Judgement>;
export function check(formula: unknown, ticks: unknown, options: { clock?: unknown } = {}) {
  const syntax = syntaxOf("check()", formula);
  requireOptions("check()", options, ["clock"]);
  const { clock = "dt" } = options;
  if (typeof clock !== "string") throwInvalidArgument("check(), for clock,", "the name of a field", clock);
  if (
    !isObject(ticks) ||
    ticks instanceof Uint8Array ||
    !(Symbol.iterator in ticks || Symbol.asyncIterator in ticks)
  )
    throwInvalidArgument("check()", "an iterable of ticks, such as ticksOf(program, recording)", ticks);
  const checker = new Checker(syntax, clock);
  if (Symbol.iterator in ticks) {
    for (const tick of ticks as Iterable<unknown>) if (checker.take(tick)) break;
    return checker.result();
  }
  return (async () => {
    for await (const tick of ticks as AsyncIterable<unknown>) {
      // The chunks of a file would otherwise pass for ticks in which every field is undefined.
      if (tick instanceof Uint8Array)
        throwInvalidArgument("check()", "ticks, not bytes: pass ticksOf(program, recording)", tick);
      if (checker.take(tick)) break;
    }
    return checker.result();
  })();
}
