import { describe } from "./values.js";

/** The base of every error that the library throws. `code` is stable; the message may improve. */
export class MolholesError<Code extends string = string> extends Error {
  override readonly name: string = "MolholesError";
  readonly code: Code;

  constructor(code: Code, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** A function was given an argument that it cannot use, or a term passed a limit. */
export class UsageError extends MolholesError<
  "invalid-argument" | "invalid-name" | "term-too-large" | "term-too-deep" | "engine-unavailable"
> {
  override readonly name = "UsageError";
}

/** One mistake in a program. */
export interface Fault {
  readonly code:
    | "read-twice"
    | "written-twice"
    | "never-read"
    | "never-written"
    | "reads-output"
    | "writes-input"
    | "undeclared"
    | "bound-twice"
    | "not-bound"
    | "no-next"
    | "next-twice"
    | "shared-name"
    | "uneven-branches"
    | "repeated-use"
    | "no-clock"
    | "two-clocks"
    | "used-twice";
  /** The resource or `proc` name at fault. */
  readonly name: string;
  readonly message: string;
}

/** The resource check failed. `faults` has every mistake, and the message has a line for each. */
export class ProgramError extends MolholesError<"invalid-program"> {
  override readonly name = "ProgramError";
  readonly faults: readonly Fault[];

  constructor(faults: readonly Fault[]) {
    super("invalid-program", faults.map((fault) => fault.message).join("\n"));
    this.faults = faults;
  }
}

/** `step` refused its inputs, and the tick did not begin. */
export class InputError extends MolholesError<"missing-input" | "invalid-input"> {
  override readonly name = "InputError";
  /** The name of the first input at fault. */
  readonly input: string;

  constructor(code: InputError["code"], input: string, message: string, options?: { cause?: unknown }) {
    super(code, message, options);
    this.input = input;
  }
}

/** A tick could not finish. The state is what it was before. */
export class TickError extends MolholesError<
  "reentrant-step" | "invalid-value" | "endless-switching" | "too-many-keys" | "too-many-obligations"
> {
  override readonly name = "TickError";
}

/** A snapshot could not be taken or loaded. */
export class SnapshotError extends MolholesError<
  "snapshot-unsavable" | "snapshot-malformed" | "snapshot-version" | "snapshot-mismatch"
> {
  override readonly name = "SnapshotError";
}

/** Refuses a value that the term `where` is given on a tick. */
export function throwInvalidValue(where: string, wanted: string, got: unknown): never {
  throw new TickError("invalid-value", `${where} expects ${wanted}, but got ${describe(got)}`);
}
