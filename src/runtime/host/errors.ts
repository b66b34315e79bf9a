import { MolholesError } from "../../dsl/errors.js";

/** A queue was full, and its policy is to fail. */
export class OverflowError extends MolholesError<"queue-overflow"> {
  override readonly name = "OverflowError";
  /** The input that the queue feeds. */
  readonly input: string;

  constructor(input: string, capacity: number) {
    super(
      "queue-overflow",
      `the queue for input '${input}' is full, at ${capacity}: raise its capacity, or choose what to drop`,
    );
    this.input = input;
  }
}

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

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
