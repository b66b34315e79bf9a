import { MolholesError } from "../support/errors.js";

/** A recording could not be written, read or replayed. */
export class RecordingError extends MolholesError<
  "recording-unsavable" | "recording-malformed" | "recording-version" | "replay-failed"
> {
  override readonly name = "RecordingError";
  /** The line at fault, counted from 1. */
  readonly line: number;

  constructor(code: RecordingError["code"], line: number, problem: string, options?: { cause?: unknown }) {
    super(code, `line ${line} of the recording ${problem}`, options);
    this.line = line;
  }
}
