// The shape of a piece of state: a description of every value that it can hold. It is found by running symbolic
// ticks from the initial value, and widening the shape until a tick stays within it.
import { type Executor, UnsupportedError } from "../javascript/executor.js";
import { Closure, HeapObject } from "../javascript/heap.js";
import { and } from "../smt/boolean.js";
import { FALSE, type Expr, TRUE } from "../smt/term.js";
import {
  type Case,
  casesOf,
  isBoolean,
  isFiniteNumber,
  isString,
  MAX_CONSTANTS,
  MAX_WHOLE,
  SymbolicNumber,
  SymbolicString,
  type JsValue,
} from "../values/value.js";

export interface NumberShape {
  isInteger: boolean;
  low: number;
  high: number;
  hasMinusZero: boolean;
  isUnrounded: boolean;
  /** How often its bounds have grown. */
  growths: number;
}

export interface ObjectShape {
  readonly prototype: object | null;
  /** The property whose constant value this shape is for, if it has one. */
  readonly tag: string | undefined;
  readonly fields: ReadonlyMap<string, Shape>;
  isUnordered: boolean;
  isOpen: boolean;
}

export class Shape {
  /** Primitives, and real objects by identity. */
  constants: unknown[] = [];
  hasBooleans = false;
  hasStrings = false;
  numbers: NumberShape | undefined;
  /** One for each set of keys, length and tag. */
  readonly objects = new Map<string, ObjectShape>();

  /** Whether a value is one of the `constants`, and not of a wider kind. */
  isConstant(value: JsValue): boolean {
    if (isBoolean(value)) return !this.hasBooleans;
    if (isString(value)) return !this.hasStrings;
    return isFiniteNumber(value) ? !this.numbers : !(value instanceof HeapObject);
  }
}

/** An object on the paths where its length and its tag are constants. */
export interface Variant {
  readonly signature: string;
  readonly object: HeapObject;
  readonly fields: ReadonlyMap<string, JsValue>;
}

const MAX_DEPTH = 24;
const MAX_UNTAGGED = 18;
const MAX_SHAPES = 10_000;

/** A few results of arithmetic are kept apart, as for a toggle. More are taken for a counter. */
const MAX_COMPUTED = 2;

const prototypeIds = new WeakMap<object, number>();
let prototypeCount = 0;

function prototypeId(prototype: object | null): number {
  if (prototype && !prototypeIds.has(prototype)) prototypeIds.set(prototype, ++prototypeCount);
  return prototype ? prototypeIds.get(prototype)! : 0;
}

/** The cases of a value that are possible where `guard` is true, each under its whole condition. */
export const possibleCases = (executor: Executor, guard: Expr, value: JsValue): Case[] =>
  casesOf(value)
    .map(([inner, content]): Case => [and(guard, inner), content])
    .filter(([whole]) => whole === guard || executor.isPossible(whole));

/** Fields of different kinds of object are unrelated, so each kind gets variables of its own. */
export function variantsOf(executor: Executor, guard: Expr, object: HeapObject): Case<Variant>[] {
  const fields = new Map([...object.properties].map(([key, slot]) => [key, slot.value]));
  let variants: Case<Map<string, JsValue>>[] = [[guard, fields]];
  const splitOn = (key: string) => {
    variants = variants.flatMap(([outer, each]) =>
      possibleCases(executor, outer, each.get(key)).map(
        ([whole, value]) => [whole, new Map(each).set(key, value)] as const,
      ),
    );
  };
  if (object.isArray) splitOn("length");
  if (object.tag !== undefined) splitOn(object.tag);
  return variants.map(([whole, each]) => {
    const length = each.get("length");
    if (object.isArray && typeof length !== "number")
      throw new GrowingState("holds an array of an unknown length");
    if (object.isArray)
      for (const key of each.keys()) if (Number(key) >= (length as number)) each.delete(key);
    const keys = [...each.keys()].sort();
    const tag = object.tag === undefined ? [] : [each.get(object.tag)];
    const signature = JSON.stringify([prototypeId(object.prototype), object.isArray && length, tag, keys]);
    return [whole, { signature, object, fields: each }];
  });
}

/** Its message completes the sentence "The state …". */
class GrowingState extends Error {}

export class Widening {
  /** The key of some state whose shape has grown since this was last cleared. */
  grown: string | undefined;
  private key = "";
  private count = 0;

  constructor(private readonly executor: Executor) {}

  include(key: string, shape: Shape, value: JsValue): void {
    this.key = key;
    try {
      this.widen(shape, TRUE, value, 0);
    } catch (error) {
      throw error instanceof GrowingState ? unboundedState(key, error.message) : error;
    }
  }

  private grow(): void {
    this.grown = this.key;
  }

  private widen(shape: Shape, outer: Expr, value: JsValue, depth: number): void {
    if (depth > MAX_DEPTH) throw new GrowingState("nests without a bound, as a queue or a linked list does");
    this.executor.spend(1);
    for (const [guard, content] of possibleCases(this.executor, outer, value)) {
      if (content instanceof Closure) throw new GrowingState("holds a function that a callback made");
      if (content instanceof HeapObject)
        for (const [whole, variant] of variantsOf(this.executor, guard, content))
          this.widenObject(shape, whole, variant, depth);
      else this.widenPrimitive(shape, content);
    }
  }

  private widenPrimitive(shape: Shape, value: JsValue): void {
    const { constants } = shape;
    if (constants.some((each) => Object.is(each, value))) return;
    const isCrowded = constants.length >= MAX_CONSTANTS - 8;
    if (isFiniteNumber(value)) {
      const isCounter =
        this.executor.computed.has(value as number) &&
        constants.filter(isFiniteNumber).length >= MAX_COMPUTED;
      if (shape.numbers || value instanceof SymbolicNumber || isCrowded || isCounter) {
        const isFirst = !shape.numbers;
        for (const number of [...constants.filter(isFiniteNumber), value])
          this.widenNumbers(shape, number, isFirst);
        shape.constants = constants.filter((each) => !isFiniteNumber(each));
        return;
      }
    }
    if (!shape.isConstant(value)) return;
    // An event's `true` is the only boolean that it ever holds.
    if (isBoolean(value) && value !== true) shape.hasBooleans = true;
    else if (value instanceof SymbolicString || (isString(value) && constants.length >= MAX_CONSTANTS))
      shape.hasStrings = true;
    else constants.push(value);
    shape.constants = constants.filter((each) => shape.isConstant(each));
    this.grow();
  }

  private widenNumbers(shape: Shape, value: number | SymbolicNumber, isFirst: boolean): void {
    const { term, low, high, isMinusZero, isUnrounded } = this.executor.arithmetic.lift(value);
    const before = Object.values(shape.numbers ?? {}).join();
    const numbers = (shape.numbers ??= {
      isInteger: true,
      low,
      high,
      hasMinusZero: false,
      isUnrounded,
      growths: 0,
    });
    numbers.isInteger &&= term.sort === "Int";
    numbers.hasMinusZero ||= isMinusZero !== FALSE;
    numbers.isUnrounded ||= isUnrounded;
    if (low < numbers.low || high > numbers.high) {
      const jumps = !isFirst && ++numbers.growths > 1;
      // An integer that is known to leave ±2⁵³ keeps a finite bound, so that it is rounded.
      const far = (bound: number) =>
        Number.isFinite(bound) && Math.abs(bound) >= MAX_WHOLE ? Number.MAX_VALUE : Infinity;
      if (low < numbers.low) numbers.low = !jumps ? low : low >= 0 ? 0 : -far(low);
      if (high > numbers.high) numbers.high = !jumps ? high : high <= 0 ? 0 : far(high);
    }
    if (before !== Object.values(numbers).join()) this.grow();
  }

  private widenObject(
    shape: Shape,
    guard: Expr,
    { signature, object, fields }: Variant,
    depth: number,
  ): void {
    const { prototype, tag, isOpen } = object;
    let known = shape.objects.get(signature);
    if (!known) {
      if (
        (this.count += fields.size) > MAX_SHAPES ||
        (tag === undefined && shape.objects.size >= MAX_UNTAGGED)
      )
        throw new GrowingState("holds an array or a record that keeps growing");
      const shapes = new Map([...fields.keys()].map((key) => [key, new Shape()]));
      shape.objects.set(signature, (known = { prototype, tag, fields: shapes, isUnordered: false, isOpen }));
      this.grow();
    }
    const isUnordered =
      object.isUnordered ||
      (!object.isArray && [...known.fields.keys()].join() !== [...fields.keys()].join());
    if ((isUnordered && !known.isUnordered) || (isOpen && !known.isOpen)) this.grow();
    known.isUnordered ||= isUnordered;
    known.isOpen ||= isOpen;
    for (const [key, field] of known.fields) this.widen(field, guard, fields.get(key), depth + 1);
  }
}

export const unboundedState = (key: string, construct: string) =>
  new UnsupportedError({
    subject: `The state '${key}'`,
    construct,
    advice:
      "A proof needs state of a fixed size: bound it, as in list.slice(-5), or use verify() or falsify().",
  });
