// Reads and writes the properties of objects. Real objects are only ever read.
import { and, anyOf, not } from "../smt/boolean.js";
import { constant, FALSE, type Term, TRUE } from "../smt/term.js";
import { maximum } from "../values/math.js";
import {
  booleanOf,
  type Case,
  conditionThat,
  isSymbolic,
  SymbolicNumber,
  SymbolicString,
  type Value,
} from "../values/value.js";
import { enumerate, isObjectValue } from "./conversions.js";
import type { Execution } from "./execution.js";
import { call } from "./functions.js";
import { ABSENT, Closure, HeapObject, raiseTypeError, Slot } from "./heap.js";
import { KEEP_PURE } from "./scope.js";

/** A symbolic key that matches none of the object's keys. */
const OTHER = Symbol("other key");

/** The most items of an array that is built, and the most keys that a symbolic key may choose from. */
export const MAX_ITEMS = 1000;

const isIndex = (key: string) => /^(0|[1-9]\d{0,8})$/.test(key);

/** The real object in which a lookup goes on after the value's own properties. */
function realPartOf(value: Value): object | null {
  if (value instanceof HeapObject) return value.prototype;
  if (value instanceof Closure) return Function.prototype;
  if (value instanceof SymbolicNumber) return Number.prototype;
  if (value instanceof SymbolicString) return String.prototype;
  return isSymbolic(value) ? Boolean.prototype : (Object(value) as object);
}

/** A real object and its prototypes. */
export function chainOf(execution: Execution, value: Value): object[] {
  const chain = [];
  for (let object = realPartOf(value); object; object = Reflect.getPrototypeOf(object)) {
    if (execution.reflection.isProxy(object)) execution.refuse("uses a Proxy");
    chain.push(object);
  }
  return chain;
}

function findDescriptor(execution: Execution, value: Value, key: string | symbol) {
  const owner = chainOf(execution, value).find((object) => Object.hasOwn(object, key));
  return (
    owner &&
    (Reflect.getOwnPropertyDescriptor(owner, key) as { value?: unknown; get?: unknown; writable?: boolean })
  );
}

function symbolicKeyCases(execution: Execution, object: Value, key: SymbolicNumber | SymbolicString): Case[] {
  const names = new Set([
    ...(object instanceof HeapObject ? object.properties.keys() : []),
    ...chainOf(execution, object).flatMap((each) => Object.getOwnPropertyNames(each)),
  ]);
  if (names.size > MAX_ITEMS) execution.refuse(`looks up a key among more than ${MAX_ITEMS}`);
  const matches = (name: string) => {
    if (key instanceof SymbolicString) return execution.strings.equal(key, name);
    return String(Number(name)) === name ? execution.arithmetic.equal(key, Number(name)) : FALSE;
  };
  const cases: Case[] = [];
  let rest = TRUE;
  for (const name of names) {
    const guard = matches(name);
    if (guard === FALSE) continue;
    cases.push([and(rest, guard), name]);
    rest = and(rest, not(guard));
  }
  return [...cases, [rest, OTHER]];
}

/** Runs `body` for each object and each key that the two values can be. */
function access(
  execution: Execution,
  objects: Value,
  keys: Value,
  body: (object: Value, key: string | symbol) => Value,
): Value {
  return execution.split(objects, (object) => {
    if (object === undefined || object === null) return raiseTypeError(execution);
    if (typeof keys === "string") return body(object, keys);
    return execution.split(enumerate(execution, keys), (key) => {
      if (key instanceof SymbolicNumber || key instanceof SymbolicString)
        return execution.branch(symbolicKeyCases(execution, object, key), (name) =>
          body(object, name as string),
        );
      if (isObjectValue(key)) return execution.abandon("uses an object as a key");
      return body(object, typeof key === "symbol" ? key : String(key));
    });
  });
}

/** An own property of a value that is not a real object, or `ABSENT`. */
function readOwn(execution: Execution, object: Value, key: string | symbol): Value {
  if (object instanceof SymbolicString)
    return execution.abandon("looks inside a string that is not one of a list");
  if (object instanceof Closure && key !== "call" && key !== "apply")
    return execution.refuse("reads a property of a function");
  if (!(object instanceof HeapObject)) return ABSENT;
  const slot = object.properties.get(key as string);
  if (!slot && object.isOpen) execution.abandon(`reads the property ${String(key)}, which could be anything`);
  return slot ? slot.read(execution) : ABSENT;
}

export function getProperty(execution: Execution, objects: Value, keys: Value): Value {
  return access(execution, objects, keys, (object, key) => {
    const own = readOwn(execution, object, key);
    if (isPresent(own) === TRUE) return own;
    return execution.split(own, (value) => {
      if (value !== ABSENT) return value;
      const descriptor = findDescriptor(execution, object, key);
      return descriptor?.get ? call(execution, descriptor.get, object, []) : descriptor?.value;
    });
  });
}

export function isPresent(value: Value): Term {
  return not(conditionThat(value, (content) => constant(content === ABSENT)));
}

export function hasProperty(execution: Execution, objects: Value, keys: Value, isOwn: boolean): Value {
  return access(execution, objects, keys, (object, key) => {
    if (!isObjectValue(object))
      return isOwn ? execution.abandon("lists the keys of a primitive") : raiseTypeError(execution);
    const chain = chainOf(execution, object);
    const searched = !isOwn ? chain : chain.filter((each) => each === object);
    if (!isOwn && searched.some((each) => Object.hasOwn(each, key))) return true;
    const isReal = constant(searched.some((each) => Object.hasOwn(each, key)));
    return booleanOf(anyOf([isReal, isPresent(readOwn(execution, object, key))]));
  });
}

function requireWritable(
  execution: Execution,
  object: Value,
  key: string | symbol,
): asserts object is HeapObject {
  if (!isObjectValue(object)) execution.abandon("sets a property of a primitive");
  if (!(object instanceof HeapObject) || object.isExternal || object.generation !== execution.generation)
    execution.refuse("changes an object that outlives the call", KEEP_PURE);
  if (object.isFrozen || object.isOpen) execution.refuse("changes a frozen object or an error");
  if (key === OTHER)
    execution.abandon("sets a property whose key has too many possible values", "Bound the index.");
  if (typeof key === "symbol") execution.refuse("uses a symbol as a key");
}

function writeOwn(execution: Execution, object: HeapObject, key: string, value: Value): void {
  let slot = object.properties.get(key);
  if (!slot) object.properties.set(key, (slot = new Slot(object.birth, ABSENT)));
  else if (!object.isArray && isPresent(slot.read(execution)) !== TRUE) object.isUnordered = true;
  slot.write(execution, value);
}

function resize(execution: Execution, array: HeapObject, lengths: Value): void {
  execution.split(enumerate(execution, lengths), (length) => {
    if (typeof length !== "number" || !isIndex(String(length)) || length > MAX_ITEMS)
      return execution.abandon("makes an array that is too long, or of an unknown length");
    for (const [key, slot] of array.properties) if (Number(key) >= length) slot.write(execution, ABSENT);
    return writeOwn(execution, array, "length", length + 0);
  });
}

function write(execution: Execution, object: HeapObject, key: string, value: Value): void {
  if (!object.isArray) return writeOwn(execution, object, key, value);
  if (key === "length") return resize(execution, object, value);
  if (!isIndex(key) || Number(key) >= MAX_ITEMS) execution.abandon(`sets the property ${key} of an array`);
  writeOwn(execution, object, key, value);
  const length = execution.split(getProperty(execution, object, "length"), (old) =>
    maximum(execution.arithmetic, old as number, Number(key) + 1),
  );
  writeOwn(execution, object, "length", length);
}

export function setProperty(execution: Execution, objects: Value, keys: Value, value: Value): void {
  access(execution, objects, keys, (object, key) => {
    requireWritable(execution, object, key);
    const inherited = findDescriptor(execution, object, key);
    if (inherited && !inherited.writable)
      execution.refuse(`sets ${String(key)}, which has a setter or is read-only`);
    return write(execution, object, key as string, value);
  });
}

/** As in an object literal, which calls no setter. */
export function defineProperty(execution: Execution, record: HeapObject, keys: Value, value: Value): void {
  access(execution, record, keys, (_, key) => {
    requireWritable(execution, record, key);
    return write(execution, record, key as string, value);
  });
}

export function deleteProperty(execution: Execution, objects: Value, keys: Value): Value {
  return access(execution, objects, keys, (object, key) => {
    requireWritable(execution, object, key);
    if (object.isArray && key === "length") execution.refuse("deletes the length of an array");
    object.properties.get(key as string)?.write(execution, ABSENT);
    return true;
  });
}

/** The keys that `Object.keys` may give, in its order, each with the condition under which it does. */
export function enumerableKeys(execution: Execution, object: Value): Case<string>[] {
  if (object instanceof HeapObject) {
    if (object.isOpen) execution.abandon("lists the keys of an object that may have any");
    // A real object puts the keys that are indexes first.
    const keys = Object.keys(Object.fromEntries(object.properties)).filter(
      (key) => !object.isArray || key !== "length",
    );
    return keys.map((key) => [isPresent(readOwn(execution, object, key)), key]);
  }
  if (object instanceof Closure || object instanceof SymbolicString || typeof object === "string")
    return execution.abandon("lists the keys of a function or a string");
  if (!isObjectValue(object)) return [];
  const [real] = chainOf(execution, object) as [object];
  if (Object.getOwnPropertySymbols(real).some((key) => Object.prototype.propertyIsEnumerable.call(real, key)))
    execution.refuse("copies an object that has symbols as keys");
  return Object.keys(real).map((key) => [TRUE, key]);
}

/** `{ ...sources }`, without the keys in `except`. */
export function copyProperties(
  execution: Execution,
  target: HeapObject,
  sources: Value,
  except: Value[] = [],
): void {
  execution.split(sources, (source) => {
    if (source instanceof HeapObject && source.isUnordered) target.isUnordered = true;
    for (const [guard, key] of enumerableKeys(execution, source))
      if (!except.includes(key))
        execution.choose(guard, () =>
          defineProperty(execution, target, key, getProperty(execution, source, key)),
        );
  });
}

export function isArrayValue(execution: Execution, value: Value): boolean {
  if (value instanceof HeapObject) return value.isArray;
  if (execution.reflection.isProxy(value)) execution.refuse("uses a Proxy");
  return Array.isArray(value);
}

/** Only plain arrays can be iterated, since anything else may have an iterator or a constructor of its own. */
export function requirePlainArray(execution: Execution, value: Value): void {
  if (value instanceof HeapObject && value.isArray) return;
  const isPlain =
    isArrayValue(execution, value) &&
    Object.getPrototypeOf(value) === Array.prototype &&
    ![Symbol.iterator, Symbol.isConcatSpreadable, "constructor"].some((key) =>
      Object.hasOwn(value as object, key),
    );
  if (isPlain) return;
  if (value === undefined || value === null) raiseTypeError(execution);
  execution.abandon("iterates over something that is not a plain array");
}

/** Runs `body` on the items of an array, once for each length that it can have. */
export function withItems(execution: Execution, arrays: Value, body: (items: Value[]) => Value): Value {
  return execution.split(arrays, (array) => {
    requirePlainArray(execution, array);
    return execution.split(enumerate(execution, getProperty(execution, array, "length")), (length) => {
      if (typeof length !== "number") return execution.abandon("spreads an array of an unknown length");
      execution.spend(length);
      return body(Array.from({ length }, (_, index) => getProperty(execution, array, String(index))));
    });
  });
}

export function append(execution: Execution, array: HeapObject, item: Value): void {
  setProperty(execution, array, getProperty(execution, array, "length"), item);
}
