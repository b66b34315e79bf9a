import { describe, isObject } from "../../dsl/errors.js";
import { type Program, programOf } from "../../dsl/program.js";
import { type CompareOptions, type Difference, differingOutput, toleranceIn } from "../views/difference.js";
import type { Values } from "../inputs.js";
import { start } from "../machine.js";
import type { Snapshot } from "../snapshot.js";
import { messageOf, RecordingError } from "./errors.js";
import { linesOf, type RecordingSource, type TextLine } from "./lines.js";
import { FORMAT, VERSION } from "./record.js";
import { decode } from "./text.js";

export interface Replay<Inputs> {
  /** The ticks that gave the recorded outputs. */
  readonly ticks: number;
  /** The first tick that did not, at which the replay stopped. `expected` is what was recorded. */
  readonly difference?: Difference<Inputs> & { readonly line: number };
  /** The number of the last line, if it was cut off and left out. */
  readonly cutOffLine?: number;
}

const malformed = (line: number, problem: string, cause?: unknown) =>
  new RecordingError("recording-malformed", line, problem, { cause });

function decoded(json: unknown, line: number, part: string): Values {
  let value: unknown;
  try {
    value = decode(json);
  } catch (cause) {
    throw malformed(line, `has damaged '${part}': ${messageOf(cause)}`, cause);
  }
  if (!isObject(value) || Array.isArray(value))
    throw malformed(line, `has ${describe(value)} for its '${part}'`);
  return value;
}

const isNames = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((name) => typeof name === "string");

function headerOf(json: Values, line: number) {
  const { format, version, inputs, outputs, snapshot } = json;
  if (format !== FORMAT)
    throw malformed(line, `is not a header: a recording starts with {"format":"${FORMAT}"`);
  if (typeof version !== "number") throw malformed(line, `has ${describe(version)} for its version number`);
  if (version !== VERSION)
    throw new RecordingError(
      "recording-version",
      line,
      `has version ${describe(version)}, and this release reads version ${VERSION}: upgrade molholes`,
    );
  if (!isNames(inputs) || !isNames(outputs))
    throw malformed(line, "lacks the names of the inputs and outputs");
  return {
    inputs,
    outputs,
    snapshot:
      snapshot === undefined ? undefined : (decoded(snapshot, line, "snapshot") as unknown as Snapshot),
  };
}

/** Puts back the `undefined` values that the line leaves out. */
function filled(json: Values, line: number, part: "inputs" | "outputs", names: readonly string[]): Values {
  return {
    ...Object.fromEntries(names.map((name) => [name, undefined])),
    ...decoded(json[part], line, part),
  };
}

/** Whether a line that does not parse was cut off. An editor may have added a newline to the stump. */
const isStump = ({ text, isTerminated }: TextLine) =>
  !isTerminated || ('{"tick":'.startsWith(text.slice(0, 8)) && !/[}\]],?\s*},?$/.test(text));

/**
 * Runs a program on the inputs of a recording, and compares its outputs with the recorded ones. It starts
 * from the recording's snapshot, if there is one and `options` gives no other.
 * @example const { difference } = await replay(thermostat, createReadStream("run.jsonl"));
 */
export async function replay<Inputs>(
  program: Program<Inputs, unknown>,
  recording: RecordingSource,
  options: CompareOptions = {},
): Promise<Replay<Inputs>> {
  programOf("replay()", program);
  const tolerance = toleranceIn(options);
  let run: (ReturnType<typeof headerOf> & { step: (inputs: Inputs) => unknown }) | undefined;
  let stump: RecordingError | undefined;
  let ticks = 0;

  for await (const text of linesOf(recording)) {
    if (stump) throw stump;
    const line = text.number;
    let json: unknown;
    try {
      json = JSON.parse(text.text);
    } catch (cause) {
      stump = malformed(line, `is not JSON: ${messageOf(cause)}`, cause);
      if (!run)
        throw malformed(line, "is not JSON: pass the whole contents of a recording, not its path", cause);
      if (isStump(text)) continue;
      throw stump;
    }
    if (!isObject(json)) throw malformed(line, `is ${describe(json)}, and not a record`);
    if (!run) {
      const header = headerOf(json, line);
      run = {
        ...header,
        step: start(program, { ...options, snapshot: options.snapshot ?? header.snapshot }).step,
      };
      continue;
    }
    if (json.format === FORMAT)
      throw malformed(line, "starts a second recording: give each run a file of its own");
    if (json.tick !== ticks)
      throw malformed(line, `has tick ${describe(json.tick)}, where tick ${ticks} should be`);
    if (typeof json.unsavable === "string")
      throw new RecordingError("recording-unsavable", line, `could not hold the outputs: ${json.unsavable}`);
    const inputs = filled(json, line, "inputs", run.inputs) as Inputs;
    const wanted = filled(json, line, "outputs", run.outputs);
    let got: unknown;
    try {
      got = run.step(inputs);
    } catch (cause) {
      throw new RecordingError("replay-failed", line, `made tick ${ticks} throw: ${messageOf(cause)}`, {
        cause,
      });
    }
    const found = differingOutput(wanted, got as Values, tolerance);
    if (found) return { ticks, difference: { tick: ticks, line, inputs, ...found } };
    ticks++;
  }
  if (!run) throw malformed(1, "is missing: the recording is empty");
  return stump ? { ticks, cutOffLine: stump.line } : { ticks };
}
