// Reads what `record` wrote, a line at a time.
import { describe, isObject, messageOf } from "../support/values.js";
import type { Values } from "../support/values.js";
import type { Snapshot } from "../runtime/snapshot.js";
import { decode } from "./encoding.js";
import { RecordingError } from "./errors.js";
import { encodingFault, isCutOff, type TextLine } from "./lines.js";
import { FORMAT, VERSION } from "./record.js";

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

type Header = ReturnType<typeof headerOf>;

export class RecordingReader {
  /** How many ticks have been read. */
  ticks = 0;
  private header: Header | undefined;
  private stump: RecordingError | undefined;

  constructor(private readonly onHeader: (header: Header, line: number) => void) {}

  /** Gives the line's tick, if it has one. */
  read(text: TextLine): { inputs: Values; outputs: Values } | undefined {
    if (this.stump) throw this.stump;
    const { header } = this;
    const line = text.number;
    let json: unknown;
    try {
      json = JSON.parse(text.text);
    } catch (cause) {
      this.stump = stumpOf(text, !header, cause);
      return undefined;
    }
    if (!isObject(json)) throw malformed(line, `is ${describe(json)}, and not a record`);
    if (!header) {
      this.header = headerOf(json, line);
      this.onHeader(this.header, line);
      return undefined;
    }
    if (json.format === FORMAT)
      throw malformed(line, "starts a second recording: give each run a file of its own");
    if (json.tick !== this.ticks)
      throw malformed(line, `has tick ${describe(json.tick)}, where tick ${this.ticks} should be`);
    if (typeof json.unsavable === "string")
      throw new RecordingError("recording-unsavable", line, `could not hold the outputs: ${json.unsavable}`);
    this.ticks++;
    return {
      inputs: filled(json, line, "inputs", header.inputs),
      outputs: filled(json, line, "outputs", header.outputs),
    };
  }

  /** Gives the number of the last line, if it was cut off and left out. */
  end(): number | undefined {
    const { header, stump } = this;
    if (!header && stump)
      throw malformed(stump.line, "is not JSON: the file is cut off in its header", stump.cause);
    if (!header) throw malformed(1, "is missing: the recording is empty");
    return stump?.line;
  }
}
