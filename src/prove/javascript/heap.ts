// The variables, objects and functions that interpreted code makes.
import type { AnyNode, Function as FunctionNode } from "acorn";
import { given, not } from "../smt/boolean.js";
import { type Expr, TRUE } from "../smt/term.js";
import type { JsValue } from "../values/value.js";
import type { Executor } from "./executor.js";
import type { Environment } from "./environment.js";

/** In place of a property that does not exist, a hole in an array, or a variable before its declaration. */
export const ABSENT = Symbol("absent");

/** A variable or a property. */
export class Slot {
  private latest: { readonly path: Expr; readonly value: JsValue } | undefined;

  constructor(
    /** The path on which its owner was made. It does not exist elsewhere. */
    private readonly birth: Expr,
    /** Its value on every path. */
    public value: JsValue,
  ) {}

  read(executor: Executor): JsValue {
    const { latest } = this;
    const isLatest = latest && given(latest.path, executor.path) === TRUE;
    return executor.narrow(isLatest ? latest.value : this.value);
  }

  write({ path, arithmetic }: Executor, value: JsValue): void {
    const guard = given(path, this.birth);
    this.latest = guard === TRUE ? undefined : { path, value };
    if (guard === TRUE) this.value = value;
    else
      this.value = arithmetic.union([
        [guard, value],
        [not(guard), this.value],
      ]);
  }
}

/** A record, an array or an instance of a class. An array keeps `length` among its properties. */
export class HeapObject {
  readonly properties = new Map<string, Slot>();
  readonly birth: Expr;
  readonly generation: number;
  /** It comes from the state or the inputs, so it may be the same object as any other that is older than this tick. */
  isExternal = false;
  isFrozen = false;
  /** The order of its keys depends on the path. */
  isUnordered = false;
  /** It may have properties that the interpreter does not know, as an error does. */
  isOpen = false;
  /** The property whose constant value tells which kind of object it is, as the active mode does for an automaton. */
  tag: string | undefined;

  constructor(
    executor: Executor,
    readonly prototype: object | null,
  ) {
    this.birth = executor.path;
    this.generation = executor.generation;
  }

  get isArray(): boolean {
    return this.prototype === Array.prototype;
  }

  /** Adds a property to an object that is being built. */
  define(key: string, value: JsValue): this {
    this.properties.set(key, new Slot(this.birth, value));
    return this;
  }
}

export function makeRecord(
  executor: Executor,
  entries: Iterable<readonly [string, JsValue]> = [],
): HeapObject {
  const record = new HeapObject(executor, Object.prototype);
  for (const [key, value] of entries) record.define(key, value);
  return record;
}

export function makeArray(executor: Executor, items: readonly JsValue[]): HeapObject {
  const array = new HeapObject(executor, Array.prototype).define("length", items.length);
  executor.spend(items.length);
  items.forEach((item, index) => array.define(String(index), item));
  return array;
}

export function makeError(executor: Executor, prototype: object): HeapObject {
  return Object.assign(new HeapObject(executor, prototype), { isOpen: true, isUnordered: true });
}

export const raiseTypeError = (executor: Executor): never =>
  executor.raise(() => makeError(executor, TypeError.prototype));

export class Closure {
  constructor(
    readonly node: AnyNode & FunctionNode,
    readonly scope: Environment,
    /** The text that the node's positions refer to. */
    readonly text: string,
  ) {}
}
