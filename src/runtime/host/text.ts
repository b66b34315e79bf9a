// The text forms of stored values. devalue does not promise its format across versions, so package.json
// pins it, and the fixtures in tests/ must pass before that pin moves.
import { parse, stringify } from "devalue";
import { expected, isObject, SnapshotError } from "../../dsl/errors.js";
import { asSnapshot, type Snapshot } from "../snapshot.js";
import { messageOf } from "./errors.js";

function isJson(value: unknown, depth: number): boolean {
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  if (!isObject(value)) return value === null || typeof value === "string" || typeof value === "boolean";
  // Past this depth it may be a cycle, which only devalue can follow.
  if (depth > 32) return false;
  const parts = Array.isArray(value)
    ? Array.from(value as unknown[])
    : Object.getPrototypeOf(value) === Object.prototype && Object.values(value);
  return parts && parts.every((part) => isJson(part, depth + 1));
}

/** A record as JSON: itself if JSON can hold it, and otherwise devalue's form, which is always an array. */
export const encode = (record: object): string =>
  isJson(record, 0) ? JSON.stringify(record) : stringify(record);

export const decode = (json: unknown): unknown => (Array.isArray(json) ? parse(JSON.stringify(json)) : json);

/** What an encoder's error says, with the place in the value if it gives one. */
export const encodingProblem = (error: unknown) =>
  messageOf(error) + (isObject(error) && typeof error.path === "string" ? `, at ${error.path}` : "");

/** A snapshot as one line of text. It keeps `NaN`, `undefined`, `Map`, `Set`, `Date` and bigints. */
export function stringifySnapshot(snapshot: Snapshot): string {
  asSnapshot(snapshot);
  try {
    return encode(snapshot);
  } catch (cause) {
    throw new SnapshotError(
      "snapshot-unsavable",
      `the snapshot has no text form: ${encodingProblem(cause)}`,
      { cause },
    );
  }
}

/** The inverse of `stringifySnapshot`. */
export function parseSnapshot(text: string): Snapshot {
  if (typeof text !== "string") expected("parseSnapshot()", "a string", text);
  let value: unknown;
  try {
    // Trimming takes off a byte-order mark too.
    value = decode(JSON.parse(text.trim()));
  } catch (cause) {
    const message = `this is not a whole snapshot: its text is cut off or damaged (${messageOf(cause)})`;
    throw new SnapshotError("snapshot-malformed", message, { cause });
  }
  return asSnapshot(value);
}
