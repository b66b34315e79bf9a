// Runs a term once on symbolic values, and records the operations that are left for a real tick.
import { type Recursion, unwind } from "../../dsl/recursion.js";
import type { Ref } from "../../dsl/resources.js";
import type { Callback, Wires } from "../../dsl/wiring.js";
import { type Cell, initialValues } from "./cells.js";
import { fieldsOf } from "../nesting/fields.js";
import type { Allocated, Core, CoreNest, Layout } from "./layout.js";
import { namesUsedBy } from "./names-used.js";
import { once } from "./once.js";
import {
  type Action,
  ARGUMENT,
  type ChildPlan,
  type Moves,
  type Op,
  type Plan,
  type Register,
} from "./plan.js";

// Pairs and records stay symbolic, and so cost nothing, until a callback or a resource needs them whole.
type Value = Register | Pair | Scope;
type Pair = { readonly left: Value; readonly right: Value; built?: Register };
type Scope = { readonly names: Map<string, Value>; readonly size: number; built?: Register };

interface Style {
  /** Callbacks get only the names that they use. */
  readonly narrow?: boolean | undefined;
  /** Structures are compiled in place, where they can be. */
  readonly inPlace?: boolean | undefined;
  readonly dropResult?: boolean;
  /** State that counts as written even if it is not. */
  readonly cells?: readonly Cell[];
}

const list: Callback = (...values) => values;
const noTime = () => 0;

export function flatten(body: Core, { narrow, inPlace, dropResult, cells }: Style = {}): Plan {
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

  const whole = (value: Value): Register => (typeof value === "number" ? value : unwind(build(value)));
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

  function ask(f: Callback, scope: Scope): Value {
    const names = narrow && namesUsedBy(f, scope.names);
    if (!names) return emit({ kind: "ask", f }, [scope]);
    const values = names.map((name) => pick(scope, name));
    return call(f, emit({ kind: "record", names }, values));
  }

  const scope = (size: number): Scope => ({ names: new Map(), size });
  const wires = { pair, split, call, scope, bind, pick, ask } as unknown as Wires;

  /** A read after a write is answered by the written value, and the write stays. */
  function read(ref: Ref): Value {
    if (!written.has(ref) && !reads.has(ref)) reads.set(ref, registers++);
    return written.get(ref) ?? reads.get(ref)!;
  }

  function structure(nest: CoreNest, x: Value): Value {
    const fields = inPlace ? fieldsOf(nest) : undefined;
    const slots = new Map(fields?.map((ref, slot) => [ref, slot]));
    // In place, the children own nothing: their state is among the fields.
    const children = nest.children.map((child) =>
      flattenChild(fields ? { ...child, cells: [] } : child, slots, nest.clock, {
        narrow,
        inPlace: !!fields,
      }),
    );
    const refs = [...slots.keys()];
    const stored = new Set(children.flatMap(({ stores }) => stores.map(([slot]) => slot)));
    // A child may skip its write to an internal, so those go in too. An output is always written.
    const values = refs.map((ref) => (ref.kind === "output" ? ARGUMENT : read(ref)));
    const dt = nest.clock ? read(nest.clock) : call(noTime);
    if (fields) {
      const out = emit({ kind: "block", nest, children }, [x, dt, ...values], refs.length + 1);
      for (const slot of [...fields.keys(), ...stored]) written.set(refs[slot]!, out + 1 + slot);
      return out;
    }
    const shared = values.length > 0 ? emit({ kind: "call", f: list }, values) : ARGUMENT;
    const [result, state] = split(emit({ kind: "nest", nest, children }, [x, dt, read(nest.state), shared]));
    written.set(nest.state, state);
    for (const slot of stored)
      written.set(
        refs[slot]!,
        call((array) => (array as unknown[])[slot], shared),
      );
    return result;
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
        return structure(term, x);
    }
  }

  const last = unwind(visit(body, ARGUMENT));
  const result = dropResult ? ARGUMENT : whole(last);
  cells?.forEach(({ ref }) => written.set(ref, read(ref)));
  const writes = new Map([...written].map(([ref, value]) => [ref, whole(value)]));
  return { registers, ops, reads, writes, result };
}

/** `slots` gains a slot for each resource that the child does not own. */
export function flattenChild(
  { body, cells }: Allocated,
  slots: Map<Ref, number>,
  clock?: Ref,
  style?: Style,
): ChildPlan {
  const plan = flatten(body, { ...style, cells });
  const own = new Set([clock, ...cells.map(({ ref }) => ref)]);
  const moves = (accesses: Plan["reads"]): Moves =>
    [...accesses]
      .filter(([ref]) => !own.has(ref))
      .map(([ref, register]) => {
        if (!slots.has(ref)) slots.set(ref, slots.size);
        return [slots.get(ref)!, register];
      });
  return {
    ...plan,
    initial: initialValues(cells),
    before: cells.map(({ ref }) => plan.reads.get(ref)),
    after: cells.map(({ ref }) => plan.writes.get(ref)!),
    clock: plan.reads.get(clock!) ?? plan.registers,
    loads: moves(plan.reads),
    stores: moves(plan.writes),
  };
}

/** A program's result goes nowhere. */
export const planOf = /* @__PURE__ */ once((layout: Layout) => flatten(layout.body, { dropResult: true }));
