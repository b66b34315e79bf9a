import { requireFunction } from "../../dsl/errors.js";
import { type Program, programOf } from "../../dsl/program.js";
import { asRecord, has, type Values } from "../inputs.js";
import { type Machine, start, type StartOptions } from "../machine.js";
import { RecordingError } from "./errors.js";
import { encode, encodingProblem, stringifySnapshot } from "./text.js";

export const FORMAT = "molholes-recording";
export const VERSION = 1;

/**
 * Starts a machine that logs its run as JSON Lines: a header at once, then a line after each tick.
 * Each line that `write` is given ends in a newline. docs/recording.md defines the format.
 * @example const machine = record(thermostat, (line) => appendFileSync("run.jsonl", line));
 */
export function record<Inputs, Outputs>(
  program: Program<Inputs, Outputs>,
  write: (line: string) => void,
  options: StartOptions = {},
): Machine<Inputs, Outputs> {
  const { inputs: sources, outputs: sinks } = programOf("record()", program);
  requireFunction("record()", write);
  const machine = start(program, options);
  const [inputs, outputs] = [sources, sinks].map((refs) => refs.map(({ name }) => name)) as [
    string[],
    string[],
  ];
  const header = JSON.stringify({ format: FORMAT, version: VERSION, inputs, outputs });
  write(
    options.snapshot
      ? `${header.slice(0, -1)},"snapshot":${stringifySnapshot(options.snapshot)}}\n`
      : `${header}\n`,
  );
  let ticks = 0;

  /** The header has the names, so `undefined` values are left out, and most lines stay plain JSON. */
  function encoded(side: string, values: Values, tick: number): string {
    try {
      return encode(Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)));
    } catch (cause) {
      throw new RecordingError(
        "recording-unsavable",
        tick + 2,
        `cannot hold the ${side}: ${encodingProblem(cause)}`,
        { cause },
      );
    }
  }

  function step(given: Inputs): Outputs {
    const all = asRecord(given);
    const own = Object.fromEntries(inputs.filter((name) => has(all, name)).map((name) => [name, all[name]]));
    // Before the tick, so that an input that cannot be recorded is refused with nothing changed.
    const before = encoded("inputs", own, ticks);
    const results = machine.step(own as Inputs);
    const tick = ticks++;
    write(`{"tick":${tick},"inputs":${before},"outputs":${encoded("outputs", results as Values, tick)}}\n`);
    return results;
  }

  return { ...machine, step };
}
