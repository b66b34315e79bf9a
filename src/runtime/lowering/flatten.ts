// Runs a term once on symbolic values, and records the operations that are left for a real tick.
import { type Recursion, trampoline } from "../../support/trampoline.js";
import type { Ref } from "../../dsl/resources.js";
import type { Callback, Wires } from "../../dsl/wiring.js";
import type { Cell } from "./cells.js";
import type { Core, Layout } from "./layout.js";
import { memoize } from "../../support/memoize.js";
import { type Action, ARGUMENT, type Op, type Plan, type Register, resultCount } from "./plan.js";

// Pairs and records stay symbolic, and so cost nothing, until a callback or a resource needs a real one.
export type Value = Register | Pair | Scope;
type Pair = { readonly left: Value; readonly right: Value; built?: Register };
type Scope = { readonly names: Map<string, Value>; readonly size: number; built?: Register };

/** The optimisations that only generated code has. */
export interface CompilerOptions {
  /** The names that a callback reads from the record at this position among its arguments, if they are known. */
  readonly namesUsedBy: (f: Callback, position: number) => string[] | undefined;
  /** Structures are compiled in place, where they can be. */
  readonly inPlace: boolean;
}

interface FlattenOptions {
  readonly compiler?: CompilerOptions | undefined;
  readonly dropResult?: boolean;
  /** State that the plan must write even if the term does not. */
  readonly cells?: readonly Cell[];
}

/** What a structure uses to add its own operations to a plan. */
export interface IrBuilder {
  readonly compiler: CompilerOptions | undefined;
  /** Adds an operation, and gives the register of its first result. */
  readonly emit: (action: Action, values: readonly Value[]) => Register;
  readonly split: (value: Value) => readonly [Value, Value];
  readonly read: (ref: Ref) => Value;
  readonly written: Map<Ref, Value>;
}

export function flatten(body: Core, { compiler, dropResult, cells }: FlattenOptions = {}): Plan {
  const ops: Op[] = [];
  const reads = new Map<Ref, Register>();
  const written = new Map<Ref, Value>();
  let registers = ARGUMENT + 1;

  function emit(action: Action, values: readonly Value[]): Register {
    const args = values.map(materialise);
    const out = registers;
    ops.push(Object.assign(action, { args, out }));
    registers += resultCount(action);
    return out;
  }

  function* build(value: Value): Recursion<Register> {
    if (typeof value === "number") return value;
    if ("left" in value)
      return (value.built ??= emit({ kind: "pair" }, [yield build(value.left), yield build(value.right)]));
    if (value.built === undefined) {
      value.built = emit({ kind: "scope", size: value.size }, []);
      value.names.forEach((part, name) => bind(value, name, part));
    }
    return value.built;
  }

  const materialise = (value: Value): Register =>
    typeof value === "number" ? value : trampoline(build(value));
  const pair = (left: Value, right: Value): Value => ({ left, right });
  const call = (f: Callback, ...args: Value[]) => emit({ kind: "call", f }, args);

  function split(value: Value): readonly [Value, Value] {
    if (typeof value !== "number" && "left" in value) return [value.left, value.right];
    const out = emit({ kind: "split" }, [value]);
    return [out, out + 1];
  }

  function bind(scope: Scope, name: string, value: Value): Scope {
    scope.names.set(name, value);
    if (scope.built !== undefined) emit({ kind: "bind", name }, [scope, value]);
    return scope;
  }

  const pick = (scope: Scope, name: string) => scope.names.get(name)!;

  /** Calls `f` on `leading` and the record, which is narrowed if it is known which names `f` reads. */
  function onScope(kind: "callOnScope" | "foldOnScope", f: Callback, leading: Value[], scope: Scope): Value {
    const names = compiler?.namesUsedBy(f, leading.length);
    if (!names?.every((name) => scope.names.has(name))) return emit({ kind, f }, [...leading, scope]);
    const values = names.map((name) => pick(scope, name));
    return call(f, ...leading, emit({ kind: "record", names }, values));
  }

  const callOnScope = (f: Callback, scope: Scope) => onScope("callOnScope", f, [], scope);
  const foldOnScope = (f: Callback, previous: Value, scope: Scope) =>
    onScope("foldOnScope", f, [previous], scope);
  const scope = (size: number): Scope => ({ names: new Map(), size });
  const wires = { pair, split, call, scope, bind, pick, callOnScope, foldOnScope } as unknown as Wires;

  /** A read after a write gives the written value, so the resource itself is not read. */
  function read(ref: Ref): Value {
    if (!written.has(ref) && !reads.has(ref)) reads.set(ref, registers++);
    return written.get(ref) ?? reads.get(ref)!;
  }

  function* visit(term: Core, x: Value): Recursion<Value> {
    switch (term.kind) {
      case "arr":
        return term.wiring ? (term.wiring(wires, x as never) as unknown as Value) : call(term.f, x);
      case "comp":
        return yield visit(term.right, yield visit(term.left, x));
      case "first": {
        const [a, c] = split(x);
        return pair(yield visit(term.body, a), c);
      }
      case "get":
        return pair(x, read(term.ref));
      case "set": {
        const [a, value] = split(x);
        written.set(term.ref, value);
        return a;
      }
      case "local": {
        for (const ref of term.variables) written.set(ref, ARGUMENT);
        const result = yield visit(term.body, x);
        for (const ref of term.variables) written.delete(ref);
        return result;
      }
      case "nest":
        return term.plan(x, { compiler, emit, split, read, written });
    }
  }

  const last = trampoline(visit(body, ARGUMENT));
  const result = dropResult ? ARGUMENT : materialise(last);
  cells?.forEach(({ ref }) => written.set(ref, read(ref)));
  const writes = new Map([...written].map(([ref, value]) => [ref, materialise(value)]));
  return { registers, ops, reads, writes, result };
}

/** The plan of a whole program, whose body's result is not used. */
export const planOf = /* @__PURE__ */ memoize((layout: Layout) => flatten(layout.body, { dropResult: true }));
