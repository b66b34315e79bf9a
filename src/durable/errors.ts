import { MolholesError } from "../support/errors.js";
import { describe } from "../support/values.js";

/** Durable instances could not be opened, or refused a call. */
export class DurableError extends MolholesError<
  | "store-unavailable"
  | "store-locked"
  | "store-mismatch"
  | "store-version"
  | "store-failed"
  | "store-closed"
  | "key-too-long"
  | "key-stuck"
  | "value-too-large"
  | "value-unsavable"
  | "too-many-calls"
> {
  override readonly name = "DurableError";
}

/** The message of what a user's callback threw. Not every value can be turned into a string. */
export const thrownMessage = (thrown: unknown) =>
  thrown instanceof Error ? thrown.message : describe(thrown);
