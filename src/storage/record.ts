import { refuseExtraArguments, requireFunction } from "../support/arguments.js";
import { refuseNearMisses } from "../support/options.js";
import { type AProgram, programOf } from "../dsl/program.js";
import { asRecord, has } from "../runtime/interpreters/inputs.js";
import type { Values } from "../support/values.js";
import { type Machine, start, START_OPTIONS, type StartOptions } from "../runtime/machine.js";
import { encode, encodingProblem } from "./encoding.js";
import { RecordingError } from "./errors.js";
import { stringifySnapshot } from "./text.js";

export const FORMAT = "molholes-recording";
export const VERSION = 1;

/** The header has the names, so `undefined` values are left out, and most lines stay plain JSON. */
function encodePart(part: string, values: Values, tick: number): string {
  try {
    return encode(Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)));
  } catch (cause) {
    const problem = `cannot hold the ${part}: ${encodingProblem(cause)}`;
    throw new RecordingError("recording-unsavable", tick + 2, problem, { cause });
  }
}

/**
 * `record`, for a caller that must know whether a tick happened: `step` throws only if it did not. What goes
 * wrong after the tick is given to `onError`, once the line is written and `watch` has been called.
 */
export function recorder<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
  write: (line: string) => void,
  options: StartOptions,
  onError: (error: unknown) => void,
): Machine<Inputs, Outputs> {
  const { inputs: sources, outputs: sinks } = programOf("record()", program);
  requireFunction("record()", write);
  refuseNearMisses("record()", options, START_OPTIONS);
  const { engine, snapshot, watch } = options;
  if (watch !== undefined) requireFunction("the option watch", watch);
  // `watch` is called only once the tick's line is written, since it may throw, or run the next tick.
  let latest: Values = {};
  const keep = (state: Values) => void (latest = state);
  const machine = start(program, { ...options, engine, snapshot, watch: watch && keep });
  const [inputs, outputs] = [sources.map(({ name }) => name), sinks.map(({ name }) => name)];
  const header = JSON.stringify({ format: FORMAT, version: VERSION, inputs, outputs });
  write(snapshot ? `${header.slice(0, -1)},"snapshot":${stringifySnapshot(snapshot)}}\n` : `${header}\n`);
  let ticks = 0;

  function step(given: Inputs): Outputs {
    const all = asRecord(given);
    const own = Object.fromEntries(inputs.filter((name) => has(all, name)).map((name) => [name, all[name]]));
    // Encoded before the tick, so that an input that cannot be recorded is refused with nothing changed.
    const inputsText = encodePart("inputs", own, ticks);
    const results = machine.step(own as Inputs);
    // The count goes on even if the line is lost, so that a replay finds the gap.
    const [tick, state] = [ticks++, latest];
    const errors: unknown[] = [];
    let outputsField: string;
    try {
      outputsField = `"outputs":${encodePart("outputs", results as Values, tick)}`;
    } catch (error) {
      errors.push(error);
      outputsField = `"unsavable":${JSON.stringify(encodingProblem((error as Error).cause))}`;
    }
    for (const effect of [
      () => write(`{"tick":${tick},"inputs":${inputsText},${outputsField}}\n`),
      () => watch?.(state),
    ])
      try {
        effect();
      } catch (error) {
        errors.push(error);
      }
    for (const error of errors) onError(error);
    return results;
  }

  return { ...machine, step };
}

/**
 * Starts a machine that logs its run as JSON Lines: a header at once, then a line after each tick.
 * Each line that `write` is given ends in a newline. docs/recording.md defines the format.
 * @example const machine = record(thermostat, (line) => appendFileSync("run.jsonl", line));
 */
export function record<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
  write: (line: string) => void,
  options: StartOptions = {},
): Machine<Inputs, Outputs> {
  refuseExtraArguments("record()", arguments, 3);
  return recorder(program, write, options, (error) => {
    throw error;
  });
}
