// The text forms of stored values. devalue does not promise its format across versions, so package.json
// pins it, and the fixtures in tests/ must pass before that pin moves.
import { stringify, unflatten } from "devalue";
import { isObject, messageOf } from "../support/values.js";
import { copyOf } from "../support/copy.js";
import type { Values } from "../support/values.js";
import { classOf, tagOf } from "../support/built-ins.js";
import { fromRows, type Row, toRows } from "./graph.js";

/** A type that release 0.1 does not know, so it refuses what it could not read whole. */
const GRAPH = "molholes-graph";

/** JSON and devalue both recurse. */
const MAX_DEPTH = 500;

/** The classes that devalue keeps, apart from their fields. */
const KEPT =
  /^(Object|Map|Set|Date|RegExp|Number|String|Boolean|BigInt|URL|URLSearchParams|DataView|ArrayBuffer|\w*Array)$/;

/** Whether an object other than a record has no more than its class gives it. */
function isBare(value: object, kind: string): boolean {
  if (ArrayBuffer.isView(value)) return true;
  // Listing the keys of a long array is slow. With no holes, it is enough to count its values.
  if (Array.isArray(value) && !value.includes(undefined))
    return Object.values(value).length === value.length && Object.getOwnPropertySymbols(value).length === 0;
  const keys = Reflect.ownKeys(value);
  if (kind === "RegExp") return keys.length === 1 && (value as RegExp).lastIndex === 0;
  return keys.at(-1) === (kind === "Array" || kind === "String" ? "length" : undefined);
}

/** The plainest form that keeps a record whole. In doubt it is the graph, for which `copyOf` is the judge. */
function formOf(record: object): "json" | "devalue" | "graph" {
  const seen = new Set<object>();
  let [isJson, hasProtoKey] = [true, false];

  function fits(value: unknown, depth: number): boolean {
    if (!isObject(value)) {
      const type = typeof value;
      if (type === "number") isJson &&= Number.isFinite(value) && !Object.is(value, -0);
      else if (type === "undefined" || type === "bigint") isJson = false;
      return type !== "function" && type !== "symbol";
    }
    if (seen.size === seen.add(value).size) {
      isJson = false;
      return true;
    }
    const [kind, proto] = [classOf(value), Object.getPrototypeOf(value) as object | null];
    const Class = (globalThis as Values)[kind] as { prototype?: object } | undefined;
    if (!KEPT.test(kind) || !Class || (proto !== Class.prototype && value instanceof Object)) {
      isJson = false;
      return tagOf(value).startsWith("Temporal.");
    }
    if (depth > MAX_DEPTH) return false;
    if (kind === "Object" ? Object.getOwnPropertySymbols(value).length > 0 : !isBare(value, kind))
      return false;
    let parts: unknown[] = [];
    if (kind === "Object" || kind === "Array") parts = Object.values(value);
    else if (kind === "Map" || kind === "Set")
      parts = [...(value as unknown as Map<unknown, unknown>).entries()].flat();
    else if (ArrayBuffer.isView(value)) parts = [value.buffer];
    isJson &&=
      kind === "Array"
        ? parts.length === value.length
        : kind === "Object" && !!proto && typeof value.toJSON !== "function";
    hasProtoKey ||= Object.hasOwn(value, "__proto__");
    return parts.every((part) => fits(part, depth + 1));
  }

  if (!fits(record, 0)) return "graph";
  return isJson ? "json" : hasProtoKey ? "graph" : "devalue";
}

/** A record as JSON: itself if JSON can hold it, and otherwise devalue's form, which is always an array. */
export function encode(record: object): string {
  const form = formOf(record);
  if (form === "json") return JSON.stringify(record);
  if (form === "devalue") return stringify(record);
  return stringify(record, { [GRAPH]: (value) => value === record && toRows(copyOf({ ...record })) });
}

/** The inverse of `encode`. A snapshot is not loaded here, but keeps its stand-ins for `start`. */
export function decode(json: unknown, isLoading: boolean): unknown {
  if (!Array.isArray(json)) return json;
  const revive = (rows: Row[]) => (isLoading ? copyOf(fromRows(rows) as Values, true) : fromRows(rows));
  return unflatten(json, { [GRAPH]: revive });
}

/** What `encode` refused, and where. `copyOf` words it for a piece of state. */
export const encodingProblem = (error: unknown) =>
  messageOf(error).replace(/^state '.*?' cannot be saved: /s, "");
