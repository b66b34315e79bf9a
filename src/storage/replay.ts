import { refuseExtraArguments } from "../support/arguments.js";
import { type AProgram, programOf } from "../dsl/program.js";
import { type CompareOptions, type Difference, differingOutput, toleranceIn } from "../inspect/difference.js";
import { messageOf, type Values } from "../support/values.js";
import { start } from "../runtime/machine.js";
import { RecordingError } from "./errors.js";
import { linesOf, type RecordingSource } from "./lines.js";
import { RecordingReader } from "./recording-reader.js";

/** How far a program agreed with a recording. */
export interface Replay<Inputs> {
  /** The ticks that gave the recorded outputs. */
  readonly ticks: number;
  /** The first tick that did not, at which the replay stopped. `expected` is what was recorded. */
  readonly difference?: Difference<Inputs> & { readonly line: number };
  /** The number of the last line, if it was cut off and left out. */
  readonly cutOffLine?: number;
}

/**
 * Runs a program on the inputs of a recording, and compares its outputs with the recorded ones. It starts
 * from the recording's snapshot, if there is one and `options` gives no other.
 * @example const { difference } = await replay(thermostat, createReadStream("run.jsonl"));
 */
export async function replay<Inputs>(
  program: AProgram<Inputs, unknown>,
  recording: RecordingSource,
  options: CompareOptions = {},
): Promise<Replay<Inputs>> {
  refuseExtraArguments("replay()", arguments, 3);
  programOf("replay()", program);
  const tolerance = toleranceIn("replay()", options);
  let step!: (inputs: Inputs) => unknown;
  const reader = new RecordingReader(({ snapshot }) => {
    ({ step } = start(program, { ...options, snapshot: options.snapshot ?? snapshot }));
  });

  for await (const text of linesOf("replay()", recording)) {
    const [tick, line] = [reader.ticks, text.number];
    const recorded = reader.read(text);
    if (!recorded) continue;
    const inputs = recorded.inputs as Inputs;
    let got: unknown;
    try {
      got = step(inputs);
    } catch (cause) {
      throw new RecordingError("replay-failed", line, `made tick ${tick} throw: ${messageOf(cause)}`, {
        cause,
      });
    }
    const found = differingOutput(recorded.outputs, got as Values, tolerance);
    if (found) return { ticks: tick, difference: { tick, line, inputs, ...found } };
  }
  const cutOffLine = reader.end();
  return { ticks: reader.ticks, ...(cutOffLine !== undefined && { cutOffLine }) };
}
