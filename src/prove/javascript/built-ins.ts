// The native functions that the interpreter knows. It gives up on any other.
import { and, not, or } from "../smt/boolean.js";
import { atMost, equal, floor, ZERO } from "../smt/numeric.js";
import { constant, FALSE, type Expr, TRUE } from "../smt/term.js";
import * as math from "../values/math.js";
import {
  booleanOf,
  conditionThat,
  isFiniteNumber,
  isSymbolic,
  SymbolicNumber,
  type JsValue,
} from "../values/value.js";
import { ARRAY_METHODS, arrayFrom, cannotSort } from "./array-methods.js";
import { enumerate, isNullish, isObjectValue, joinAsText, truthy, withNumber } from "./conversions.js";
import type { Executor } from "./executor.js";
import { call } from "./functions.js";
import { Closure, HeapObject, makeArray, makeError, makeRecord, raiseTypeError } from "./heap.js";
import { approximateBinary, areEqual, power, unary } from "./operators.js";
import * as properties from "./properties.js";
import { isOriginal } from "./syntax.js";

type BuiltIn = (executor: Executor, args: readonly JsValue[], receiver: JsValue) => JsValue;

const keysOf = <Table extends object>(table: Table) => Object.keys(table) as (keyof Table & string)[];

const tableOf = <Name extends string>(names: readonly Name[], make: (name: Name) => BuiltIn) =>
  Object.fromEntries(names.map((name) => [name, make(name)]));

const extremum =
  (pick: typeof math.minimum, start: number): BuiltIn =>
  (executor, args) =>
    args.reduce(
      (best, next) =>
        withNumber(executor, best, (a) => withNumber(executor, next, (b) => pick(executor.arithmetic, a, b))),
      start,
    );

const MATH: Record<string, BuiltIn> = {
  ...tableOf(
    ["floor", "ceil", "trunc", "round"],
    (name) =>
      (executor, [x]) =>
        withNumber(executor, x, (a) => math.toWhole(executor.arithmetic, name, a)),
  ),
  ...tableOf(
    keysOf(math.RANGES),
    (name) =>
      (executor, [x]) =>
        withNumber(executor, x, (a) =>
          math.approximate(executor.arithmetic, name, a, (facts) => executor.addFacts(facts)),
        ),
  ),
  abs: (executor, [x]) => withNumber(executor, x, (a) => math.absolute(executor.arithmetic, a)),
  sign: (executor, [x]) => withNumber(executor, x, (a) => math.sign(executor.arithmetic, a)),
  min: extremum(math.minimum, Infinity),
  max: extremum(math.maximum, -Infinity),
  pow: (executor, [a, b]) => power(executor, a, b),
  atan2: (executor, [a, b]) =>
    approximateBinary(executor, "atan2", a, b, (result) => result.bound(TRUE, -Math.PI, Math.PI)),
  hypot(executor, args) {
    if (args.length !== 2) executor.refuse("calls Math.hypot with other than two arguments");
    return approximateBinary(executor, "hypot", args[0], args[1], (result, ...operands) => {
      const isModest = operands.map((a) =>
        executor.arithmetic.order(math.absolute(executor.arithmetic, a), 1e300, false),
      );
      result.bound(and(...isModest), 0, 2e300);
      result.facts.push(atMost(ZERO, result.term));
    });
  },
};

const predicate =
  (test: (value: JsValue, executor: Executor) => Expr): BuiltIn =>
  (executor, [value]) =>
    booleanOf(conditionThat(value, (content) => test(content, executor)));

function isWhole(value: JsValue, { arithmetic }: Executor): Expr {
  if (!(value instanceof SymbolicNumber)) return constant(Number.isInteger(value));
  const { term } = arithmetic.operand(value);
  return equal(term, floor(term));
}

const NUMBER: Record<string, BuiltIn> = {
  isFinite: predicate((value) => constant(isFiniteNumber(value))),
  isNaN: predicate((value) => constant(Number.isNaN(value))),
  isInteger: predicate(isWhole),
  isSafeInteger: predicate((value, executor) => {
    if (!isFiniteNumber(value)) return FALSE;
    const { arithmetic } = executor;
    return and(isWhole(value, executor), arithmetic.order(math.absolute(arithmetic, value), 2 ** 53, true));
  }),
};

/** `Object.keys`, `values` or `entries`. */
const listing =
  (item: (executor: Executor, object: JsValue, key: string) => JsValue): BuiltIn =>
  (executor, [objects]) =>
    executor.split(objects, (object) => {
      if (object === undefined || object === null) raiseTypeError(executor);
      if (object instanceof HeapObject && object.isUnordered)
        executor.abandon("lists keys whose order is not known");
      const list = makeArray(executor, []);
      for (const [guard, key] of properties.enumerableKeys(executor, object))
        executor.choose(guard, () => properties.append(executor, list, item(executor, object, key)));
      return list;
    });

const OBJECT: Record<string, BuiltIn> = {
  is: (executor, [a, b]) => booleanOf(areEqual(executor, a, b, "same")),
  hasOwn: (executor, [object, key]) => properties.hasProperty(executor, object, key, true),
  keys: listing((_executor, _object, key) => key),
  values: listing(properties.getProperty),
  entries: listing((executor, object, key) =>
    makeArray(executor, [key, properties.getProperty(executor, object, key)]),
  ),
  fromEntries(executor, [entries]) {
    const record = makeRecord(executor);
    properties.withItems(executor, entries, (items) => {
      for (const item of items)
        properties.withItems(executor, item, ([key, value]) =>
          properties.defineProperty(executor, record, key, value),
        );
    });
    return record;
  },
  assign: (executor, [targets, ...sources]) =>
    executor.split(targets, (target) => {
      const isRecord = target instanceof HeapObject && target.prototype === Object.prototype;
      if (!isRecord) return executor.refuse("calls Object.assign on something other than a new record");
      for (const source of sources) properties.copyProperties(executor, target, source);
      if (target.properties.has("__proto__")) executor.refuse("sets the prototype of an object");
      return target;
    }),
  freeze: (executor, [values]) =>
    executor.split(values, (value) => {
      if (value instanceof HeapObject) value.isFrozen = true;
      return value;
    }),
  // Bundlers that keep names, as tsx does, pass each function through this.
  defineProperty: (executor, [target, key]) =>
    target instanceof Closure && key === "name" ? target : executor.refuse("calls Object.defineProperty"),
};

const GLOBAL: Record<string, BuiltIn> = {
  Boolean: (executor, [value]) => booleanOf(truthy(executor, value)),
  Number: (executor, args) => (args.length > 0 ? unary(executor, "+", args[0]) : 0),
  String: (executor, args) => joinAsText(executor, args.slice(0, 1)),
  Array: (executor, args) => constructBuiltIn(executor, Array, args),
  isFinite: (executor, [value]) => withNumber(executor, value, isFiniteNumber),
  isNaN: (executor, [value]) => withNumber(executor, value, (number) => Number.isNaN(number)),
};

/** A pure function of primitives is simply called, once for each combination of constants. */
const onConstants =
  (f: unknown): BuiltIn =>
  (executor, args, receiver) => {
    const next = (known: readonly unknown[], rest: readonly JsValue[]): JsValue => {
      if (rest.length > 0)
        return executor.split(enumerate(executor, rest[0]), (value) =>
          isSymbolic(value) || isObjectValue(value)
            ? executor.abandon("formats or parses a value that is not one of a list")
            : next([...known, value], rest.slice(1)),
        );
      try {
        return Reflect.apply(f as () => unknown, known[0], known.slice(1));
      } catch (error) {
        return executor.raise(() => makeError(executor, Object.getPrototypeOf(error) as object));
      }
    };
    return next([], [f === JSON.stringify ? undefined : receiver, ...args]);
  };

const pure = (owner: object, names: string) =>
  tableOf(names.split(" "), (name) => onConstants(Reflect.get(owner, name)));

/** `get` and `has` of a `Map` or `Set` that was made before the program ran. */
const lookup =
  (maker: MapConstructor | SetConstructor, isGet: boolean): BuiltIn =>
  (executor, [keys], receivers) =>
    executor.split(receivers, (receiver) => {
      if (!(receiver instanceof maker))
        return executor.refuse(`calls a method of ${maker.name} on something else`);
      const entries = [
        ...(Reflect.apply(maker.prototype.entries, receiver, []) as Iterable<[unknown, unknown]>),
      ];
      if (entries.length > properties.MAX_ITEMS)
        executor.refuse(`looks up a key among more than ${properties.MAX_ITEMS}`);
      let rest = TRUE;
      const cases = entries.map(([key, value]) => {
        const matches = or(
          areEqual(executor, keys, key),
          Number.isNaN(key) ? areEqual(executor, keys, key, "same") : FALSE,
        );
        const guard = and(rest, matches);
        rest = and(rest, not(matches));
        return [guard, isGet ? value : true] as const;
      });
      return executor.branch([...cases, [rest, isGet ? undefined : false]], (value) => value);
    });

const arrayMethod =
  (name: keyof typeof ARRAY_METHODS): BuiltIn =>
  (executor, args, receivers) =>
    executor.split(receivers, (array) => {
      properties.requirePlainArray(executor, array);
      executor.overrides.set(cannotSort, () =>
        executor.abandon(
          "sorts without a consistent order, or with undefined among the items",
          "Pass a comparison such as (a, b) => a - b, and keep NaN out.",
        ),
      );
      return call(executor, ARRAY_METHODS[name], undefined, [array, ...args]);
    });

/** Each object that has native functions, with its name and the functions. */
function makeTables(): [object, string, Record<string, BuiltIn>][] {
  const stringMethods =
    "at charAt charCodeAt endsWith includes indexOf slice startsWith toLowerCase toUpperCase trim";
  const array: Record<string, BuiltIn> = {
    isArray: predicate((value, executor) => constant(properties.isArrayValue(executor, value))),
    of: makeArray,
    from: (executor, args) => call(executor, arrayFrom, undefined, args),
  };
  const functions: Record<string, BuiltIn> = {
    call: (executor, [receiver, ...args], f) => call(executor, f, receiver, args),
    apply: (executor, [receiver, args], f) =>
      executor.choose(
        isNullish(args),
        () => call(executor, f, receiver, []),
        () => properties.withItems(executor, args, (items) => call(executor, f, receiver, items)),
      ),
  };
  const hasOwnProperty: BuiltIn = (executor, [key], object) =>
    properties.hasProperty(executor, object, key, true);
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

export function callBuiltIn(
  executor: Executor,
  f: object,
  receiver: JsValue,
  args: readonly JsValue[],
): JsValue {
  builtIns ??= new Map(
    makeTables().flatMap(([owner, , table]) =>
      keysOf(table).map((name) => [Reflect.get(owner, name), table[name]!]),
    ),
  );
  const builtIn = builtIns.get(f);
  if (!builtIn)
    return executor.refuse("calls a native function that is impure, or that prove() does not know");
  return builtIn(executor, args, receiver);
}

export function constructBuiltIn(executor: Executor, maker: object, args: readonly JsValue[]): JsValue {
  if (maker === Array) {
    if (args.length !== 1) return makeArray(executor, args);
    const array = makeArray(executor, []);
    properties.setProperty(executor, array, "length", args[0]);
    return array;
  }
  const errorClass = [Error, TypeError, RangeError, SyntaxError].find((each) => each === maker);
  if (!errorClass) return executor.refuse("makes a built-in object other than an array or an error");
  const message = executor.split(args[0], (text) => (text === undefined ? "" : joinAsText(executor, [text])));
  return makeError(executor, errorClass.prototype).define("message", message).define("name", errorClass.name);
}
