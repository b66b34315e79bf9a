// The variables, objects and functions that interpreted code makes.
import type { AnyNode, Function as FunctionNode } from "acorn";
import { given, not } from "../smt/boolean.js";
import { type Term, TRUE } from "../smt/term.js";
import type { Value } from "../values/value.js";
import type { Execution } from "./execution.js";
import type { Scope } from "./scope.js";

/** In place of a property that does not exist, a hole in an array, or a variable before its declaration. */
export const ABSENT = Symbol("absent");

/** A variable or a property. */
export class Slot {
  private latest: { readonly path: Term; readonly value: Value } | undefined;

  constructor(
    /** The path on which its owner was made. It does not exist elsewhere. */
    private readonly birth: Term,
    /** Its value on every path. */
    public value: Value,
  ) {}

  read(execution: Execution): Value {
    const { latest } = this;
    const isLatest = latest && given(latest.path, execution.path) === TRUE;
    return execution.narrow(isLatest ? latest.value : this.value);
  }

  write({ path, arithmetic }: Execution, value: Value): void {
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
  readonly birth: Term;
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
    execution: Execution,
    readonly prototype: object | null,
  ) {
    this.birth = execution.path;
    this.generation = execution.generation;
  }

  get isArray(): boolean {
    return this.prototype === Array.prototype;
  }

  /** Adds a property to an object that is being built. */
  define(key: string, value: Value): this {
    this.properties.set(key, new Slot(this.birth, value));
    return this;
  }
}

export function makeRecord(
  execution: Execution,
  entries: Iterable<readonly [string, Value]> = [],
): HeapObject {
  const record = new HeapObject(execution, Object.prototype);
  for (const [key, value] of entries) record.define(key, value);
  return record;
}

export function makeArray(execution: Execution, items: readonly Value[]): HeapObject {
  const array = new HeapObject(execution, Array.prototype).define("length", items.length);
  execution.spend(items.length);
  items.forEach((item, index) => array.define(String(index), item));
  return array;
}

export function makeError(execution: Execution, prototype: object): HeapObject {
  return Object.assign(new HeapObject(execution, prototype), { isOpen: true, isUnordered: true });
}

export const raiseTypeError = (execution: Execution): never =>
  execution.raise(() => makeError(execution, TypeError.prototype));

export class Closure {
  constructor(
    readonly node: AnyNode & FunctionNode,
    readonly scope: Scope,
    /** The text that the node's positions refer to. */
    readonly text: string,
  ) {}
}
