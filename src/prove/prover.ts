// The course of a proof: read the program, compare the model with it, try random runs, and ask the solver.
import { Syntax } from "../logic/syntax.js";
import { throwUsageError } from "../support/arguments.js";
import { RESTLESS_TICKS } from "../support/driver.js";
import type { Problem } from "../verify/model/problem.js";
import { unreachedWarnings, vacuityWarnings } from "../verify/report/warnings.js";
import { UnsupportedError } from "./javascript/executor.js";
import type { Reflection } from "./javascript/reflection.js";
import { ifDetermined, Lockstep } from "./runs/lockstep.js";
import { type FailingRun, Runner } from "./runs/runner.js";
import { Sampler } from "./runs/sampler.js";
import { not } from "./smt/boolean.js";
import { Valuation } from "./smt/evaluate.js";
import { FALSE, type Expr, TRUE } from "./smt/term.js";
import { constantsOf } from "./solver/candidates.js";
import { cpuSeconds } from "./solver/cpu-timer.js";
import { canLast, hasRunOf, type Trace } from "./solver/induction.js";
import { SolverSearch, type SolverSearchOptions, withSolver } from "./solver/search.js";
import { type Assignment, Encoding } from "./solver/session.js";
import type { SolverHost } from "./solver/thread.js";
import type { TimeBudget } from "./solver/time-budget.js";
import type { SampleRun } from "./solver/walk.js";
import { SymbolicModel, type Specification } from "./system/model.js";
import { slice } from "./system/slice.js";
import type { ArithmeticKind } from "./values/arithmetic.js";

/** What came of one arithmetic. */
export type ProofOutcome =
  | { readonly kind: "proved" }
  /** The claim or a lemma fails on this real run. */
  | { readonly kind: "fails"; readonly run: FailingRun }
  /** The model fails on a run where the real program does not. */
  | { readonly kind: "spurious"; readonly trace: Trace; readonly terms: readonly Expr[] }
  | { readonly kind: "unsettled"; readonly obstacle: Assignment | undefined };

export interface ProofContext {
  readonly problem: Problem<unknown>;
  readonly specification: Specification;
  readonly host: SolverHost;
  readonly reflection: Reflection;
  readonly onDepth: (depth: number) => void;
}

/** How many runs of how many ticks. */
type Batch = readonly [runs: number, ticks: number];

const COMPARED: Batch = [4, 12];
const SHORT: Batch = [30, 25];
const LONG: Batch[] = [
  [16, 1200],
  [100, 100],
  [8, 12_000],
  [100, 2500],
];

/** Beside the solver, a long run is followed by a pause this many times as long, to leave it most of the processor. */
const REST_PER_RUN = 5;

/** Induction cannot count to 100, so it first tries to show that far fewer quiet ticks come in a row. */
const QUIET_TICK_LIMITS = [8, 24];

/** A random run that fails is replaced by the solver's shortest, if that has at most this many ticks. */
const MAX_SHORTEST = 12;

/** In processor time. The interpreter's limit on steps mostly stops it long before. */
const MAX_READING_SECONDS = 8;

export const tooLargeToRead = () =>
  new UnsupportedError({
    subject: "The program",
    construct: "is too large to read",
    advice: "Shorten its arrays and loops, or prove a smaller part of it.",
  });

export class Prover {
  readonly model: SymbolicModel;
  readonly sampler: Sampler;
  /** Checks the claim and the lemmas together. */
  readonly runner: Runner;
  /** No run fails within this many ticks. */
  depth = 0;
  private readonly lockstep: Lockstep;

  /** Throws `UnsupportedError` if the program cannot be read. */
  constructor(
    private readonly context: ProofContext,
    arithmetic: ArithmeticKind,
    time: TimeBudget,
    /** Real runs count only if they fail in this arithmetic too. */
    private readonly isExactOnly: boolean,
  ) {
    const { problem, specification, reflection } = context;
    const started = cpuSeconds();
    const poll = () => {
      time.throwIfOver();
      if (cpuSeconds() - started > MAX_READING_SECONDS) throw tooLargeToRead();
    };
    const model = (this.model = new SymbolicModel(specification, arithmetic, reflection, poll));
    const numbers = constantsOf(slice(model, model.fails)).map((value) => value.toDouble());
    this.sampler = new Sampler(specification.inputs, numbers, model.executor.strings.known);
    const { claim, lemmas } = specification;
    const all = lemmas.length > 0 ? new Syntax("and", [claim, ...lemmas]) : claim;
    this.runner = new Runner({ ...problem, claim: all }, specification.inputs, this.sampler);
    this.lockstep = new Lockstep(model, this.runner);
    for (let run = 0; run < COMPARED[0]; run++)
      this.lockstep.run(
        this.sampler.ticks({ changeRate: run % 2 ? 0.4 : 1, isWild: run === 3 && arithmetic === "doubles" }),
        COMPARED[1],
      );
  }

  /** Whether the model has anything that exact arithmetic would not. */
  get rounds(): boolean {
    return slice(this.model, this.model.fails).terms.some(({ operator }) => operator === "nearest");
  }

  readonly counts = (run: FailingRun): boolean => !this.isExactOnly || this.lockstep.run(run.picks, Infinity);

  async decide(time: TimeBudget): Promise<ProofOutcome> {
    const sampled = await this.sample([SHORT], time);
    if (sampled) return { kind: "fails", run: await this.shortest(sampled, time) };
    const { model } = this;
    if (!(await this.mayBeRestless(time))) return this.search(not(model.fails), time);
    for (const limit of QUIET_TICK_LIMITS) {
      const outcome = await this.search(model.isFine(limit), time);
      const last = outcome.kind === "spurious" ? new Valuation(outcome.trace.at(-1)!) : undefined;
      if (!last || ifDetermined(() => last.isTrue(model.fails)) !== false) return outcome;
    }
    return this.search(model.isFine(RESTLESS_TICKS), time);
  }

  /** Most programs cannot ask for more than a few ticks at once in a row, whatever their state. */
  private async mayBeRestless(time: TimeBudget): Promise<boolean> {
    if (this.model.isQuiet === FALSE) return false;
    const encoding = new Encoding(slice(this.model, this.model.isQuiet));
    return (
      (await withSolver(this.context.host, encoding, time, (turn) =>
        turn(4, (open) => canLast(open(), 12)),
      )) ?? true
    );
  }

  private async search(property: Expr, time: TimeBudget): Promise<ProofOutcome> {
    let found: FailingRun | undefined;
    const system = slice(this.model, property);
    const { isProved, trace, depth, obstacle } = await new SolverSearch(system, {
      ...this.searchOptions,
      isReal: (each) => (found = this.replay(each) ?? found) !== undefined,
      onDepth: this.context.onDepth,
      alongside: async (race) =>
        (found = (await this.sample(LONG, race, REST_PER_RUN)) ?? found) !== undefined,
    }).run(time);
    this.depth = Math.max(this.depth, depth);
    if (found) return { kind: "fails", run: found };
    if (isProved) return { kind: "proved" };
    if (!trace) return { kind: "unsettled", obstacle };
    const last = new Valuation(trace.at(-1)!);
    const fault = this.model.faults.find(({ guard }) => ifDetermined(() => last.isTrue(guard)));
    if (fault?.limitation) throw new UnsupportedError(fault.limitation);
    return { kind: "spurious", trace, terms: system.terms };
  }

  /** Long random runs, for what the model leaves out: whole numbers beyond 2⁵³, and roundings that it could not pin down. */
  sampleLong(time: TimeBudget): Promise<FailingRun | undefined> {
    return this.sample(LONG.slice(0, 2), time);
  }

  /** After a proof: the lines that name modes that are never entered, and conditions that never occur. */
  async warnings(time: TimeBudget): Promise<string[]> {
    const never = async <Key>(conditions: ReadonlyMap<Key, Expr>) => {
      const keys: Key[] = [];
      for (const [key, condition] of conditions) if (await this.neverOccurs(condition, time)) keys.push(key);
      return keys;
    };
    const [modes, implications] = [
      await never(this.model.tick.probes.modes),
      await never(this.model.conditions),
    ];
    return [...unreachedWarnings(modes), ...vacuityWarnings(implications.map(String))];
  }

  /** Refuses an assumption under which anything could be proved. */
  async requireSomeRun(time: TimeBudget): Promise<void> {
    if (this.runner.hasRun) return;
    const { host, problem } = this.context;
    // Under onDemand() a run may end after any tick.
    const ticks = problem.driver?.name === "onDemand" ? 1 : 20;
    const encoding = new Encoding(slice(this.model, TRUE));
    if (
      (await withSolver(host, encoding, time, (turn) => turn(2, (open) => hasRunOf(open(), ticks)))) === false
    )
      throwUsageError(
        `${problem.where} got an assumption that no run meets, under which anything could be proved: weaken it, or list more inputs`,
      );
  }

  private get searchOptions(): SolverSearchOptions {
    const { host } = this.context;
    return {
      host,
      inputs: this.model.inputs.variablesOf(),
      sampleRun: () => this.sampleRun(),
      isReal: () => true,
    };
  }

  private *sampleRun(): ReturnType<SampleRun> {
    const ticks = this.sampler.ticks({ isWild: false });
    for (let count = 0; count < SHORT[1]; count++) yield this.model.inputs.assignmentFor(ticks.next().value);
  }

  private async neverOccurs(condition: Expr, time: TimeBudget): Promise<boolean> {
    if (condition === FALSE || this.lockstep.occurred.has(condition)) return condition === FALSE;
    if (time.secondsLeft === 0) return false;
    const search = new SolverSearch(slice(this.model, not(condition)), this.searchOptions);
    return (await time.withinEffort(1, (part) => search.run(part)))?.isProved ?? false;
  }

  private replay(trace: Trace): FailingRun | undefined {
    return this.runner.failureIn(trace.map((values) => this.model.inputs.picksFor(values)));
  }

  private async shortest(run: FailingRun, time: TimeBudget): Promise<FailingRun> {
    const ticks = Math.min(run.picks.length - 1, MAX_SHORTEST);
    if (ticks < 1) return run;
    let found: FailingRun | undefined;
    const isReal = (trace: Trace) => (found = this.replay(trace)) !== undefined;
    await new SolverSearch(slice(this.model, not(this.model.fails)), {
      ...this.searchOptions,
      isReal,
    }).runBounded(time, ticks);
    return found ?? run;
  }

  private async sample(
    batches: readonly Batch[],
    time: TimeBudget,
    rest = 0,
  ): Promise<FailingRun | undefined> {
    for (const [runs, ticks] of batches)
      for (let run = 0; run < runs && time.secondsLeft > 0; run++) {
        const changeRate = ticks > 1000 ? [0, 0, 0.002, 0.5][run % 4]! : undefined;
        const style = { changeRate, isWild: !this.isExactOnly && run >= runs / 2 };
        const started = performance.now();
        const failing = this.runner.failureIn(this.sampler.ticks(style), ticks);
        if (failing && this.counts(failing)) return failing;
        if (ticks > SHORT[1]) await time.pause((rest * (performance.now() - started)) / 1000);
      }
    return undefined;
  }
}
