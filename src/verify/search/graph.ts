// The state graph: the states of a program, and the ticks between them. Each state is expanded once, when it is
// first needed, however many queries then pass through it.
import type { Atoms } from "../../logic/atoms.js";
import { evaluateOnInputs } from "../../logic/three-valued.js";
import { initialValues, timingsFor } from "../../runtime/lowering/cells.js";
import { RESTLESS_TICKS } from "../../support/driver.js";
import { UNTIL_DEADLINE } from "../model/driver.js";
import { Inconclusive } from "../model/inconclusive.js";
import { isPlainRecord, MutationGuard, objectsIn } from "../model/listed-objects.js";
import type { ModeRecorder } from "../model/modes.js";
import type { Problem } from "../model/problem.js";
import type { ProgramState, TransitionFunction } from "../model/system.js";
import type { ProgressTimer } from "../report/progress.js";
import type { UnknownFields } from "../report/unknown-fields.js";
import { Alphabet, SILENCE, type TimeStep } from "./alphabet.js";
import type { Budget } from "./budget.js";
import type { Choices } from "./choices.js";
import { Edges } from "./edges.js";
import { type GraphState, StateStore } from "./states.js";

/** What a search does beside searching. */
export interface Observers {
  readonly timer: ProgressTimer;
  readonly modes: ModeRecorder;
  readonly fields: UnknownFields;
}

interface GraphOptions {
  readonly claim: Atoms;
  readonly assumption: Atoms;
  /** With an invariant, no state is visited twice, and no run can fail by ending. */
  readonly isInvariant: boolean;
}

// The phase of a state says what the driver does next. A positive phase is a state on the way to a restless
// failure, where only one choice is tried: see `quietPhase`.
const RUNNING = 0;
const STARTING = -1;
const ENDED = -2;

/** The phase in which `count` ticks of the quiet choice have run. */
const quietPhase = (choice: number, count: number) => 1 + choice * RESTLESS_TICKS + count;

/** The first states are stepped twice, which shows up callbacks that are not pure. */
const STEPPED_TWICE = 64;

/** With at most this many listed objects, all are checked for changes on each tick of a state that has objects. */
const FEW_OBJECTS = 32;

const firstAtLeast = (list: readonly number[], bound: number) => list.findIndex((item) => item >= bound);

export class StateGraph {
  readonly alphabet: Alphabet;
  readonly edges: Edges;
  readonly states: StateStore;
  /** Throws if a callback has changed a listed value in place. */
  readonly requireInputsUnchanged: (() => void) | undefined;
  private readonly hasFewObjects: boolean;
  private readonly isOnDemand: boolean;
  /** Under an assumption, a mode counts as entered only on some ticks, so each letter has to say which ran. */
  private readonly modesPerTick: ModeRecorder | undefined;
  private readonly transitions: readonly TransitionFunction[];
  private readonly timeSteps: readonly TimeStep[];
  private readonly canonicalise: ((cells: ProgramState) => ProgramState) | undefined;
  /** The letter of the last call of `follow`, and under `onDemand()` the program's state after it. */
  private letter = 0;
  private cells: ProgramState | undefined;

  constructor(
    private readonly problem: Problem,
    readonly choices: Choices,
    private readonly options: GraphOptions,
    private readonly observers: Observers,
    budget: Budget,
  ) {
    const { system, driver, claim, assumption } = problem;
    const listed = Object.values(choices.lists).flat();
    const parts = listed.flatMap((value) => [...objectsIn(value)]);
    this.requireInputsUnchanged = new MutationGuard().watch(choices.lists);
    this.hasFewObjects = parts.length <= FEW_OBJECTS;
    this.isOnDemand = driver?.name === "onDemand";
    this.modesPerTick = assumption && observers.modes;
    this.transitions = choices.all.map(({ inputs }) => (observers.timer.poll(), system.prepare(inputs)));
    // One more choice stands for silence.
    this.edges = new Edges(choices.all.length + 1, !options.isInvariant, budget);
    this.alphabet = new Alphabet(
      budget,
      claim.needsClock || assumption?.needsClock === true,
      this.edges.maxLetters,
    );
    this.timeSteps = choices.steps.map((dt) => this.alphabet.stepOf(dt));
    this.canonicalise = system.cells.some(({ ref }) => ref.timing)
      ? timingsFor(system.cells).canonicalise
      : undefined;

    // A callback can tell the parts of listed values apart by `===`, so the states must too.
    const constants = [...listed, ...parts.filter((part) => Array.isArray(part) || isPlainRecord(part))];
    this.states = new StateStore(system.cells, constants, driver !== undefined, budget);
    const cells = initialValues(system.cells);
    const [claimed, assumed] = [options.claim.initialPast(), options.assumption.initialPast()];
    this.states.numberOf(this.canonicalise?.(cells) ?? cells, claimed, assumed, driver ? STARTING : RUNNING);
  }

  /** Gives a state its edges, if it has none yet. */
  expand(id: number): void {
    const from = this.states.get(id);
    if (!from) return;
    this.edges.open();
    if (from.phase === ENDED) this.addSilence();
    else if (from.phase > RUNNING) this.addQuietTick(from);
    else this.addTicks(from, id < STEPPED_TWICE, from.hasObjects && this.hasFewObjects);
    this.states.release(id);
    this.edges.close(id);
  }

  private addTicks(from: GraphState, stepsTwice: boolean, checksInputs: boolean): void {
    const { all, steps } = this.choices;
    const maxStep = this.maxStepFrom(from);
    if (this.isOnDemand && maxStep === Infinity && !this.options.isInvariant) this.addSilence();
    // All steps that are cut short come to the same, so only the first of them is tried.
    const firstCut = maxStep < Infinity ? firstAtLeast(steps, maxStep) : -1;

    for (let index = 0; index < all.length; index++) {
      const choice = all[index]!;
      let { dt } = choice;
      let step = this.timeSteps[choice.stepIndex]!;
      if (dt >= maxStep) {
        if (choice.stepIndex !== firstCut) continue;
        dt = maxStep;
        step = this.alphabet.stepOf(dt, this.isOnDemand && dt === 0 && choice.quiet >= 0);
      } else if (dt === UNTIL_DEADLINE && this.isOnDemand) {
        // There is no deadline. But a program that has thrown might have had one, even at once.
        if (from.cells) continue;
        step = this.alphabet.stepOf((dt = 0));
      }
      const target = this.follow(from, index, dt, step);
      const { letter, cells } = this;
      if (checksInputs) this.requireInputsUnchanged?.();
      // A new class instance never equals the last, and that has a message of its own.
      const mustRepeat = stepsTwice && this.states.opaque === undefined;
      if (mustRepeat && (this.follow(from, index, dt, step) !== target || this.letter !== letter))
        throw new Inconclusive(
          "the same tick gave two different results: keep callbacks and predicates pure",
          false,
        );
      this.edges.add(target, letter, index);
      if (this.isOnDemand && cells && this.isRestless(cells, choice.quiet))
        this.edges.add(this.follow(from, index, dt, step, quietPhase(choice.quiet, 0)), letter, index);
    }
  }

  private maxStepFrom({ cells, phase }: GraphState): number {
    if (phase === STARTING) return 0;
    return this.isOnDemand && cells ? this.problem.system.dueIn(cells) : Infinity;
  }

  /** The edge on which no tick comes, now or later. */
  private addSilence(): void {
    this.edges.add(this.states.numberOf(undefined, [], [], ENDED), SILENCE, this.choices.all.length);
  }

  /**
   * Whether quiet ticks from this state make the program restless. Looking ahead like this means that the states
   * of other programs need not count quiet ticks, nor remember the last inputs.
   */
  private isRestless(start: ProgramState, quiet: number): boolean {
    if (quiet < 0) return false;
    try {
      for (let [cells, count] = [start, 0]; count < RESTLESS_TICKS; count++) {
        if (this.problem.system.dueIn(cells) > 0) return false;
        cells = this.transitions[quiet]!(cells, 0)[1];
      }
      return true;
    } catch {
      // The ordinary edges lead to the same error.
      return false;
    }
  }

  /** The next of the quiet ticks that `isRestless` foresaw. The last of them is a failure. */
  private addQuietTick(from: GraphState): void {
    const choice = Math.floor((from.phase - 1) / RESTLESS_TICKS);
    const isLast = from.phase === quietPhase(choice, RESTLESS_TICKS - 1);
    const step = this.alphabet.stepOf(0, true);
    const target = this.follow(from, choice, 0, step, isLast ? RUNNING : from.phase + 1);
    const { assumed } = this.alphabet.letters[this.letter]!;
    this.edges.add(
      target,
      isLast ? this.alphabet.numberOf(step, 0, undefined, assumed) : this.letter,
      choice,
    );
  }

  /** Runs one tick. Returns the number of the state after it, and sets `letter` and `cells`. */
  private follow(from: GraphState, choice: number, dt: number, step: TimeStep, phase = RUNNING): number {
    const { timer, fields } = this.observers;
    const { modesPerTick } = this;
    timer.poll();
    if (!from.cells) return this.followWithoutOutputs(from, choice, dt, step);
    let result: ReturnType<TransitionFunction>;
    try {
      modesPerTick?.startTick();
      result = this.transitions[choice]!(from.cells, dt);
    } catch (error) {
      if (error instanceof Inconclusive) throw error;
      return this.followWithoutOutputs(from, choice, dt, step);
    }
    const cells = this.canonicalise ? this.canonicalise(result[1]) : result[1];
    if (this.isOnDemand) this.cells = cells;
    this.states.startKey(cells, phase);

    const { claim, assumption } = this.options;
    const { now } = step;
    const tick = result[0];
    const claimed = claim.evaluate(from.claimed, tick, now);
    const assumed = assumption.evaluate(from.assumed, tick, now);
    fields.observe(tick);
    this.letter = this.alphabet.numberOf(
      step,
      modesPerTick?.current.id ?? 0,
      claim.truths,
      assumption.truths,
    );
    return this.states.numberOfStarted(
      cells,
      claim.rebased(claimed, now),
      assumption.rebased(assumed, now),
      phase,
    );
  }

  /** Once the program has thrown, only the assumption goes on, to see whether it allows the run. */
  private followWithoutOutputs(from: GraphState, choice: number, dt: number, step: TimeStep): number {
    const { assumption } = this.options;
    const { clock } = this.problem.system;
    const inputs = { ...this.choices.all[choice]!.inputs, ...(clock !== undefined && { [clock]: dt }) };
    const { truths, past } = evaluateOnInputs(assumption, from.assumed, inputs, step.now);
    this.letter = this.alphabet.numberOf(step, 0, undefined, truths);
    this.cells = undefined;
    return this.states.numberOf(undefined, [], assumption.rebased(past, step.now), RUNNING);
  }
}
