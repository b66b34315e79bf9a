import { SnapshotError } from "../support/errors.js";
import { throwInvalidArgument } from "../support/arguments.js";
import { asSnapshot, type Snapshot } from "../runtime/snapshot.js";
import { decode, encode, encodingProblem } from "./encoding.js";
import { messageOf } from "../support/values.js";
import { encodingFault, isCutOff } from "./lines.js";

const escaped = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

/**
 * A snapshot as one line of ASCII text. It keeps all that a snapshot can hold, which `JSON.stringify` does not.
 * @example start(thermostat, { snapshot: parseSnapshot(stringifySnapshot(start(thermostat).snapshot())) });
 */
export function stringifySnapshot(snapshot: Snapshot): string {
  asSnapshot(snapshot);
  try {
    // `parseSnapshot` never sees the bytes, so it could not tell if an editor saved them in another code page.
    return encode(snapshot).replaceAll(/[\u0080-\uFFFF]/g, escaped);
  } catch (cause) {
    throw new SnapshotError(
      "snapshot-unsavable",
      `the snapshot has no text form: ${encodingProblem(cause)}`,
      { cause },
    );
  }
}

function faultIn(text: string, cause: unknown): string {
  if (text === "") return "is empty";
  if (isCutOff(text)) return `is cut off after ${text.length} characters`;
  if (/^[{[]/.test(text)) return `is damaged (${messageOf(cause)})`;
  return "is not JSON: pass the contents of the file, not its path";
}

/** The inverse of `stringifySnapshot`. */
export function parseSnapshot(text: string): Snapshot {
  if (typeof text !== "string") throwInvalidArgument("parseSnapshot()", "a string", text);
  // Trimming takes off a byte-order mark too.
  const trimmed = text.trim();
  let value: unknown;
  try {
    value = decode(JSON.parse(trimmed), false);
  } catch (cause) {
    const fault = encodingFault(trimmed) ?? faultIn(trimmed, cause);
    throw new SnapshotError("snapshot-malformed", `this is not a whole snapshot: its text ${fault}`, {
      cause,
    });
  }
  return asSnapshot(value);
}
