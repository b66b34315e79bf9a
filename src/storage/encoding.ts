// The text forms of stored values. devalue does not promise its format across versions, so package.json
// pins it, and the fixtures in tests/ must pass before that pin moves.
import { stringify, unflatten } from "devalue";
import {
  classOf,
  denseItemsOf,
  type Family,
  familyOf,
  ownKeysOf,
  prototypeOf,
  tagOf,
} from "../support/built-ins.js";
import { copyOf } from "../support/copy.js";
import { isObject, messageOf, type Values } from "../support/values.js";
import { fromRows, type GraphRow, toRows } from "./graph.js";

/** The devalue type of the graph form. Release 0.1 does not know it, and so refuses what it could not read whole. */
const GRAPH = "molholes-graph";

/** JSON and devalue both recurse, so deeper data could overflow the stack. */
const MAX_DEPTH = 500;

/** Whether an object has fields that devalue would drop. Copying drops those of a view too. */
function hasExtraFields(value: object, family: Family): boolean {
  if (family === "record") return Object.getOwnPropertySymbols(value).length > 0;
  if (family === "view") return false;
  const keys = ownKeysOf(value, family);
  if (family === "regexp") return keys.length > 1 || (value as RegExp).lastIndex !== 0;
  // An array or a boxed string lists its indices first, then `length`, and then any added fields.
  return keys.at(-1) !== (family === "array" || classOf(value) === "String" ? "length" : undefined);
}

/** The values inside an object, or `undefined` if devalue would not keep it whole. */
function partsOf(value: object, family: Family): readonly unknown[] | undefined {
  if (family === "error" || family === "buffer" || hasExtraFields(value, family)) return undefined;
  if (family === "record" || family === "array") return Object.values(value);
  if (family === "collection") return [...(value as Map<unknown, unknown>).entries()].flat();
  return family === "view" ? [(value as ArrayBufferView).buffer] : [];
}

/** The plainest form that keeps a record whole. What cannot be stored gets `"graph"`, where `copyOf` refuses it. */
function formOf(record: object): "json" | "devalue" | "graph" {
  const seen = new Set<object>();
  let isJson = true;
  let hasProtoKey = false;

  /** Whether devalue can hold a value. On the way it notes what JSON cannot. */
  function fits(value: unknown, depth: number): boolean {
    if (isObject(value)) return objectFits(value, depth);
    if (typeof value === "number") isJson &&= Number.isFinite(value) && !Object.is(value, -0);
    else if (value === undefined || typeof value === "bigint") isJson = false;
    return typeof value !== "function" && typeof value !== "symbol";
  }

  function objectFits(value: Values, depth: number): boolean {
    if (seen.has(value)) {
      isJson = false;
      return true;
    }
    seen.add(value);
    const family = familyOf(value);
    if (!family) {
      isJson = false;
      return tagOf(value).startsWith("Temporal.");
    }
    const items = family === "array" ? denseItemsOf(value as never) : undefined;
    const parts = items ?? partsOf(value, family);
    if (!parts || depth > MAX_DEPTH) return false;
    isJson &&=
      items !== undefined ||
      (family === "record" && prototypeOf(value) !== null && typeof value.toJSON !== "function");
    hasProtoKey ||= Object.hasOwn(value, "__proto__");
    for (let index = 0; index < parts.length; index++) if (!fits(parts[index], depth + 1)) return false;
    return true;
  }

  if (!fits(record, 0)) return "graph";
  if (isJson) return "json";
  return hasProtoKey ? "graph" : "devalue";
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
  const revive = (rows: GraphRow[]) => (isLoading ? copyOf(fromRows(rows) as Values, true) : fromRows(rows));
  return unflatten(json, { [GRAPH]: revive });
}

/** What `encode` refused, and where, without the opening words that `copyOf` gives it for a snapshot. */
export const encodingProblem = (error: unknown) =>
  messageOf(error).replace(/^state '.*?' cannot be saved: /s, "");
