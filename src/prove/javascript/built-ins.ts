// The native functions that the interpreter knows. It gives up on any other.
import { and, not, or } from "../smt/boolean.js";
import { atMost, equal, floor, ZERO } from "../smt/numeric.js";
import { constant, FALSE, type Term, TRUE } from "../smt/term.js";
import * as math from "../values/math.js";
import {
  booleanOf,
  conditionThat,
  isFiniteNumber,
  isSymbolic,
  SymbolicNumber,
  type Value,
} from "../values/value.js";
import { ARRAY_METHODS, arrayFrom, cannotSort } from "./array-methods.js";
import { enumerate, isNullish, isObjectValue, joinAsText, truthy, withNumber } from "./conversions.js";
import type { Execution } from "./execution.js";
import { call } from "./functions.js";
import { Closure, HeapObject, makeArray, makeError, makeRecord, raiseTypeError } from "./heap.js";
import { approximateBinary, areEqual, power, unary } from "./operators.js";
import * as properties from "./properties.js";
import { isOriginal } from "./syntax.js";

type BuiltIn = (execution: Execution, args: readonly Value[], receiver: Value) => Value;

const keysOf = <Table extends object>(table: Table) => Object.keys(table) as (keyof Table & string)[];

const tableOf = <Name extends string>(names: readonly Name[], make: (name: Name) => BuiltIn) =>
  Object.fromEntries(names.map((name) => [name, make(name)]));

const extremum =
  (pick: typeof math.minimum, start: number): BuiltIn =>
  (execution, args) =>
    args.reduce(
      (best, next) =>
        withNumber(execution, best, (a) =>
          withNumber(execution, next, (b) => pick(execution.arithmetic, a, b)),
        ),
      start,
    );

const MATH: Record<string, BuiltIn> = {
  ...tableOf(
    ["floor", "ceil", "trunc", "round"],
    (name) =>
      (execution, [x]) =>
        withNumber(execution, x, (a) => math.toWhole(execution.arithmetic, name, a)),
  ),
  ...tableOf(
    keysOf(math.RANGES),
    (name) =>
      (execution, [x]) =>
        withNumber(execution, x, (a) =>
          math.approximate(execution.arithmetic, name, a, (facts) => execution.addFacts(facts)),
        ),
  ),
  abs: (execution, [x]) => withNumber(execution, x, (a) => math.absolute(execution.arithmetic, a)),
  sign: (execution, [x]) => withNumber(execution, x, (a) => math.sign(execution.arithmetic, a)),
  min: extremum(math.minimum, Infinity),
  max: extremum(math.maximum, -Infinity),
  pow: (execution, [a, b]) => power(execution, a, b),
  atan2: (execution, [a, b]) =>
    approximateBinary(execution, "atan2", a, b, (result) => result.bound(TRUE, -Math.PI, Math.PI)),
  hypot(execution, args) {
    if (args.length !== 2) execution.refuse("calls Math.hypot with other than two arguments");
    return approximateBinary(execution, "hypot", args[0], args[1], (result, ...operands) => {
      const isModest = operands.map((a) =>
        execution.arithmetic.order(math.absolute(execution.arithmetic, a), 1e300, false),
      );
      result.bound(and(...isModest), 0, 2e300);
      result.facts.push(atMost(ZERO, result.term));
    });
  },
};

const predicate =
  (test: (value: Value, execution: Execution) => Term): BuiltIn =>
  (execution, [value]) =>
    booleanOf(conditionThat(value, (content) => test(content, execution)));

function isWhole(value: Value, { arithmetic }: Execution): Term {
  if (!(value instanceof SymbolicNumber)) return constant(Number.isInteger(value));
  const { term } = arithmetic.operand(value);
  return equal(term, floor(term));
}

const NUMBER: Record<string, BuiltIn> = {
  isFinite: predicate((value) => constant(isFiniteNumber(value))),
  isNaN: predicate((value) => constant(Number.isNaN(value))),
  isInteger: predicate(isWhole),
  isSafeInteger: predicate((value, execution) => {
    if (!isFiniteNumber(value)) return FALSE;
    const { arithmetic } = execution;
    return and(isWhole(value, execution), arithmetic.order(math.absolute(arithmetic, value), 2 ** 53, true));
  }),
};

/** `Object.keys`, `values` or `entries`. */
const listing =
  (item: (execution: Execution, object: Value, key: string) => Value): BuiltIn =>
  (execution, [objects]) =>
    execution.split(objects, (object) => {
      if (object === undefined || object === null) raiseTypeError(execution);
      if (object instanceof HeapObject && object.isUnordered)
        execution.abandon("lists keys whose order is not known");
      const list = makeArray(execution, []);
      for (const [guard, key] of properties.enumerableKeys(execution, object))
        execution.choose(guard, () => properties.append(execution, list, item(execution, object, key)));
      return list;
    });

const OBJECT: Record<string, BuiltIn> = {
  is: (execution, [a, b]) => booleanOf(areEqual(execution, a, b, "same")),
  hasOwn: (execution, [object, key]) => properties.hasProperty(execution, object, key, true),
  keys: listing((_execution, _object, key) => key),
  values: listing(properties.getProperty),
  entries: listing((execution, object, key) =>
    makeArray(execution, [key, properties.getProperty(execution, object, key)]),
  ),
  fromEntries(execution, [entries]) {
    const record = makeRecord(execution);
    properties.withItems(execution, entries, (items) => {
      for (const item of items)
        properties.withItems(execution, item, ([key, value]) =>
          properties.defineProperty(execution, record, key, value),
        );
    });
    return record;
  },
  assign: (execution, [targets, ...sources]) =>
    execution.split(targets, (target) => {
      const isRecord = target instanceof HeapObject && target.prototype === Object.prototype;
      if (!isRecord) return execution.refuse("calls Object.assign on something other than a new record");
      for (const source of sources) properties.copyProperties(execution, target, source);
      if (target.properties.has("__proto__")) execution.refuse("sets the prototype of an object");
      return target;
    }),
  freeze: (execution, [values]) =>
    execution.split(values, (value) => {
      if (value instanceof HeapObject) value.isFrozen = true;
      return value;
    }),
  // Bundlers that keep names, as tsx does, pass each function through this.
  defineProperty: (execution, [target, key]) =>
    target instanceof Closure && key === "name" ? target : execution.refuse("calls Object.defineProperty"),
};

const GLOBAL: Record<string, BuiltIn> = {
  Boolean: (execution, [value]) => booleanOf(truthy(execution, value)),
  Number: (execution, args) => (args.length > 0 ? unary(execution, "+", args[0]) : 0),
  String: (execution, args) => joinAsText(execution, args.slice(0, 1)),
  Array: (execution, args) => constructBuiltIn(execution, Array, args),
  isFinite: (execution, [value]) => withNumber(execution, value, isFiniteNumber),
  isNaN: (execution, [value]) => withNumber(execution, value, (number) => Number.isNaN(number)),
};

/** A pure function of primitives is simply called, once for each combination of constants. */
const onConstants =
  (f: unknown): BuiltIn =>
  (execution, args, receiver) => {
    const next = (known: readonly unknown[], rest: readonly Value[]): Value => {
      if (rest.length > 0)
        return execution.split(enumerate(execution, rest[0]), (value) =>
          isSymbolic(value) || isObjectValue(value)
            ? execution.abandon("formats or parses a value that is not one of a list")
            : next([...known, value], rest.slice(1)),
        );
      try {
        return Reflect.apply(f as () => unknown, known[0], known.slice(1));
      } catch (error) {
        return execution.raise(() => makeError(execution, Object.getPrototypeOf(error) as object));
      }
    };
    return next([], [f === JSON.stringify ? undefined : receiver, ...args]);
  };

const pure = (owner: object, names: string) =>
  tableOf(names.split(" "), (name) => onConstants(Reflect.get(owner, name)));

/** `get` and `has` of a `Map` or `Set` that was made before the program ran. */
const lookup =
  (maker: MapConstructor | SetConstructor, isGet: boolean): BuiltIn =>
  (execution, [keys], receivers) =>
    execution.split(receivers, (receiver) => {
      if (!(receiver instanceof maker))
        return execution.refuse(`calls a method of ${maker.name} on something else`);
      const entries = [
        ...(Reflect.apply(maker.prototype.entries, receiver, []) as Iterable<[unknown, unknown]>),
      ];
      if (entries.length > properties.MAX_ITEMS)
        execution.refuse(`looks up a key among more than ${properties.MAX_ITEMS}`);
      let rest = TRUE;
      const cases = entries.map(([key, value]) => {
        const matches = or(
          areEqual(execution, keys, key),
          Number.isNaN(key) ? areEqual(execution, keys, key, "same") : FALSE,
        );
        const guard = and(rest, matches);
        rest = and(rest, not(matches));
        return [guard, isGet ? value : true] as const;
      });
      return execution.branch([...cases, [rest, isGet ? undefined : false]], (value) => value);
    });

const arrayMethod =
  (name: keyof typeof ARRAY_METHODS): BuiltIn =>
  (execution, args, receivers) =>
    execution.split(receivers, (array) => {
      properties.requirePlainArray(execution, array);
      execution.overrides.set(cannotSort, () =>
        execution.abandon(
          "sorts without a consistent order, or with undefined among the items",
          "Pass a comparison such as (a, b) => a - b, and keep NaN out.",
        ),
      );
      return call(execution, ARRAY_METHODS[name], undefined, [array, ...args]);
    });

/** Each object that has native functions, with its name and the functions. */
function makeTables(): [object, string, Record<string, BuiltIn>][] {
  const stringMethods =
    "at charAt charCodeAt endsWith includes indexOf slice startsWith toLowerCase toUpperCase trim";
  const array: Record<string, BuiltIn> = {
    isArray: predicate((value, execution) => constant(properties.isArrayValue(execution, value))),
    of: makeArray,
    from: (execution, args) => call(execution, arrayFrom, undefined, args),
  };
  const functions: Record<string, BuiltIn> = {
    call: (execution, [receiver, ...args], f) => call(execution, f, receiver, args),
    apply: (execution, [receiver, args], f) =>
      execution.choose(
        isNullish(args),
        () => call(execution, f, receiver, []),
        () => properties.withItems(execution, args, (items) => call(execution, f, receiver, items)),
      ),
  };
  const hasOwnProperty: BuiltIn = (execution, [key], object) =>
    properties.hasProperty(execution, object, key, true);
  return [
    [globalThis, "globalThis", GLOBAL],
    [Math, "Math", MATH],
    [Number, "Number", NUMBER],
    [Object, "Object", OBJECT],
    [Array, "Array", array],
    [JSON, "JSON", pure(JSON, "stringify")],
    [Array.prototype, "Array.prototype", tableOf(keysOf(ARRAY_METHODS), arrayMethod)],
    [Function.prototype, "Function.prototype", functions],
    [Object.prototype, "Object.prototype", { hasOwnProperty }],
    [String.prototype, "String.prototype", pure(String.prototype, stringMethods)],
    [Number.prototype, "Number.prototype", pure(Number.prototype, "toFixed toString")],
    [Map.prototype, "Map.prototype", { get: lookup(Map, true), has: lookup(Map, false) }],
    [Set.prototype, "Set.prototype", { has: lookup(Set, false) }],
  ];
}

/** The name of a built-in function that has been replaced. The prover uses them too, so it cannot go on. */
export function replacedBuiltIn(): string | undefined {
  if (!isOriginal(Array.prototype[Symbol.iterator], "values")) return "the iterator of arrays";
  for (const [owner, ownerName, table] of makeTables())
    for (const name in table) if (!isOriginal(Reflect.get(owner, name), name)) return `${ownerName}.${name}`;
  return undefined;
}

let builtIns: Map<unknown, BuiltIn> | undefined;

export function callBuiltIn(execution: Execution, f: object, receiver: Value, args: readonly Value[]): Value {
  builtIns ??= new Map(
    makeTables().flatMap(([owner, , table]) =>
      keysOf(table).map((name) => [Reflect.get(owner, name), table[name]!]),
    ),
  );
  const builtIn = builtIns.get(f);
  if (!builtIn)
    return execution.refuse("calls a native function that is impure, or that prove() does not know");
  return builtIn(execution, args, receiver);
}

export function constructBuiltIn(execution: Execution, maker: object, args: readonly Value[]): Value {
  if (maker === Array) {
    if (args.length !== 1) return makeArray(execution, args);
    const array = makeArray(execution, []);
    properties.setProperty(execution, array, "length", args[0]);
    return array;
  }
  const errorClass = [Error, TypeError, RangeError, SyntaxError].find((each) => each === maker);
  if (!errorClass) return execution.refuse("makes a built-in object other than an array or an error");
  const message = execution.split(args[0], (text) =>
    text === undefined ? "" : joinAsText(execution, [text]),
  );
  return makeError(execution, errorClass.prototype)
    .define("message", message)
    .define("name", errorClass.name);
}
