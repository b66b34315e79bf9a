// Runs the user's program tick by tick. The page ends this worker if it stops answering.
import { expose } from "comlink";
import * as core from "molholes";
import * as yampa from "molholes/yampa";
import { messageOf } from "../text.js";
import { type AnyProgram, type Code, evaluate, silent, type Values } from "./evaluate.js";
import { rulesIn } from "./exported-rules.js";
import { modeFinder } from "./modes.js";
import { printState, type Shown, showAll, showNames } from "./print.js";

/** What a tick did. One that failed has no outputs, and left the state as it was. */
export interface Outcome {
  readonly inputs: Map<string, Shown>;
  readonly outputs: Map<string, Shown>;
  readonly names: Map<string, Shown>;
  /** Why there are no names. */
  readonly unexplained: string | undefined;
  readonly state?: string;
  /** The ids of the active modes in the diagram. */
  readonly modes?: readonly string[];
  readonly failure?: { readonly message: string; readonly path: string | undefined };
}

const voice = { ...silent };

/** A tick is run more than once, and should log only once. */
function aloud<Result>(action: () => Result): Result {
  for (const name of ["log", "warn", "error"] as const) voice[name] = console[name].bind(console);
  try {
    return action();
  } finally {
    Object.assign(voice, silent);
  }
}

let program: AnyProgram;
let modesIn: ReturnType<typeof modeFinder>;
let machine: core.Machine<Values, Values>;
let state: Readonly<Values>;
/** The inputs of each tick that the machine has run. */
const history: Values[] = [];
/** The state before each recent tick, or why it cannot be stored. */
const snapshots = new Map<number, core.Snapshot | string>();

function save(): void {
  try {
    snapshots.set(history.length, machine.snapshot());
  } catch (error) {
    snapshots.set(history.length, messageOf(error));
  }
}

function rewind(tick: number): void {
  history.length = tick;
  const saved = tick > 0 ? snapshots.get(tick) : undefined;
  const snapshot = typeof saved === "object" ? saved : undefined;
  machine = core.start(program, { snapshot, watch: (next) => (state = next) });
  if (!snapshot) for (const inputs of history) machine.step(inputs);
  save();
}

const runner = {
  ready: () => true,

  load(code: Code) {
    const loaded = aloud(() => evaluate(code, voice));
    program = loaded.program;
    const [normal, translation] = [core.normalize(program), core.toYampa(program)];
    const diagram = core.toMermaid(program);
    modesIn = modeFinder(diagram);
    rewind(0);
    const first = snapshots.get(0);
    return {
      diagram,
      normalDiagram: core.toMermaid(normal),
      normal: core.show(normal),
      yampa: yampa.show(translation),
      initial: printState(typeof first === "object" ? first.state : translation.v),
      rules: rulesIn(loaded.exports),
      outputs: core
        .normalForm(program)
        .writes.filter(({ kind }) => kind === "output")
        .map((output) => output.name),
    };
  },

  /** Runs `tick` from the state after the tick before it, and forgets the states before `oldest`. */
  step(tick: number, inputs: Values, oldest: number): Outcome {
    if (tick !== history.length) rewind(tick);
    const before = snapshots.get(tick)!;
    const explained =
      typeof before === "string" ? undefined : core.explain(program, inputs, { snapshot: before });
    const seen = {
      inputs: showAll(inputs),
      names: showNames(explained?.names ?? {}),
      unexplained: typeof before === "string" ? before : undefined,
    };
    let outputs: Values;
    try {
      outputs = aloud(() => machine.step(inputs));
    } catch (error) {
      const failure = { message: messageOf(error), path: explained?.failure?.path };
      return { ...seen, failure, outputs: showAll({}) };
    }
    history.push(inputs);
    save();
    snapshots.delete(oldest - 1);
    return { ...seen, outputs: showAll(outputs), state: printState(state), modes: modesIn(state) };
  },
};

export type Runner = typeof runner;
expose(runner);
