// What `falsify` does with one random run.
import { RESTLESS_TICKS } from "../support/driver.js";
import type { Values } from "../support/values.js";
import { quietAfter, UNTIL_DEADLINE } from "./model/driver.js";
import type { Problem } from "./model/problem.js";
import { hasFailed, Replayer, type Run } from "./replay/replay.js";

/** A record of inputs, for how many ticks it is held, and whether `onDemand()` sleeps until each deadline. */
export type Stretch = readonly [inputs: Values, ticks: number, sleeps?: boolean];

/** How many ticks a run that has failed must be able to go on for, without breaking the assumption. */
const CONTINUATION = 100;

export interface RandomRunOptions {
  readonly maxTicks: number;
  /** Records with which to continue a run that has failed. There are some only under an assumption. */
  readonly continuations: readonly Values[] | undefined;
  /** Whether a tick can have no event at all. */
  readonly mayBeQuiet: boolean;
  readonly onTick: (tick: Values) => void;
}

export class RandomRunner {
  readonly replayer: Replayer;

  constructor(
    private readonly problem: Problem<unknown>,
    private readonly options: RandomRunOptions,
  ) {
    this.replayer = new Replayer(problem);
  }

  /**
   * Returns the inputs of the ticks that ran, and whether they are a counterexample. A tick that would break the
   * assumption is left out, since few random runs would get far otherwise.
   */
  run(stretches: readonly Stretch[]): { inputs: Values[]; fails: boolean } {
    const { replayer, options } = this;
    const { clock } = this.problem.system;
    const inputs: Values[] = [];
    let run = replayer.start;
    for (const [given, ticks, sleeps] of stretches)
      for (let count = 0; count < ticks && inputs.length < options.maxTicks; count++) {
        const isSleep = sleeps && clock !== undefined && run.maxStep < Infinity;
        const record = isSleep ? { ...given, [clock]: UNTIL_DEADLINE } : given;
        const longer = replayer.extend(run, record);
        if (!longer) break;
        inputs.push(record);
        run = longer;
        if (!run.thrown) options.onTick(run.tick!);
        if (hasFailed(run)) return { inputs, fails: this.canContinue(run) };
        if (replayer.endsSilent(run)) return { inputs, fails: true };
        const quiet = this.quietTicksToFailure(run, record);
        if (quiet) return { inputs: [...inputs, ...quiet], fails: true };
      }
    return { inputs, fails: false };
  }

  /** Random inputs seldom rest for long, so the ticks that the program asks for at once are tried apart. */
  private quietTicksToFailure(from: Run, last: Values): Values[] | undefined {
    if (from.maxStep > 0 || from.quietTicks > 0 || !this.options.mayBeQuiet) return undefined;
    const quiet = quietAfter(this.problem.system.inputs, last);
    let run: Run | undefined = from;
    for (let count = 1; count <= RESTLESS_TICKS && run?.maxStep === 0; count++) {
      run = this.replayer.extend(run, quiet);
      if (run && hasFailed(run))
        return this.canContinue(run) ? Array.from({ length: count }, () => quiet) : undefined;
    }
    return undefined;
  }

  private canContinue(from: Run): boolean {
    const { continuations } = this.options;
    if (!continuations) return true;
    let run: Run | undefined = from;
    for (let count = 0; count < CONTINUATION && !run.thrown && !this.replayer.mayEnd(run); count++) {
      const before: Run = run;
      run = undefined;
      for (let index = 0; index < continuations.length && !run; index++)
        run = this.replayer.extend(before, continuations[(count + index) % continuations.length]!);
      if (!run) return false;
    }
    return true;
  }
}
