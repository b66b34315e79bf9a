// All that a callback could see in an object, for the keys of states. Leaving out a part would merge two states that
// behave differently, and could give a wrong "proved".
import { type Family, familyOf, isEnumerable, ownKeysOf, prototypeOf } from "../../support/built-ins.js";
import { MolholesError } from "../../support/errors.js";

/** A program can put an error class of its own, with private fields, among the globals. */
const STANDARD_ERROR = /^(Aggregate|Eval|Range|Reference|Syntax|Type|URI)?Error$/;

/** Each key and its value, and whether it is enumerable if any key is not. */
function fieldsOf(value: object, keys: readonly PropertyKey[]): unknown[] {
  const parts: unknown[] = [];
  const hasHidden = keys.length !== Object.keys(value).length;
  for (const key of keys) {
    parts.push(key, (value as Record<PropertyKey, unknown>)[key]);
    if (hasHidden) parts.push(isEnumerable(value, key));
  }
  parts.push(hasHidden);
  return parts;
}

/** Positions such as `line` count here, since Bun keeps a `line` that the program assigns in the same hidden field. */
const errorFieldsOf = (error: object) =>
  fieldsOf(
    error,
    Reflect.ownKeys(error).filter((key) => key !== "stack"),
  );

/** What an object holds apart from its fields. */
function contentsOf(value: object, family: Exclude<Family, "record" | "array" | "error">): unknown[] {
  switch (family) {
    case "collection":
      return [...(value as Map<unknown, unknown>).entries()].flat();
    case "date":
    case "boxed":
      return [value.valueOf()];
    case "regexp":
    case "url":
      return [(value as RegExp).toString()];
    case "bytes":
      return [...new Uint8Array(value as ArrayBuffer)];
    // A Buffer is a slice of a pool, the rest of which belongs to others.
    case "buffer":
      return [...(value as Uint8Array)];
    case "view": {
      const { buffer, byteOffset, byteLength } = value as ArrayBufferView;
      return [buffer, byteOffset, byteLength];
    }
  }
}

/** The parts of a record or a built-in object. Any other object may hide something, and gives `undefined`. */
export function visiblePartsOf(value: object): readonly unknown[] | undefined {
  const prototype = prototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return fieldsOf(value, Reflect.ownKeys(value));
  // `Object.create` can put methods between an object and its class.
  if (prototype.constructor?.prototype !== prototype) return undefined;
  if (value instanceof MolholesError) return errorFieldsOf(value);
  const family = familyOf(value);
  if (!family) return undefined;
  if (family === "error")
    return STANDARD_ERROR.test(prototype.constructor.name) ? errorFieldsOf(value) : undefined;
  const keys = ownKeysOf(value, family);
  if (family === "record" || family === "array") return fieldsOf(value, keys);
  // The keys of a typed array start with its indices, whose items are among its contents.
  const items = ArrayBuffer.isView(value) ? ((value as Partial<Uint8Array>).length ?? 0) : 0;
  return [...contentsOf(value, family), fieldsOf(value, keys.slice(items))];
}
