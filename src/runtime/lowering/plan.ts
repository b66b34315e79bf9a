// The flat form of a term: the function between the reads and the writes of its normal form.
import type { Child, Structure } from "../../dsl/node.js";
import { type Recursion, unwind } from "../../dsl/recursion.js";
import type { Ref } from "../../dsl/resources.js";
import type { Callback, Wires } from "../../dsl/wiring.js";
import { initialValues } from "./cells.js";
import type { Allocated, Core, CoreNest, Layout } from "./layout.js";
import { once } from "./once.js";

/** A value within a tick. Each register is assigned once. */
export type Register = number;

/** The register of the term's incoming value. */
export const ARGUMENT: Register = 0;

/** One of the operations of `Wires`, or a structure's step. `split` also assigns `out + 1`. */
export type Op = { readonly args: readonly Register[]; readonly out: Register } & Action;

type Action =
  | { readonly kind: "call" | "ask"; readonly f: Callback }
  | { readonly kind: "pair" | "split" }
  | { readonly kind: "scope"; readonly size: number }
  | { readonly kind: "bind"; readonly name: string }
  | { readonly kind: "nest"; readonly structure: Structure; readonly children: readonly ChildPlan[] };

export interface Plan {
  readonly registers: number;
  readonly ops: readonly Op[];
  /** Resources whose value from before the tick is needed, in order of first use. */
  readonly reads: ReadonlyMap<Ref, Register>;
  /** The last value written to each resource. */
  readonly writes: ReadonlyMap<Ref, Register>;
  readonly result: Register;
}

type Moves = readonly (readonly [slot: number, register: Register])[];

/** The child of a structure. The resources that it shares with the outside travel in one array. */
export interface ChildPlan extends Plan {
  readonly initial: readonly unknown[];
  /** Where each piece of private state comes in, and where it goes out. */
  readonly before: readonly Register[];
  readonly after: readonly Register[];
  readonly loads: Moves;
  readonly stores: Moves;
}

/** A pair stays symbolic, and so costs nothing, until a callback or a resource needs it whole. */
type Value = Register | { readonly left: Value; readonly right: Value; built?: Register };

const list: Callback = (...values) => values;

/** Runs the term once on symbolic values, and records the operations that are left for a real tick. */
export function flatten(body: Core, { dropResult = false } = {}): Plan {
  const ops: Op[] = [];
  const reads = new Map<Ref, Register>();
  const written = new Map<Ref, Value>();
  let registers = ARGUMENT + 1;

  function emit(action: Action, values: readonly Value[]): Register {
    const args = values.map(whole);
    const out = registers;
    registers += action.kind === "split" ? 2 : action.kind === "bind" ? 0 : 1;
    ops.push(Object.assign(action, { args, out }));
    return out;
  }

  function* build(value: Value): Recursion<Register> {
    if (typeof value === "number") return value;
    return (value.built ??= emit({ kind: "pair" }, [yield build(value.left), yield build(value.right)]));
  }

  const whole = (value: Value): Register => (typeof value === "number" ? value : unwind(build(value)));
  const pair = (left: Value, right: Value): Value => ({ left, right });
  const call = (f: Callback, ...args: Value[]) => emit({ kind: "call", f }, args);

  function split(value: Value): readonly [Value, Value] {
    if (typeof value !== "number") return [value.left, value.right];
    const out = emit({ kind: "split" }, [value]);
    return [out, out + 1];
  }

  const wires = {
    pair,
    split,
    call,
    scope: (size: number) => emit({ kind: "scope", size }, []),
    bind: (scope: Value, name: string, value: Value) => {
      emit({ kind: "bind", name }, [scope, value]);
      return scope;
    },
    ask: (f: Callback, scope: Value) => emit({ kind: "ask", f }, [scope]),
  } as unknown as Wires;

  /** A read after a write is answered by the written value, and the write stays. */
  function read(ref: Ref): Value {
    if (!written.has(ref) && !reads.has(ref)) reads.set(ref, registers++);
    return written.get(ref) ?? reads.get(ref)!;
  }

  function nest({ structure, children }: CoreNest, x: Value): Value {
    const slots = new Map<Ref, number>();
    const plans = children.map((child) => flattenChild(child, slots));
    const refs = [...slots.keys()];
    // A child may skip its write to an internal, so those go in too. An output is always written.
    const values = refs.map((ref) => (ref.kind === "output" ? ARGUMENT : read(ref)));
    const shared = values.length > 0 ? emit({ kind: "call", f: list }, values) : ARGUMENT;
    const result = emit({ kind: "nest", structure, children: plans }, [...split(x), shared]);
    for (const slot of new Set(plans.flatMap(({ stores }) => stores.map(([slot]) => slot))))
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
      case "nest":
        return nest(term, x);
    }
  }

  const last = unwind(visit(body, ARGUMENT));
  const result = dropResult ? ARGUMENT : whole(last);
  const writes = new Map([...written].map(([ref, value]) => [ref, whole(value)]));
  return { registers, ops, reads, writes, result };
}

/** `slots` gains the position in the shared array of each resource that the child does not own. */
export function flattenChild({ body, cells }: Allocated, slots: Map<Ref, number>): ChildPlan {
  const plan = flatten(body);
  const own = new Set(cells.map(({ ref }) => ref));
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
    before: cells.map(({ ref }) => plan.reads.get(ref)!),
    after: cells.map(({ ref }) => plan.writes.get(ref)!),
    loads: moves(plan.reads),
    stores: moves(plan.writes),
  };
}

/** A structure's step as a plain function, given a way to run its children. */
export function link(
  { structure, children }: Extract<Op, { kind: "nest" }>,
  prepare: (child: ChildPlan) => Child,
): Callback {
  const prepared = children.map(prepare);
  return (x, state, shared) => structure.step(x, state, prepared, shared);
}

/** A program's result goes nowhere. */
export const planOf = /* @__PURE__ */ once((layout: Layout) => flatten(layout.body, { dropResult: true }));
