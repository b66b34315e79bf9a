import { MolholesError } from "../support/errors.js";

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
