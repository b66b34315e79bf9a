import { SnapshotError } from "../support/errors.js";
import { refuseExtraArguments, throwInvalidArgument } from "../support/arguments.js";
import { asSnapshot, type Snapshot } from "../runtime/snapshot.js";
import { decode, encode, encodingProblem } from "./encoding.js";
import { describe, messageOf } from "../support/values.js";
import { isCutOff, isMisreadUtf16, MISREAD_UTF16, opensJson, prefixFault } from "./text-faults.js";

const escaped = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

/**
 * A snapshot as one line of ASCII text. It keeps all that a snapshot can hold, which `JSON.stringify` does not.
 * @example start(thermostat, { snapshot: parseSnapshot(stringifySnapshot(start(thermostat).snapshot())) });
 */
export function stringifySnapshot(snapshot: Snapshot): string {
  refuseExtraArguments("stringifySnapshot()", arguments, 1);
  asSnapshot(snapshot);
  try {
    // ASCII survives being saved in another code page, which `parseSnapshot` could not detect in a string.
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
  if (isMisreadUtf16(text)) return MISREAD_UTF16;
  if (text === "") return "is empty";
  if (isCutOff(text)) return `is cut off after ${text.length} characters`;
  const prefix = prefixFault(text);
  if (prefix) return `is not JSON: ${prefix}`;
  if (opensJson(text)) return `is damaged (${messageOf(cause)})`;
  if (/[\r\n]/.test(text)) return `is not JSON: it begins with ${describe(text)}`;
  return "is not JSON: pass the contents of the file, not its path";
}

/** The inverse of `stringifySnapshot`. */
export function parseSnapshot(text: string): Snapshot {
  refuseExtraArguments("parseSnapshot()", arguments, 1);
  if (typeof text !== "string") throwInvalidArgument("parseSnapshot()", "a string", text);
  // Trimming takes off a byte-order mark too.
  const trimmed = text.trim();
  let value: unknown;
  try {
    value = decode(JSON.parse(trimmed), false);
  } catch (cause) {
    const fault = faultIn(trimmed, cause);
    throw new SnapshotError("snapshot-malformed", `this is not a whole snapshot: its text ${fault}`, {
      cause,
    });
  }
  return asSnapshot(value);
}
