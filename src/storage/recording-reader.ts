// Reads what `record` wrote, a line at a time.
import { describe, isObject, messageOf, type Values } from "../support/values.js";
import type { Snapshot } from "../runtime/snapshot.js";
import { decode } from "./encoding.js";
import { RecordingError } from "./errors.js";
import type { TextLine } from "./lines.js";
import { FORMAT, VERSION } from "./record.js";
import { hasSecondRecord, isCutOff, isMisreadUtf16, MISREAD_UTF16, prefixFault } from "./text-faults.js";

const malformedError = (line: number, problem: string, cause?: unknown) =>
  new RecordingError("recording-malformed", line, problem, { cause });

function decodePart(json: unknown, line: number, part: string): Values {
  let value: unknown;
  try {
    value = decode(json, part !== "snapshot");
  } catch (cause) {
    throw malformedError(line, `has damaged '${part}': ${messageOf(cause)}`, cause);
  }
  if (!isObject(value) || Array.isArray(value))
    throw malformedError(line, `has ${describe(value)} for its '${part}'`);
  return value;
}

const SAVED_AS_ARRAY =
  "it was saved as a JSON array: write one record a line (JSON Lines), with no brackets or commas between";

const isNames = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((name) => typeof name === "string");

function headerOf(json: Values, line: number) {
  const { format, version, inputs, outputs, snapshot } = json;
  if (isObject(json[0]) && json[0].format === FORMAT)
    throw malformedError(line, `is not a header: ${SAVED_AS_ARRAY}`);
  if (format !== FORMAT)
    throw malformedError(line, `is not a header: a recording starts with {"format":"${FORMAT}"`);
  if (typeof version !== "number")
    throw malformedError(line, `has ${describe(version)} for its version number`);
  if (version !== VERSION)
    throw new RecordingError(
      "recording-version",
      line,
      `has version ${describe(version)}, and this release reads version ${VERSION}: upgrade molholes`,
    );
  if (!isNames(inputs) || !isNames(outputs))
    throw malformedError(line, "lacks the names of the inputs and outputs");
  return {
    inputs,
    outputs,
    snapshot:
      snapshot === undefined ? undefined : (decodePart(snapshot, line, "snapshot") as unknown as Snapshot),
  };
}

/** The inputs or outputs of a tick, with the `undefined` values that its line leaves out. */
function valuesIn(json: Values, line: number, part: "inputs" | "outputs", names: readonly string[]): Values {
  return {
    ...Object.fromEntries(names.map((name) => [name, undefined])),
    ...decodePart(json[part], line, part),
  };
}

/** A line that is not JSON, and whose meaning depends on whether another line follows. */
interface UnparsedLine extends TextLine {
  readonly cause: unknown;
  /** Whether it looks like the start of a line. An editor may have added a newline to a file that was cut off. */
  readonly seemsCutOff: boolean;
}

const notJsonError = ({ number, cause }: UnparsedLine, problem: string) =>
  malformedError(number, `is not JSON: ${problem}`, cause);

/** Throws at once if the cause is clear from the line alone. */
function unparsedLine(textLine: TextLine, isFirst: boolean, cause: unknown): UnparsedLine {
  const { number, text, isTerminated } = textLine;
  if (isMisreadUtf16(text)) throw malformedError(number, MISREAD_UTF16, cause);
  const opening = isFirst ? '{"format":' : '{"tick":';
  const seemsCutOff =
    text === "\uFFFD" ||
    (!isFirst && !isTerminated) ||
    (isCutOff(text) && opening.startsWith(text.replaceAll(" ", "").slice(0, opening.length)));
  const line = { ...textLine, cause, seemsCutOff };
  if (seemsCutOff) return line;
  if (isFirst && /^\[\s*(\{|$)/.test(text)) throw notJsonError(line, SAVED_AS_ARRAY);
  if (hasSecondRecord(text)) throw notJsonError(line, "it has several records: give each a line of its own");
  const prefix = prefixFault(text);
  if (prefix || !isFirst || text.startsWith("{")) throw notJsonError(line, prefix ?? messageOf(cause));
  return line;
}

type RecordingHeader = ReturnType<typeof headerOf>;

export class RecordingReader {
  /** How many ticks have been read. */
  ticks = 0;
  private header: RecordingHeader | undefined;
  private unparsed: UnparsedLine | undefined;

  constructor(private readonly onHeader: (header: RecordingHeader, line: number) => void) {}

  /** Gives the line's tick, if it has one. */
  read(text: TextLine): { inputs: Values; outputs: Values } | undefined {
    const { header, unparsed } = this;
    if (unparsed?.seemsCutOff) throw notJsonError(unparsed, "it is cut off, or split over several lines");
    if (unparsed)
      throw notJsonError(unparsed, `it begins with ${describe(unparsed.text)}, where the header should be`);
    const line = text.number;
    let json: unknown;
    try {
      json = JSON.parse(text.text);
    } catch (cause) {
      this.unparsed = unparsedLine(text, !header, cause);
      return undefined;
    }
    if (!isObject(json)) throw malformedError(line, `is ${describe(json)}, and not a record`);
    if (!header) {
      this.header = headerOf(json, line);
      this.onHeader(this.header, line);
      return undefined;
    }
    if (json.format === FORMAT)
      throw malformedError(line, "starts a second recording: give each run a file of its own");
    if (json.tick !== this.ticks)
      throw malformedError(line, `has tick ${describe(json.tick)}, where tick ${this.ticks} should be`);
    if (typeof json.unsavable === "string")
      throw new RecordingError("recording-unsavable", line, `could not hold the outputs: ${json.unsavable}`);
    this.ticks++;
    return {
      inputs: valuesIn(json, line, "inputs", header.inputs),
      outputs: valuesIn(json, line, "outputs", header.outputs),
    };
  }

  /** Gives the number of the last line, if it was cut off and left out. */
  end(): number | undefined {
    const { header, unparsed } = this;
    if (header) return unparsed?.number;
    if (!unparsed) throw malformedError(1, "is missing: the recording is empty");
    if (unparsed.seemsCutOff) throw notJsonError(unparsed, "the file is cut off in its header");
    throw notJsonError(unparsed, "pass the whole contents of a recording, not its path");
  }
}
