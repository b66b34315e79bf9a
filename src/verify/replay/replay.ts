// Runs of the real program, with nothing settled. Every counterexample is made here.
import { toNnf } from "../../logic/nnf.js";
import { Atoms } from "../../logic/atoms.js";
import type { Syntax } from "../../logic/syntax.js";
import { type MonitorState, TraceMonitor } from "../../logic/trace-monitor.js";
import { following, ORIGIN } from "../../logic/window.js";
import type { Values } from "../../support/values.js";
import { initialValues } from "../../runtime/lowering/cells.js";
import { blameFor, blameLines } from "../report/blame.js";
import { evaluateOnInputs } from "../../logic/three-valued.js";
import { Lasso } from "./lasso.js";
import type { Blame, Refutation } from "../report/results.js";
import { clockOf, type State, type System } from "../model/system.js";
import { brief, tableOf } from "../report/table.js";

/** A run so far. */
export interface Run {
  readonly state: State;
  readonly claimed: MonitorState;
  readonly assumed: MonitorState | undefined;
  readonly tick: Values | undefined;
  readonly thrown?: { readonly error: unknown };
}

/** The laps of a loop that are run, to see that they repeat. */
const LAPS = 3;

export class Replayer {
  readonly start: Run;
  private readonly claim: TraceMonitor;
  private readonly assumption: TraceMonitor | undefined;
  private readonly clock: string | undefined;

  constructor(
    private readonly system: System,
    claim: Syntax,
    assumed: Syntax | undefined,
  ) {
    this.claim = new TraceMonitor(claim, false);
    this.assumption = assumed && new TraceMonitor(assumed, false);
    this.clock = clockOf(system);
    const state = initialValues(system.cells);
    this.start = { state, claimed: this.claim.initial, assumed: this.assumption?.initial, tick: undefined };
  }

  /** The run after one more tick, or `undefined` if that fails the assumption. */
  extend(run: Run, inputs: Values): Run | undefined {
    const step = this.system.prepare(inputs);
    const dt = this.stepIn(inputs);
    let result: ReturnType<typeof step>;
    try {
      result = step(run.state);
    } catch (error) {
      return this.hasAlternative(run, inputs)
        ? undefined
        : { ...run, tick: { ...inputs }, thrown: { error } };
    }
    const tick = result[0];
    const assumed = this.assumption?.step(run.assumed!, tick, dt);
    if (assumed?.violation) return undefined;
    const claimed = run.claimed.violation ? run.claimed : this.claim.step(run.claimed, tick, dt);
    return { state: result[1], claimed, assumed, tick };
  }

  /** The refutation that these inputs give, if their last tick is the first to fail or throw. */
  finite(inputs: readonly Values[]): Refutation<Values> | undefined {
    const trace: Values[] = [];
    let run: Run | undefined = this.start;
    for (const record of inputs) {
      run = hasFailed(run) ? undefined : this.extend(run, record);
      if (!run) return undefined;
      trace.push(run.tick!);
    }
    const last = trace.length - 1;
    if (run.thrown) {
      const title = `Refuted: tick ${last} throws ${brief(run.thrown.error, 1)}`;
      const report = [title, ...tableOf(trace, { last: "throws" })].join("\n");
      return { verdict: "refuted", trace, ...run.thrown, report };
    }
    const { violation } = run.claimed;
    const broken = violation && blameFor(violation, this.claim.atoms, run.tick);
    return broken && this.refutation(`Refuted: the rule fails on tick ${last}.`, trace, broken);
  }

  /** The refutation that these inputs give, if from `loop` on they repeat, and so break the claim. */
  endless(inputs: readonly Values[], loop: number): Refutation<Values> | undefined {
    const laps = Array.from({ length: LAPS - 1 }, () => inputs.slice(loop)).flat();
    const ticks: Values[] = [];
    let { state } = this.start;
    for (const record of [...inputs, ...laps]) {
      try {
        const result = this.system.prepare(record)(state);
        ticks.push(result[0]);
        state = result[1];
      } catch {
        return undefined;
      }
    }
    const steps = inputs.map((record) => this.stepIn(record));

    /** A formula's goal and its lasso, if its formulas repeat with the loop. */
    const judged = (formula: Syntax) => {
      const atoms = new Atoms();
      const goal = toNnf(formula, true, atoms, []);
      const truths = this.sensed(atoms, ticks);
      const lap = inputs.length - loop;
      const repeats = truths.every(
        (row, tick) => tick < inputs.length || row.join() === truths[tick - lap]!.join(),
      );
      return repeats ? { atoms, goal, lasso: new Lasso(truths, steps, loop) } : undefined;
    };

    if (this.assumption) {
      const assumed = judged(this.assumption.formula);
      if (!assumed?.lasso.meets(assumed.goal, 0)) return undefined;
    }
    const claimed = judged(this.claim.formula);
    if (!claimed || claimed.lasso.meets(claimed.goal, 0)) return undefined;
    const [violation, tick] = claimed.lasso.blame(claimed.goal, 0, 0);
    this.sensed(claimed.atoms, ticks.slice(0, tick + 1));
    const title = `Refuted: the rule is false if the run repeats from tick ${loop} for ever.`;
    return this.refutation(
      title,
      ticks.slice(0, inputs.length),
      blameFor(violation, claimed.atoms, ticks[tick]),
      loop,
    );
  }

  private refutation(title: string, trace: Values[], broken: Blame, loop?: number): Refutation<Values> {
    const table = tableOf(trace, {
      loop,
      setAt: broken.setAt,
      last: loop === undefined ? "fails" : undefined,
    });
    const report = [title, ...blameLines(broken, this.claim.formula), ...table].join("\n");
    return { verdict: "refuted", trace, ...(loop !== undefined && { loop }), broken, report };
  }

  private sensed(atoms: Atoms, ticks: readonly Values[]): boolean[][] {
    let [past, now] = [atoms.initialPast(), ORIGIN];
    return ticks.map((tick, index) => {
      if (index > 0) now = following(now, this.stepIn(tick));
      past = atoms.evaluate(past, tick, now);
      return atoms.truths.slice();
    });
  }

  /** Whether the inputs of a tick that threw fail the assumption by themselves. */
  private hasAlternative({ assumed }: Run, inputs: Values): boolean {
    if (!assumed || !this.assumption) return false;
    const now = assumed.now ? following(assumed.now, this.stepIn(inputs)) : ORIGIN;
    const { truths } = evaluateOnInputs(this.assumption.atoms, assumed.past, inputs, now);
    return this.assumption.advance(assumed, assumed.past, truths, now).violation !== undefined;
  }

  private stepIn(inputs: Values): number {
    return this.clock === undefined ? 0 : (inputs[this.clock] as number);
  }
}

export const hasFailed = ({ thrown, claimed }: Run) =>
  thrown !== undefined || claimed.violation !== undefined;
