// Structural equality, as docs/equality.md defines it.
import {
  classOf,
  familyNamed,
  isEnumerable,
  ownKeysOf,
  positionKeysOf,
  prototypeOf,
  tagOf,
} from "./built-ins.js";
import { hiddenStateOf, prototypesToInspect } from "./hidden-state.js";
import { isError, isObject } from "./values.js";

export interface Comparison {
  readonly isEqual: boolean;
  /** Set if `isEqual` is only the best guess. It names the part in doubt, such as "a function". */
  readonly doubt?: string;
}

/** The comparison of two values apart from their parts, and the pairs of parts that remain to be compared. */
interface ShallowComparison extends Comparison {
  readonly parts?: readonly (readonly unknown[])[];
}

const EQUAL: Comparison = { isEqual: true };
const DIFFERENT: Comparison = { isEqual: false };

/** What a built-in object, or an instance of a subclass, holds apart from its fields. Other objects give `undefined`. */
function contentsOf(value: object): unknown[] | undefined {
  // The length is text, so that no tolerance applies to it.
  if (Array.isArray(value)) return [String(value.length)];
  if (isError(value)) return [value.name, value.message, Reflect.get(value, "code")];
  const tag = tagOf(value);
  // These can be compared, but are not in the table because a snapshot cannot hold them.
  if (tag === "SharedArrayBuffer") return [...new Uint8Array(value as SharedArrayBuffer)];
  if (tag === "Symbol") return [value.valueOf()];
  if (tag.startsWith("Temporal.")) return [(value as RegExp).toString()];
  switch (familyNamed(tag)) {
    case "collection":
      return [...(value as Iterable<unknown>)];
    case "date":
    case "boxed":
      return [value.valueOf()];
    case "regexp":
    case "url":
      return [(value as RegExp).toString()];
    case "bytes":
      return [...new Uint8Array(value as ArrayBuffer)];
    case "view": {
      // The items of a typed array are among its fields.
      const { buffer, byteOffset, byteLength } = value as DataView;
      return tag === "DataView" ? [...new Uint8Array(buffer, byteOffset, byteLength)] : [];
    }
    default:
      return undefined;
  }
}

/** The keys of the fields that count, in an object that is not a record. */
function fieldKeysOf(value: object): PropertyKey[] {
  const tag = tagOf(value);
  // Like a URL, a `DOMException` has its implementation under symbols in Deno and jsdom.
  const keys = ownKeysOf(value, tag === "DOMException" ? "url" : familyNamed(tag));
  if (Array.isArray(value)) return keys.filter((key) => key !== "length");
  if (!isError(value)) return keys;
  // Where an error was made does not count, and its message and code are among its contents.
  const skipped: PropertyKey[] = ["stack", ...positionKeysOf(value), "message", "code"];
  return keys.filter((key) => !skipped.includes(key));
}

function areSameKeys(keys: readonly PropertyKey[], others: readonly PropertyKey[]): boolean {
  if (keys.length !== others.length) return false;
  return (
    keys.every((key, index) => key === others[index]) || new Set([...keys, ...others]).size === keys.length
  );
}

const pairsAt = (keys: readonly PropertyKey[], a: object, b: object) =>
  keys.map((key): unknown[] => [Reflect.get(a, key), Reflect.get(b, key)]);

/** What `Object.create` inherits from is data, and not a class. */
function inheritedPairs(a: object, b: object): unknown[][] {
  const prototypes = [prototypeOf(a), prototypeOf(b)];
  const isData = (prototype: object | null) =>
    prototype && !Object.hasOwn(prototype, "constructor") && Object.keys(prototype).length > 0;
  return prototypes.some(isData) ? [prototypes] : [];
}

/** Whether every field of `a` that is not enumerable has the very same value in `b`. It calls no getter. */
function sharesHiddenFields(a: object, b: object): boolean {
  return Reflect.ownKeys(a).every((key) => {
    if (isEnumerable(a, key)) return true;
    const [ours, theirs] = [a, b].map((record) => Object.getOwnPropertyDescriptor(record, key));
    return theirs !== undefined && !ours!.get && Object.is(ours!.value, theirs.value);
  });
}

/** Records are compared by their enumerable fields. Any other field that differs only raises a doubt. */
function compareRecords(a: object, b: object): ShallowComparison {
  const keys = Reflect.ownKeys({ ...a });
  if (!areSameKeys(keys, Reflect.ownKeys({ ...b }))) return DIFFERENT;
  const parts = pairsAt(keys, a, b);
  const fields = parts.map(([field]) => field);
  const isClear =
    sharesHiddenFields(a, b) && sharesHiddenFields(b, a) && hiddenStateOf(a, [], fields) === "none";
  parts.push(...inheritedPairs(a, b));
  return { isEqual: true, parts, ...(!isClear && { doubt: "a record with hidden state" }) };
}

/** All that can be seen of an object that is not a record. */
function inspect(value: object) {
  const contents = contentsOf(value);
  const keys = fieldKeysOf(value);
  const prototypes = prototypesToInspect(value, contents !== undefined);
  // Such as a `Promise` or `Headers`. Any symbol keys that it has belong to the host.
  const isHostObject = !contents && tagOf(value) !== "Object" && keys.every((key) => typeof key === "symbol");
  const fields = keys.map((key): unknown => Reflect.get(value, key));
  const hiddenState = isHostObject ? "likely" : hiddenStateOf(value, prototypes, fields);
  return { contents: contents ?? [], keys: isHostObject ? [] : keys, prototypes, hiddenState };
}

function compareInstances(a: object, b: object): ShallowComparison {
  const [ours, theirs] = [inspect(a), inspect(b)];
  if (ours.contents.length !== theirs.contents.length) return DIFFERENT;
  const doubt = `an instance of ${classOf(a) || "an unnamed class"}`;
  // Bun gives an error a prototype for its code, which is among its contents already.
  const inherited = isError(a) ? [] : inheritedPairs(a, b);
  // Two classes of one name may be two copies of one class, or may close over different values.
  const isOneClass = inherited.length > 0 || ours.prototypes[0] === theirs.prototypes[0];
  if (!areSameKeys(ours.keys, theirs.keys)) return isOneClass ? DIFFERENT : { isEqual: false, doubt };
  const parts = [
    ...pairsAt(ours.keys, a, b),
    ...ours.contents.map((part, index) => [part, theirs.contents[index]]),
    ...inherited,
  ];
  const hiddenStates = [ours.hiddenState, theirs.hiddenState];
  const isClear = isOneClass && hiddenStates.every((state) => state === "none");
  return { isEqual: !hiddenStates.includes("likely"), parts, ...(!isClear && { doubt }) };
}

function compareObjects(a: object, b: object): ShallowComparison {
  const prototypes = [prototypeOf(a), prototypeOf(b)];
  if (classOf(a) !== classOf(b) || !prototypes[0] !== !prototypes[1]) return DIFFERENT;
  const areRecords = prototypes.every((prototype) => !prototype || !prototypeOf(prototype));
  return areRecords ? compareRecords(a, b) : compareInstances(a, b);
}

/** For two values of which at least one is not an object. */
function compareLeaves(a: unknown, b: unknown, tolerance: number): Comparison {
  if (Object.is(a, b)) return EQUAL;
  if (typeof a === "number" && typeof b === "number") return Math.abs(a - b) <= tolerance ? EQUAL : DIFFERENT;
  if (typeof a === "function" && typeof b === "function") return { isEqual: false, doubt: "a function" };
  if (typeof a === "symbol" && typeof b === "symbol" && a.description === b.description)
    return { isEqual: false, doubt: "a symbol" };
  return DIFFERENT;
}

/** Compares by structure, at any depth and through cycles. A certain difference anywhere outweighs all doubts. */
export function compare(left: unknown, right: unknown, tolerance = 0): Comparison {
  if (!isObject(left) || !isObject(right)) return compareLeaves(left, right, tolerance);
  const partnersOf = new Map<object, Set<object>>();
  const pending: (readonly unknown[])[] = [[left, right]];
  let result = EQUAL;
  for (const [a, b] of pending) {
    let shallow: ShallowComparison;
    if (a !== b && isObject(a) && isObject(b)) {
      const partners = partnersOf.get(a) ?? new Set();
      if (partners.has(b)) continue;
      partnersOf.set(a, partners.add(b));
      shallow = compareObjects(a, b);
    } else shallow = compareLeaves(a, b, tolerance);
    const { isEqual, doubt, parts = [] } = shallow;
    if (doubt === undefined && !isEqual) return DIFFERENT;
    if (doubt !== undefined) result = { isEqual: result.isEqual && isEqual, doubt: result.doubt ?? doubt };
    for (const pair of parts) pending.push(pair);
  }
  return result;
}

/** `compare`, for callers that act on its best guess. */
export const same = (left: unknown, right: unknown, tolerance = 0) => compare(left, right, tolerance).isEqual;
