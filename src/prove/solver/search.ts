// Decides a transition system by several methods. Two threads run side by side: one for bounded checks and
// induction, and one for Spacer, which starts only if a first short induction fails.
import type { TransitionSystem } from "../smt/state.js";
import { type Expr, TRUE } from "../smt/term.js";
import { cpuSeconds } from "./cpu-timer.js";
import { Houdini } from "./houdini.js";
import { BoundedCheck, Induction, type Trace } from "./induction.js";
import { withoutSafeStates } from "./pruning.js";
import { type Assignment, Encoding, SolverSession } from "./session.js";
import { proveWithSpacer } from "./spacer.js";
import { type SolverHost, SolverThread } from "./thread.js";
import type { TimeBudget } from "./time-budget.js";
import type { SampleRun } from "./walk.js";

export interface SolverSearchOptions {
  readonly host: SolverHost;
  readonly inputs: readonly Expr[];
  readonly sampleRun: SampleRun;
  readonly isReal: (trace: Trace) => boolean;
  readonly onDepth?: (depth: number) => void;
  /** More work to race with the solver once the first induction has failed. If it gives true, the search ends. */
  readonly alongside?: (time: TimeBudget) => Promise<boolean>;
}

export interface SearchResult {
  readonly isProved: boolean;
  readonly trace: Trace | undefined;
  readonly depth: number;
  /** A state from which the induction failed. */
  readonly obstacle: Assignment | undefined;
}

/** The seconds of processor time that each method gets at first. They double on each round. */
const FIRST_SECONDS = 2;

/** Runs `work` with a thread of its own. Each call of `turn` gets new sessions, and a limit on its time. */
export async function withSolver<Result>(
  host: SolverHost,
  encoding: Encoding,
  time: TimeBudget,
  work: (turn: Turn) => Promise<Result>,
): Promise<Result> {
  const thread = SolverThread.acquire(host);
  try {
    return await work(async (seconds, method) => {
      await time.within(Infinity, ({ signal }) => thread.start(signal));
      try {
        return await time.withinEffort(seconds, ({ signal }) =>
          method(() => new SolverSession(thread, signal, encoding)),
        );
      } finally {
        thread.clear();
      }
    });
  } finally {
    thread.release();
  }
}

type Turn = <Result>(
  seconds: number,
  method: (open: () => SolverSession) => Promise<Result>,
) => Promise<Result | undefined>;

export class SolverSearch {
  private encoding: Encoding;
  private readonly bounded: BoundedCheck;
  /** For the other thread. */
  private readonly secondBounded: BoundedCheck;
  private readonly induction = new Induction();
  private isProved = false;
  /** Until it gives up, or finds that the property fails. */
  private spacerMayHelp = true;

  constructor(
    system: TransitionSystem,
    private readonly options: SolverSearchOptions,
  ) {
    this.encoding = new Encoding(system);
    this.bounded = new BoundedCheck(options.inputs, options.isReal);
    this.secondBounded = new BoundedCheck(options.inputs, options.isReal);
  }

  private get isSettled(): boolean {
    return this.isProved || this.result.trace !== undefined;
  }

  private get result(): SearchResult {
    const { bounded, secondBounded } = this;
    const [trace, depth] = [
      bounded.trace ?? secondBounded.trace,
      Math.max(bounded.depth, secondBounded.depth),
    ];
    return { isProved: this.isProved, trace, depth, obstacle: this.induction.obstacle };
  }

  async run(time: TimeBudget): Promise<SearchResult> {
    const { host, alongside } = this.options;
    const pruned = await withSolver(host, this.encoding, time, async (turn) => {
      await turn(FIRST_SECONDS, (open) => this.induct(open, 2));
      return this.isSettled ? undefined : turn(FIRST_SECONDS, (open) => withoutSafeStates(open()));
    });
    if (this.isSettled) return this.result;
    if (pruned) this.encoding = new Encoding(pruned);
    await time.within(Infinity, (race) => {
      const lanes = [
        withSolver(host, this.encoding, race, (turn) => this.runInduction(turn, race)),
        withSolver(host, this.encoding, race, async (turn) => {
          await turn(Infinity, (open) => this.askSpacer(open, TRUE));
          // Spacer mostly stops because it has found that the property fails, but it gives no trace.
          if (!this.isProved)
            await turn(Infinity, (open) => this.deepen(open(), Infinity, this.secondBounded));
          return this.isSettled;
        }),
        alongside?.(race),
      ];
      return Promise.all(lanes.map(async (lane) => (await lane) && race.end()));
    });
    return this.result;
  }

  /** Looks only for a run of at most this many ticks that fails. */
  async runBounded(time: TimeBudget, ticks: number): Promise<SearchResult> {
    await withSolver(this.options.host, this.encoding, time, (turn) =>
      turn(FIRST_SECONDS, (open) => this.deepen(open(), ticks)),
    );
    return this.result;
  }

  private async runInduction(turn: Turn, time: TimeBudget): Promise<boolean> {
    const { system } = this.encoding;
    // Bounds under each condition are costly, and often not needed, so the first guesses leave them out.
    const attempts = system.conditions.length > 0 ? [false, true] : [false];
    let houdini: Houdini | undefined;
    const goesOn = () => !this.isSettled && time.secondsLeft > 0;
    for (let seconds = FIRST_SECONDS; goesOn(); seconds *= 2) {
      const started = cpuSeconds();
      while (attempts.length > 0 && goesOn()) {
        houdini ??= new Houdini(system, this.options.sampleRun, attempts[0]!);
        const invariant: Expr | undefined = await turn(2 * seconds, (open) => houdini!.run(open()));
        if (!invariant) break;
        attempts.shift();
        houdini = undefined;
        this.induction.strengthen(invariant);
        await turn(seconds / 2, (open) => this.induct(open, 2));
        // Without timers or fractions, the other methods settle more than the costly guesses do.
        if (system.variables.every(({ current }) => current.sort !== "Real")) break;
      }
      if (goesOn()) await turn(seconds / 4, (open) => this.induct(open, Infinity));
      if (goesOn()) await turn(seconds / 2, (open) => this.deepen(open(), Infinity));
      if (goesOn() && this.spacerMayHelp)
        await turn(5 * seconds, (open) => this.askSpacer(open, this.induction.invariant));
      // Every method gave up by itself, and would again.
      if (cpuSeconds() - started < seconds / 4 && seconds > 2 * FIRST_SECONDS) break;
    }
    return this.isSettled;
  }

  private async askSpacer(open: () => SolverSession, known: Expr): Promise<void> {
    if (await proveWithSpacer(open, known)) this.isProved = true;
    else this.spacerMayHelp = false;
  }

  private async deepen(session: SolverSession, ticks: number, bounded = this.bounded): Promise<void> {
    while (bounded.depth < ticks && !bounded.trace) {
      await bounded.deepen(session);
      this.options.onDepth?.(bounded.depth);
    }
  }

  private async induct(open: () => SolverSession, maxHypotheses: number): Promise<void> {
    const [base, step] = [open(), open()];
    while (this.induction.hypotheses < maxHypotheses && !this.isSettled) {
      await this.deepen(base, this.induction.hypotheses + 1);
      if (!this.isSettled && (await this.induction.step(step))) this.isProved = true;
    }
  }
}
