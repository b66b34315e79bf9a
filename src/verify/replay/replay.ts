// Runs the real program under its driver, with no state made canonical. Every counterexample is confirmed here.
import { evaluateOnInputs } from "../../logic/three-valued.js";
import { type MonitorState, TraceMonitor } from "../../logic/trace-monitor.js";
import { following, ORIGIN } from "../../logic/window.js";
import { initialValues } from "../../runtime/lowering/cells.js";
import { RESTLESS_TICKS } from "../../support/driver.js";
import type { Values } from "../../support/values.js";
import { isQuiet } from "../model/driver.js";
import { Inconclusive } from "../model/inconclusive.js";
import type { Problem } from "../model/problem.js";
import type { ProgramState } from "../model/system.js";
import { blameFor } from "../report/blame.js";
import { type Failure, refutationOf } from "../report/refutation.js";
import type { Refutation } from "../report/results.js";
import { violationOnLoop } from "./loop.js";

/** The program and its driver after some ticks. */
interface Execution {
  readonly state: ProgramState;
  /** The last tick. If it threw, it has only its inputs. */
  readonly tick: Values | undefined;
  readonly dt: number;
  /** The longest step that the driver allows next. */
  readonly maxStep: number;
  /** How many of the last ticks the program asked for at once, with no event and no changed input. */
  readonly quietTicks: number;
  readonly thrown?: { readonly error: unknown };
}

/** An execution, with the states of the monitors of the claim and the assumption. */
export interface Run extends Execution {
  readonly claimed: MonitorState;
  readonly assumed: MonitorState | undefined;
}

/** The laps of a loop that are run, to see that they repeat. */
const LAPS = 3;

export const hasFailed = ({ thrown, claimed, quietTicks }: Run) =>
  thrown !== undefined || claimed.violation !== undefined || quietTicks >= RESTLESS_TICKS;

/**
 * In the records that it takes, the clock has the step that is wanted, and the driver may shorten it. Its methods
 * throw `Inconclusive` if the program changes an input in place.
 */
export class Replayer {
  readonly start: Run;
  private readonly claim: TraceMonitor;
  private readonly assumption: TraceMonitor | undefined;

  constructor(private readonly problem: Problem<unknown>) {
    this.claim = new TraceMonitor(problem.claim, false);
    this.assumption = problem.assumption && new TraceMonitor(problem.assumption, false);
    this.start = {
      state: initialValues(problem.system.cells),
      tick: undefined,
      dt: 0,
      maxStep: problem.driver ? 0 : Infinity,
      quietTicks: 0,
      claimed: this.claim.initial,
      assumed: this.assumption?.initial,
    };
  }

  /** The run after one more tick, or `undefined` if that tick breaks the assumption. */
  extend(run: Run, inputs: Values): Run | undefined {
    const { state, tick, dt, maxStep, quietTicks, thrown } = this.execute(run, inputs);
    if (thrown) return this.isRuledOut(run, tick!, dt) ? undefined : { ...run, tick, thrown };
    const assumed = this.assumption?.step(run.assumed!, tick, dt);
    if (assumed?.violation) return undefined;
    const claimed = run.claimed.violation ? run.claimed : this.claim.step(run.claimed, tick, dt);
    return { state, tick, dt, maxStep, quietTicks, claimed, assumed };
  }

  /** Whether the driver may give no more ticks, and the assumption allows that. */
  mayEnd({ maxStep, assumed }: Run): boolean {
    const isIdle = this.problem.driver?.name === "onDemand" && maxStep === Infinity;
    return isIdle && !(assumed && this.assumption!.unmetInSilence(assumed));
  }

  /** Whether the run may end here while the claim is still waiting for something. */
  endsSilent(run: Run): boolean {
    return this.mayEnd(run) && this.claim.unmetInSilence(run.claimed) !== undefined;
  }

  /** Runs these inputs up to the first tick that fails. If none does, the run may still fail by ending. */
  finite(inputs: readonly Values[]): Refutation<Values> | undefined {
    const ticks: Values[] = [];
    let run: Run | undefined = this.start;
    for (const record of inputs) {
      run = this.extend(run, record);
      if (!run) return undefined;
      ticks.push(run.tick!);
      if (hasFailed(run)) break;
    }
    const failure = this.failureOf(run);
    return failure && refutationOf(this.problem, ticks, failure);
  }

  /** Runs these inputs, with those from index `loop` on repeated for ever. */
  endless(inputs: readonly Values[], loop: number): Refutation<Values> | undefined {
    const laps = Array.from({ length: LAPS - 1 }, () => inputs.slice(loop)).flat();
    const [ticks, steps]: [Values[], number[]] = [[], []];
    let execution: Execution = this.start;
    for (const record of [...inputs, ...laps]) {
      execution = this.execute(execution, record);
      if (execution.thrown) return undefined;
      ticks.push(execution.tick!);
      steps.push(execution.dt);
    }
    const { claim, assumption } = this.problem;
    const trace = { ticks, steps, loop, length: inputs.length };
    if (assumption && violationOnLoop(assumption, trace) !== "none") return undefined;
    const broken = violationOnLoop(claim, trace);
    if (typeof broken === "string") return undefined;
    return refutationOf(this.problem, ticks.slice(0, inputs.length), { kind: "loop", broken, loop });
  }

  private execute(before: Execution, inputs: Values): Execution {
    const { system, driver } = this.problem;
    const { clock } = system;
    const wanted = driver?.name === "fixedStep" ? driver.seconds : clock === undefined ? 0 : inputs[clock];
    const transition = system.prepare(
      clock !== undefined && driver?.name === "fixedStep" ? { ...inputs, [clock]: wanted } : inputs,
    );
    const dt = Math.min(wanted as number, before.maxStep);
    let tick: Values, state: ProgramState;
    try {
      [tick, state] = transition(before.state, dt);
    } catch (error) {
      if (error instanceof Inconclusive) throw error;
      return {
        ...before,
        dt,
        tick: { ...inputs, ...(clock !== undefined && { [clock]: dt }) },
        thrown: { error },
      };
    }
    if (driver?.name !== "onDemand") return { state, tick, dt, maxStep: Infinity, quietTicks: 0 };
    const wasQuiet = before.maxStep === 0 && before.tick && isQuiet(system.inputs, tick, before.tick);
    return {
      state,
      tick,
      dt,
      maxStep: system.dueIn(state),
      quietTicks: wasQuiet ? before.quietTicks + 1 : 0,
    };
  }

  private failureOf(run: Run): Failure | undefined {
    const { thrown, claimed, tick } = run;
    if (thrown) return { kind: "throws", ...thrown };
    if (claimed.violation)
      return { kind: "violation", broken: blameFor(claimed.violation, this.claim.atoms, tick) };
    if (hasFailed(run)) return { kind: "restless" };
    const unmet = this.mayEnd(run) ? this.claim.unmetInSilence(claimed) : undefined;
    return unmet && { kind: "silent", broken: blameFor(unmet, this.claim.atoms, tick) };
  }

  /** Whether the inputs of a tick that threw are enough to break the assumption. */
  private isRuledOut({ assumed }: Run, inputs: Values, dt: number): boolean {
    if (!assumed || !this.assumption) return false;
    const now = assumed.now ? following(assumed.now, dt) : ORIGIN;
    const { truths } = evaluateOnInputs(this.assumption.atoms, assumed.past, inputs, now);
    return this.assumption.advance(assumed, assumed.past, truths, now).violation !== undefined;
  }
}
