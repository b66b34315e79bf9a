// Users' values as text, in the encoding of snapshots and recordings.
import { decode, encode, encodingProblem } from "../storage/encoding.js";
import type { Values } from "../support/values.js";
import { DurableError } from "./errors.js";
import { MAX_TEXT_LENGTH } from "./limits.js";

/** `what` names the record in errors. */
export function toText(what: string, record: object): string {
  let text: string;
  try {
    text = encode(record);
  } catch (cause) {
    throw new DurableError("value-unsavable", `${what} cannot be stored: ${encodingProblem(cause)}`, {
      cause,
    });
  }
  if (text.length <= MAX_TEXT_LENGTH) return text;
  throw new DurableError(
    "value-too-large",
    `${what} would take ${text.length} characters to store, and the limit is ${MAX_TEXT_LENGTH}: keep large data elsewhere`,
  );
}

export const fromText = (text: string) => decode(JSON.parse(text), true) as Values;
