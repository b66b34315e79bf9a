// Runs the real program on picked inputs. Every refutation comes from here.
import { TraceMonitor } from "../../logic/trace-monitor.js";
import { RESTLESS_TICKS } from "../../support/driver.js";
import { same } from "../../support/equality.js";
import { InputError } from "../../support/errors.js";
import type { Values } from "../../support/values.js";
import { quietAfter, UNTIL_DEADLINE } from "../../verify/model/driver.js";
import type { Problem } from "../../verify/model/problem.js";
import { hasFailed, Replayer, type Run } from "../../verify/replay/replay.js";
import type { Refutation } from "../../verify/report/results.js";
import { contains } from "../inputs/schema.js";
import { type ProofInput, pickedInputs, type Picks } from "../inputs/value-set.js";
import type { Sampler } from "./sampler.js";

/** A run that fails. */
export interface FailingRun {
  readonly picks: readonly Picks[];
  /** The inputs of those ticks, and of any quiet ticks after them that the program asks for. */
  readonly records: readonly Values[];
}

/** A run that has failed counts only if it can go on for this many ticks without breaking the assumption. */
const CONTINUATION = 100;
const CONTINUATION_SAMPLES = 60;

export class Runner {
  /** The ticks that have been run, as a measure of work. */
  tickCount = 0;
  private readonly replayer: Replayer;
  private readonly assumption: TraceMonitor | undefined;
  private readonly mayBeQuiet: boolean;
  private readonly records = new WeakMap<Picks, Values>();
  private readonly continuations: Picks[] = [];

  constructor(
    private readonly problem: Problem<unknown>,
    readonly inputs: readonly ProofInput[],
    sampler: Sampler,
  ) {
    this.replayer = new Replayer(problem);
    this.assumption = problem.assumption && new TraceMonitor(problem.assumption, false);
    this.mayBeQuiet = inputs.every(({ ref, values }) => !ref.optional || contains(values, undefined));
    const samples = sampler.ticks({ changeRate: 1, isWild: false });
    while (this.assumption && this.continuations.length < CONTINUATION_SAMPLES)
      this.continuations.push(samples.next().value);
  }

  get start(): Run {
    return this.replayer.start;
  }

  /** The run after one more tick, or `undefined` if a schema, the driver or the assumption rules that tick out. */
  extend(run: Run, picks: Picks): Run | undefined {
    const record = this.recordOf(picks);
    const { clock } = this.problem.system;
    if (
      clock !== undefined &&
      record[clock] === UNTIL_DEADLINE &&
      this.problem.driver &&
      run.maxStep === Infinity
    )
      return undefined;
    this.tickCount++;
    try {
      return this.replayer.extend(run, record);
    } catch (error) {
      const isRejected =
        error instanceof InputError &&
        this.inputs.some(({ ref, isFromSchema }) => isFromSchema && ref.name === error.input);
      if (isRejected) return undefined;
      throw error;
    }
  }

  /** Runs up to `limit` of these ticks, but for those that are ruled out, and stops at the first failure. */
  failureIn(ticks: Iterable<Picks>, limit = Infinity): FailingRun | undefined {
    const picks: Picks[] = [];
    let run = this.start;
    for (const tick of ticks) {
      if (limit-- <= 0) break;
      const longer = this.extend(run, tick);
      if (!longer) continue;
      picks.push(tick);
      run = longer;
      const end =
        hasFailed(run) || this.replayer.endsSilent(run)
          ? { run, records: [] }
          : this.failureAtRest(run, tick);
      if (!end) continue;
      const records = [...picks.map((each) => this.recordOf(each)), ...end.records];
      return this.canContinue(end.run, picks) ? { picks, records } : undefined;
    }
    return undefined;
  }

  /** The ticks without those that leave the program's state as it was. The last one stays. */
  withoutIdleTicks(picks: readonly Picks[]): Picks[] {
    let run = this.start;
    return picks.filter((tick, index) => {
      const { state } = run;
      run = this.extend(run, tick) ?? run;
      return index === picks.length - 1 || !same(state, run.state);
    });
  }

  refutationOf({ records }: FailingRun): Refutation<Values> | undefined {
    return this.replayer.finite(records);
  }

  /** Whether some run that meets the assumption is easy to find. */
  get hasRun(): boolean {
    return this.canContinue(this.start, []);
  }

  private recordOf(picks: Picks): Values {
    if (!this.records.has(picks)) this.records.set(picks, pickedInputs(this.inputs, picks));
    return this.records.get(picks)!;
  }

  /** Follows the ticks that the program asks for at once, with its inputs at rest, to see if they ever stop. */
  private failureAtRest(from: Run, last: Picks): { run: Run; records: Values[] } | undefined {
    if (from.maxStep > 0 || from.quietTicks > 0 || !this.mayBeQuiet) return undefined;
    const quiet = quietAfter(this.problem.system.inputs, this.recordOf(last));
    if (this.problem.system.clock !== undefined) quiet[this.problem.system.clock] = 0;
    let run: Run | undefined = from;
    for (let count = 1; count <= RESTLESS_TICKS && run?.maxStep === 0; count++) {
      run = this.replayer.extend(run, quiet);
      if (run && hasFailed(run)) return { run, records: Array.from({ length: count }, () => quiet) };
    }
    return undefined;
  }

  /** In the second half of the continuation, there must also be a tick on which the assumption waits for nothing. */
  private canContinue(from: Run, picks: readonly Picks[]): boolean {
    if (!this.assumption) return true;
    const choices = [...this.continuations, ...picks.slice(-5)];
    let [run, isMet]: [Run | undefined, boolean] = [from, false];
    for (let count = 0; count < CONTINUATION; count++) {
      if (run.thrown || this.replayer.mayEnd(run)) return true;
      const before: Run = run;
      run = undefined;
      for (let index = 0; index < choices.length && !run; index++)
        run = this.extend(before, choices[(count + index) % choices.length]!);
      if (!run) return false;
      isMet ||=
        count > CONTINUATION / 2 &&
        !this.assumption.unmet(run.assumed!, ({ strong, span }) => strong && span.high === Infinity);
    }
    return isMet;
  }
}
