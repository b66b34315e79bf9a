import { throwInvalidArgument, requireFunction, requireIterable } from "../support/arguments.js";
import { UsageError } from "../support/errors.js";
import { isObject } from "../support/values.js";
import { refuseNearMisses } from "../support/options.js";
import { type AProgram, programOf, type ProgramValue } from "../dsl/program.js";
import { initialValues, saveCells, timingsFor } from "./lowering/cells.js";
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

/** The options of `start`, and of all that starts a machine. */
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

/** Each machine's program and live state, under its `snapshot` function, which wrappers of a machine pass on. */
const internals = new WeakMap<object, { program: ProgramValue; state: () => readonly unknown[] }>();

export const internalsOf = (machine: Pick<Machine<never, unknown>, "snapshot">) =>
  internals.get(machine.snapshot)!;

/**
 * Starts a machine.
 * @example start(thermostat).step({ temperature: 18, target: 20 }); // { heater: true }
 */
export function start<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
  options: StartOptions = {},
): Machine<Inputs, Outputs> {
  const checked = programOf("start()", program);
  // A bare snapshot would pass for options, and its state be lost.
  if (!isObject(options as unknown) || "state" in options)
    throwInvalidArgument("start()", "options such as { snapshot }", options);
  refuseNearMisses("start()", options, START_OPTIONS);
  const { engine = canGenerateCode() ? "compiled" : "portable", snapshot, watch } = options;
  if (!Object.hasOwn(engines, engine))
    throwInvalidArgument("start()", `the engine "compiled", "portable" or "reference"`, engine);
  if (engine === "compiled" && !canGenerateCode())
    throw new UsageError(
      "engine-unavailable",
      'this host forbids generating code: use the engine "portable"',
    );
  if (watch !== undefined) requireFunction("the option watch", watch);

  const layout = layoutOf(checked);
  const { cells } = layout;
  const values = snapshot === undefined ? initialValues(cells) : loadSnapshot(cells, snapshot);
  const { step, state, hasTicked } = engines[engine](layout)(
    values.map((value, index) => cells[index]!.own?.(value) ?? value),
  );
  const watched =
    watch &&
    ((inputs: unknown) => {
      const outputs = step(inputs);
      watch(saveCells(cells, state()).state);
      return outputs;
    });
  const save = () => takeSnapshot(cells, state());
  internals.set(save, { program: checked, state });
  return {
    step: (watched ?? step) as (inputs: Inputs) => Outputs,
    snapshot: save,
    dueIn: () => (hasTicked() ? timingsFor(cells).due(state()) : 0),
    engine,
  };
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
  if (options) refuseNearMisses("run()", options, START_OPTIONS);
  const { step } = start(program, options);
  requireIterable("run()", inputs);
  return (function* () {
    for (const record of inputs) yield step(record);
  })();
}
