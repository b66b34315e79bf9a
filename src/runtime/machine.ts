import {
  refuseExtraArguments,
  requireFunction,
  requireIterable,
  throwInvalidArgument,
} from "../support/arguments.js";
import { UsageError } from "../support/errors.js";
import { isObject } from "../support/values.js";
import { refuseNearMisses } from "../support/options.js";
import { type AProgram, programOf, type ProgramValue } from "../dsl/program.js";
import { dueOf, initialValues, saveCells } from "./lowering/cells.js";
import { canGenerateCode, compiled } from "./compiler/compiled.js";
import { portable } from "./interpreters/portable.js";
import { reference } from "./interpreters/reference.js";
import { layoutOf } from "./lowering/layout.js";
import { loadSnapshot, type Snapshot, takeSnapshot } from "./snapshot.js";

/** A running program. Its functions may be passed around on their own. */
export interface Machine<in Inputs, out Outputs> {
  /** Runs one tick. If it throws, the state is what it was before. */
  readonly step: (inputs: Inputs) => Outputs;
  /** A copy of the state, which `start` resumes on any engine. */
  readonly snapshot: () => Snapshot;
  /** The seconds until the next timer is due, or `Infinity`. It is 0 before this machine's first tick. */
  readonly dueIn: () => number;
  /** The engine that runs it. */
  readonly engine: "reference" | "portable" | "compiled";
}

/** The options of `start`, and of every function that starts a machine. */
export interface StartOptions {
  /** By default `"compiled"`, or `"portable"` where the host forbids generating code. */
  readonly engine?: "reference" | "portable" | "compiled" | undefined;
  /** The state to resume from. */
  readonly snapshot?: Snapshot | undefined;
  /** For debugging: called after each tick with every piece of state, under its snapshot key. */
  readonly watch?: ((state: Readonly<Record<string, unknown>>) => void) | undefined;
}

export const START_OPTIONS = ["engine", "snapshot", "watch"];

const engines = { reference, portable, compiled };
const NO_COMPILER = 'this host forbids generating code: use the engine "portable"';

/** Spreading a machine into a wrapper copies this field. A WeakMap would make `start` three times as slow. */
const INTERNALS = Symbol();
type WithInternals = { readonly [INTERNALS]: { program: ProgramValue; state: () => readonly unknown[] } };

export const internalsOf = (machine: object) => (machine as WithInternals)[INTERNALS];

export function requireEngine(where: string, engine: unknown): void {
  if (engine !== undefined && !Object.hasOwn(engines, engine as string))
    throwInvalidArgument(where, `the engine "compiled", "portable" or "reference"`, engine);
}

/**
 * Starts a machine.
 * @example start(thermostat).step({ temperature: 18, target: 20 }); // { heater: true }
 */
export function start<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
  options: StartOptions = {},
): Machine<Inputs, Outputs> {
  refuseExtraArguments("start()", arguments, 2);
  const checked = programOf("start()", program);
  // A snapshot passed in place of the options would otherwise be ignored.
  if (!isObject(options as unknown) || "state" in options)
    throwInvalidArgument("start()", "options such as { snapshot }", options);
  refuseNearMisses("start()", options, START_OPTIONS);
  const { engine = canGenerateCode() ? "compiled" : "portable", snapshot, watch } = options;
  requireEngine("start()", engine);
  if (engine === "compiled" && !canGenerateCode()) throw new UsageError("engine-unavailable", NO_COMPILER);
  if (watch !== undefined) requireFunction("the option watch", watch);

  const layout = layoutOf(checked);
  const { cells } = layout;
  const values = snapshot === undefined ? initialValues(cells) : loadSnapshot(cells, snapshot);
  const { step, state, hasTicked } = engines[engine](layout)(
    values.map((value, index) => cells[index]!.forMachine?.(value) ?? value),
  );
  const stepAndWatch = (inputs: unknown) => {
    const outputs = step(inputs);
    watch!(saveCells(cells, state()).state);
    return outputs;
  };
  return {
    step: (watch ? stepAndWatch : step) as (inputs: Inputs) => Outputs,
    snapshot: () => takeSnapshot(cells, state()),
    dueIn: () => (hasTicked() ? dueOf(cells, state()) : 0),
    engine,
    [INTERNALS]: { program: checked, state },
  } as Machine<Inputs, Outputs> & WithInternals;
}

/**
 * The outputs for a sequence of inputs. A tick runs only when its output is asked for.
 * @example for (const { heater } of run(thermostat, readings)) drive(heater);
 */
export function run<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
  inputs: Iterable<NoInfer<Inputs>>,
  options?: StartOptions,
): Generator<Outputs, void, undefined> {
  refuseExtraArguments("run()", arguments, 3);
  if (options) refuseNearMisses("run()", options, START_OPTIONS);
  const { step } = start(program, options);
  requireIterable("run()", inputs);
  return (function* () {
    for (const record of inputs) yield step(record);
  })();
}
