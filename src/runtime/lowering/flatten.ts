// Runs a term once on symbolic values, and records the operations that are left for a real tick.
import { type Recursion, trampoline } from "../../support/trampoline.js";
import type { Ref } from "../../dsl/resources.js";
import type { Callback, Wires } from "../../dsl/wiring.js";
import type { Cell } from "./cells.js";
import type { Core, Layout } from "./layout.js";
import { namesUsedBy } from "./names-used.js";
import { memoize } from "../../support/memoize.js";
import { type Action, ARGUMENT, type Op, type Plan, type Register } from "./plan.js";

// Pairs and records stay symbolic, and so cost nothing, until a callback or a resource needs them whole.
export type Value = Register | Pair | Scope;
type Pair = { readonly left: Value; readonly right: Value; built?: Register };
type Scope = { readonly names: Map<string, Value>; readonly size: number; built?: Register };

export interface Style {
  /** The plan is for generated code, where callbacks get only the names that they use. */
  readonly compiles?: boolean | undefined;
  /** Structures are compiled in place, where they can be. */
  readonly inPlace?: boolean | undefined;
  readonly dropResult?: boolean;
  /** State that counts as written even if it is not. */
  readonly cells?: readonly Cell[];
}

/** What `flatten` lends to a structure, which plans itself. */
export interface IrBuilder {
  readonly style: Style;
  readonly emit: (action: Action, values: readonly Value[], results?: number) => Register;
  readonly split: (value: Value) => readonly [Value, Value];
  readonly read: (ref: Ref) => Value;
  readonly written: Map<Ref, Value>;
}

export function flatten(body: Core, style: Style = {}): Plan {
  const ops: Op[] = [];
  const reads = new Map<Ref, Register>();
  const written = new Map<Ref, Value>();
  let registers = ARGUMENT + 1;

  function emit(action: Action, values: readonly Value[], results = 1): Register {
    const args = values.map(whole);
    ops.push(Object.assign(action, { args, out: registers }));
    return (registers += results) - results;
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

  const whole = (value: Value): Register => (typeof value === "number" ? value : trampoline(build(value)));
  const pair = (left: Value, right: Value): Value => ({ left, right });
  const call = (f: Callback, ...args: Value[]) => emit({ kind: "call", f }, args);

  function split(value: Value): readonly [Value, Value] {
    if (typeof value !== "number" && "left" in value) return [value.left, value.right];
    const out = emit({ kind: "split" }, [value], 2);
    return [out, out + 1];
  }

  function bind(scope: Scope, name: string, value: Value): Scope {
    scope.names.set(name, value);
    if (scope.built !== undefined) emit({ kind: "bind", name }, [scope, value], 0);
    return scope;
  }

  const pick = (scope: Scope, name: string) => scope.names.get(name)!;

  function callOnScope(f: Callback, scope: Scope): Value {
    const names = style.compiles && namesUsedBy(f, scope.names);
    if (!names) return emit({ kind: "callOnScope", f }, [scope]);
    const values = names.map((name) => pick(scope, name));
    return call(f, emit({ kind: "record", names }, values));
  }

  const scope = (size: number): Scope => ({ names: new Map(), size });
  const wires = { pair, split, call, scope, bind, pick, callOnScope } as unknown as Wires;

  /** A read after a write is answered by the written value, and the write stays. */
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
        return term.plan(x, { style, emit, split, read, written });
    }
  }

  const last = trampoline(visit(body, ARGUMENT));
  const result = style.dropResult ? ARGUMENT : whole(last);
  style.cells?.forEach(({ ref }) => written.set(ref, read(ref)));
  const writes = new Map([...written].map(([ref, value]) => [ref, whole(value)]));
  return { registers, ops, reads, writes, result };
}

/** A program's result goes nowhere. */
export const planOf = /* @__PURE__ */ memoize((layout: Layout) => flatten(layout.body, { dropResult: true }));
