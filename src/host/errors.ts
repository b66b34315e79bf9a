import { MolholesError } from "../support/errors.js";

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
