// Limits on the time that a piece of work may take.
import { afterCpuSeconds } from "./cpu-timer.js";
import { Interrupted } from "./thread.js";

/** `setTimeout` takes anything longer for 1. */
const MAX_DELAY = 2 ** 31 - 1;

/** A signal that aborts after `seconds`, when its parent does, or when `end` is called. */
export class TimeBudget {
  private readonly controller = new AbortController();
  private readonly deadline: number;
  private readonly timer: ReturnType<typeof setTimeout>;

  constructor(
    seconds: number,
    private readonly parent?: AbortSignal,
  ) {
    this.deadline = performance.now() + seconds * 1000;
    this.timer = setTimeout(this.end, Math.min(seconds * 1000, MAX_DELAY));
    parent?.addEventListener("abort", this.end);
    if (parent?.aborted) this.end();
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  get secondsLeft(): number {
    return this.signal.aborted ? 0 : Math.max(0, this.deadline - performance.now()) / 1000;
  }

  readonly end = (): void => {
    clearTimeout(this.timer);
    this.parent?.removeEventListener("abort", this.end);
    this.controller.abort();
  };

  /** For work that does not let the timer run. */
  readonly throwIfOver = (): void => {
    if (this.secondsLeft === 0) throw new Interrupted();
  };

  /** Lets other work run for a while. It ends early if this budget does. */
  async pause(seconds: number): Promise<void> {
    await this.within(
      seconds,
      ({ signal }) =>
        new Promise((resolve) =>
          signal.aborted ? resolve(undefined) : signal.addEventListener("abort", resolve),
        ),
    );
  }

  /** Runs `work` in a part of this budget. The result is `undefined` if that time runs out. */
  async within<Result>(
    seconds: number,
    work: (budget: TimeBudget) => Promise<Result>,
  ): Promise<Result | undefined> {
    const budget = new TimeBudget(Math.min(seconds, this.secondsLeft), this.signal);
    try {
      return await work(budget);
    } catch (error) {
      if (error instanceof Interrupted) return undefined;
      throw error;
    } finally {
      budget.end();
    }
  }

  /** The same, for seconds of processor time. */
  withinEffort<Result>(
    seconds: number,
    work: (budget: TimeBudget) => Promise<Result>,
  ): Promise<Result | undefined> {
    return this.within(Infinity, (budget) => work(budget).finally(afterCpuSeconds(seconds, budget.end)));
  }
}
