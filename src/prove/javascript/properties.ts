// Reads and writes the properties of objects. Real objects are only ever read.
import { and, anyOf, not } from "../smt/boolean.js";
import { constant, FALSE, type Expr, TRUE } from "../smt/term.js";
import { maximum } from "../values/math.js";
import {
  booleanOf,
  type Case,
  conditionThat,
  isSymbolic,
  SymbolicNumber,
  SymbolicString,
  type JsValue,
} from "../values/value.js";
import { enumerate, isObjectValue } from "./conversions.js";
import type { Executor } from "./executor.js";
import { call } from "./functions.js";
import { ABSENT, Closure, HeapObject, raiseTypeError, Slot } from "./heap.js";
import { KEEP_PURE } from "./environment.js";

/** A symbolic key that matches none of the object's keys. */
const OTHER = Symbol("other key");

/** The most items of an array that is built, and the most keys that a symbolic key may choose from. */
export const MAX_ITEMS = 1000;

const isIndex = (key: string) => /^(0|[1-9]\d{0,8})$/.test(key);

/** The real object in which a lookup goes on after the value's own properties. */
function realPartOf(value: JsValue): object | null {
  if (value instanceof HeapObject) return value.prototype;
  if (value instanceof Closure) return Function.prototype;
  if (value instanceof SymbolicNumber) return Number.prototype;
  if (value instanceof SymbolicString) return String.prototype;
  return isSymbolic(value) ? Boolean.prototype : (Object(value) as object);
}

/** A real object and its prototypes. */
export function chainOf(executor: Executor, value: JsValue): object[] {
  const chain = [];
  for (let object = realPartOf(value); object; object = Reflect.getPrototypeOf(object)) {
    if (executor.reflection.isProxy(object)) executor.refuse("uses a Proxy");
    chain.push(object);
  }
  return chain;
}

function findDescriptor(executor: Executor, value: JsValue, key: string | symbol) {
  const owner = chainOf(executor, value).find((object) => Object.hasOwn(object, key));
  return (
    owner &&
    (Reflect.getOwnPropertyDescriptor(owner, key) as { value?: unknown; get?: unknown; writable?: boolean })
  );
}

function symbolicKeyCases(executor: Executor, object: JsValue, key: SymbolicNumber | SymbolicString): Case[] {
  const names = new Set([
    ...(object instanceof HeapObject ? object.properties.keys() : []),
    ...chainOf(executor, object).flatMap((each) => Object.getOwnPropertyNames(each)),
  ]);
  if (names.size > MAX_ITEMS) executor.refuse(`looks up a key among more than ${MAX_ITEMS}`);
  const matches = (name: string) => {
    if (key instanceof SymbolicString) return executor.strings.equal(key, name);
    return String(Number(name)) === name ? executor.arithmetic.equal(key, Number(name)) : FALSE;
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
  executor: Executor,
  objects: JsValue,
  keys: JsValue,
  body: (object: JsValue, key: string | symbol) => JsValue,
): JsValue {
  return executor.split(objects, (object) => {
    if (object === undefined || object === null) return raiseTypeError(executor);
    if (typeof keys === "string") return body(object, keys);
    return executor.split(enumerate(executor, keys), (key) => {
      if (key instanceof SymbolicNumber || key instanceof SymbolicString)
        return executor.branch(symbolicKeyCases(executor, object, key), (name) =>
          body(object, name as string),
        );
      if (isObjectValue(key)) return executor.abandon("uses an object as a key");
      return body(object, typeof key === "symbol" ? key : String(key));
    });
  });
}

/** An own property of a value that is not a real object, or `ABSENT`. */
function readOwn(executor: Executor, object: JsValue, key: string | symbol): JsValue {
  if (object instanceof SymbolicString)
    return executor.abandon("looks inside a string that is not one of a list");
  if (object instanceof Closure && key !== "call" && key !== "apply")
    return executor.refuse("reads a property of a function");
  if (!(object instanceof HeapObject)) return ABSENT;
  const slot = object.properties.get(key as string);
  if (!slot && object.isOpen) executor.abandon(`reads the property ${String(key)}, which could be anything`);
  return slot ? slot.read(executor) : ABSENT;
}

export function getProperty(executor: Executor, objects: JsValue, keys: JsValue): JsValue {
  return access(executor, objects, keys, (object, key) => {
    const own = readOwn(executor, object, key);
    if (isPresent(own) === TRUE) return own;
    return executor.split(own, (value) => {
      if (value !== ABSENT) return value;
      const descriptor = findDescriptor(executor, object, key);
      return descriptor?.get ? call(executor, descriptor.get, object, []) : descriptor?.value;
    });
  });
}

export function isPresent(value: JsValue): Expr {
  return not(conditionThat(value, (content) => constant(content === ABSENT)));
}

export function hasProperty(executor: Executor, objects: JsValue, keys: JsValue, isOwn: boolean): JsValue {
  return access(executor, objects, keys, (object, key) => {
    if (!isObjectValue(object))
      return isOwn ? executor.abandon("lists the keys of a primitive") : raiseTypeError(executor);
    const chain = chainOf(executor, object);
    const searched = !isOwn ? chain : chain.filter((each) => each === object);
    if (!isOwn && searched.some((each) => Object.hasOwn(each, key))) return true;
    const isReal = constant(searched.some((each) => Object.hasOwn(each, key)));
    return booleanOf(anyOf([isReal, isPresent(readOwn(executor, object, key))]));
  });
}

function requireWritable(
  executor: Executor,
  object: JsValue,
  key: string | symbol,
): asserts object is HeapObject {
  if (!isObjectValue(object)) executor.abandon("sets a property of a primitive");
  if (!(object instanceof HeapObject) || object.isExternal || object.generation !== executor.generation)
    executor.refuse("changes an object that outlives the call", KEEP_PURE);
  if (object.isFrozen || object.isOpen) executor.refuse("changes a frozen object or an error");
  if (key === OTHER)
    executor.abandon("sets a property whose key has too many possible values", "Bound the index.");
  if (typeof key === "symbol") executor.refuse("uses a symbol as a key");
}

function writeOwn(executor: Executor, object: HeapObject, key: string, value: JsValue): void {
  let slot = object.properties.get(key);
  if (!slot) object.properties.set(key, (slot = new Slot(object.birth, ABSENT)));
  else if (!object.isArray && isPresent(slot.read(executor)) !== TRUE) object.isUnordered = true;
  slot.write(executor, value);
}

function resize(executor: Executor, array: HeapObject, lengths: JsValue): void {
  executor.split(enumerate(executor, lengths), (length) => {
    if (typeof length !== "number" || !isIndex(String(length)) || length > MAX_ITEMS)
      return executor.abandon("makes an array that is too long, or of an unknown length");
    for (const [key, slot] of array.properties) if (Number(key) >= length) slot.write(executor, ABSENT);
    return writeOwn(executor, array, "length", length + 0);
  });
}

function write(executor: Executor, object: HeapObject, key: string, value: JsValue): void {
  if (!object.isArray) return writeOwn(executor, object, key, value);
  if (key === "length") return resize(executor, object, value);
  if (!isIndex(key) || Number(key) >= MAX_ITEMS) executor.abandon(`sets the property ${key} of an array`);
  writeOwn(executor, object, key, value);
  const length = executor.split(getProperty(executor, object, "length"), (old) =>
    maximum(executor.arithmetic, old as number, Number(key) + 1),
  );
  writeOwn(executor, object, "length", length);
}

export function setProperty(executor: Executor, objects: JsValue, keys: JsValue, value: JsValue): void {
  access(executor, objects, keys, (object, key) => {
    requireWritable(executor, object, key);
    const inherited = findDescriptor(executor, object, key);
    if (inherited && !inherited.writable)
      executor.refuse(`sets ${String(key)}, which has a setter or is read-only`);
    return write(executor, object, key as string, value);
  });
}

/** As in an object literal, which calls no setter. */
export function defineProperty(executor: Executor, record: HeapObject, keys: JsValue, value: JsValue): void {
  access(executor, record, keys, (_, key) => {
    requireWritable(executor, record, key);
    return write(executor, record, key as string, value);
  });
}

export function deleteProperty(executor: Executor, objects: JsValue, keys: JsValue): JsValue {
  return access(executor, objects, keys, (object, key) => {
    requireWritable(executor, object, key);
    if (object.isArray && key === "length") executor.refuse("deletes the length of an array");
    object.properties.get(key as string)?.write(executor, ABSENT);
    return true;
  });
}

/** The keys that `Object.keys` may give, in its order, each with the condition under which it does. */
export function enumerableKeys(executor: Executor, object: JsValue): Case<string>[] {
  if (object instanceof HeapObject) {
    if (object.isOpen) executor.abandon("lists the keys of an object that may have any");
    // A real object puts the keys that are indexes first.
    const keys = Object.keys(Object.fromEntries(object.properties)).filter(
      (key) => !object.isArray || key !== "length",
    );
    return keys.map((key) => [isPresent(readOwn(executor, object, key)), key]);
  }
  if (object instanceof Closure || object instanceof SymbolicString || typeof object === "string")
    return executor.abandon("lists the keys of a function or a string");
  if (!isObjectValue(object)) return [];
  const [real] = chainOf(executor, object) as [object];
  if (Object.getOwnPropertySymbols(real).some((key) => Object.prototype.propertyIsEnumerable.call(real, key)))
    executor.refuse("copies an object that has symbols as keys");
  return Object.keys(real).map((key) => [TRUE, key]);
}

/** `{ ...sources }`, without the keys in `except`. */
export function copyProperties(
  executor: Executor,
  target: HeapObject,
  sources: JsValue,
  except: JsValue[] = [],
): void {
  executor.split(sources, (source) => {
    if (source instanceof HeapObject && source.isUnordered) target.isUnordered = true;
    for (const [guard, key] of enumerableKeys(executor, source))
      if (!except.includes(key))
        executor.choose(guard, () =>
          defineProperty(executor, target, key, getProperty(executor, source, key)),
        );
  });
}

export function isArrayValue(executor: Executor, value: JsValue): boolean {
  if (value instanceof HeapObject) return value.isArray;
  if (executor.reflection.isProxy(value)) executor.refuse("uses a Proxy");
  return Array.isArray(value);
}

/** Only plain arrays can be iterated, since anything else may have an iterator or a constructor of its own. */
export function requirePlainArray(executor: Executor, value: JsValue): void {
  if (value instanceof HeapObject && value.isArray) return;
  const isPlain =
    isArrayValue(executor, value) &&
    Object.getPrototypeOf(value) === Array.prototype &&
    ![Symbol.iterator, Symbol.isConcatSpreadable, "constructor"].some((key) =>
      Object.hasOwn(value as object, key),
    );
  if (isPlain) return;
  if (value === undefined || value === null) raiseTypeError(executor);
  executor.abandon("iterates over something that is not a plain array");
}

/** Runs `body` on the items of an array, once for each length that it can have. */
export function withItems(executor: Executor, arrays: JsValue, body: (items: JsValue[]) => JsValue): JsValue {
  return executor.split(arrays, (array) => {
    requirePlainArray(executor, array);
    return executor.split(enumerate(executor, getProperty(executor, array, "length")), (length) => {
      if (typeof length !== "number") return executor.abandon("spreads an array of an unknown length");
      executor.spend(length);
      return body(Array.from({ length }, (_, index) => getProperty(executor, array, String(index))));
    });
  });
}

export function append(executor: Executor, array: HeapObject, item: JsValue): void {
  setProperty(executor, array, getProperty(executor, array, "length"), item);
}
