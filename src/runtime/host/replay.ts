import { describe, isObject } from "../../dsl/errors.js";
import { type AProgram, programOf } from "../../dsl/program.js";
import { type CompareOptions, type Difference, differingOutput, toleranceIn } from "../views/difference.js";
import type { Values } from "../inputs.js";
import { start } from "../machine.js";
import type { Snapshot } from "../snapshot.js";
import { decode } from "./encoding.js";
import { messageOf, RecordingError } from "./errors.js";
import { encodingFault, isCutOff, linesOf, type RecordingSource, type TextLine } from "./lines.js";
import { FORMAT, VERSION } from "./record.js";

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
    value = decode(json, part !== "snapshot");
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

/**
 * The error for a line that does not parse. It is thrown at once, unless the line may be the stump of a file
 * that is cut off. An editor may have added a newline to that.
 */
function stumpOf(
  { number, text, isTerminated }: TextLine,
  isHeader: boolean,
  cause: unknown,
): RecordingError {
  const notJson = (problem: string) => malformed(number, `is not JSON: ${problem}`, cause);
  const fault = encodingFault(text);
  if (fault) throw malformed(number, fault, cause);
  const opening = isHeader ? '{"format":' : '{"tick":';
  const isCut =
    text === "\uFFFD" ||
    (isCutOff(text) && opening.startsWith(text.replaceAll(" ", "").slice(0, opening.length)));
  if (isCut || !(isTerminated || isHeader)) return notJson("it is cut off, or split over several lines");
  throw notJson(
    isHeader && !text.startsWith("{")
      ? "pass the whole contents of a recording, not its path"
      : messageOf(cause),
  );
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
  programOf("replay()", program);
  const tolerance = toleranceIn("replay()", options);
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
      stump = stumpOf(text, !run, cause);
      continue;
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
  if (!run && stump)
    throw malformed(stump.line, "is not JSON: the file is cut off in its header", stump.cause);
  if (!run) throw malformed(1, "is missing: the recording is empty");
  return stump ? { ticks, cutOffLine: stump.line } : { ticks };
}
