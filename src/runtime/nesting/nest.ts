// Makes a structure a term, with all that the layout and the engines need to know of it.
import type { Codec } from "../../dsl/codec.js";
import { nestNode, type Node } from "../../dsl/node.js";
import type { Recursion } from "../../support/trampoline.js";
import type { Ref } from "../../dsl/resources.js";
import type { Instance, Structure } from "../../dsl/structure.js";
import type { Timing, Timings } from "../../dsl/timing.js";
import type { Callback } from "../../dsl/wiring.js";
import { read, write } from "../interpreters/reference.js";
import { type Memory } from "../lowering/memory.js";
import { type Cell, loadCells, saveCells, timingsFor } from "../lowering/cells.js";
import type { IrBuilder, Value } from "../lowering/flatten.js";
import { type Allocated, type Core, type Lowerable, Owner, type Site } from "../lowering/layout.js";
import { ARGUMENT } from "../lowering/plan.js";
import { flattenChild } from "./child-plan.js";
import { fieldsOf, printBlock } from "./fields.js";
import { evaluateChild, generateChild, interpretChild } from "./instances.js";

/** V8 does not optimise a much larger function well, and each level of nesting copies the fields. */
const [MAX_SIZE_IN_PLACE, MAX_DEPTH_IN_PLACE] = [500, 8];

/** A structure at one place in a program. */
interface Placed {
  readonly structure: Structure;
  readonly children: readonly Allocated[];
  readonly timings: readonly Timings[];
  /** The internal that holds its state. */
  readonly cell: Cell;
  readonly clock: Ref | undefined;
  readonly size: number;
}

function interpret(
  { structure, children, timings, cell, clock }: Placed,
  x: unknown,
  memory: Memory,
): unknown {
  const running = children.map((child) => interpretChild(child, clock));
  const dt = clock ? (read(clock, memory) as number) : 0;
  const [result, next] = structure.step(x, read(cell.ref, memory), running, memory, dt, timings);
  write(cell.ref, memory, next);
  return result;
}

const list: Callback = (...values) => values;
const noTime = () => 0;

/** A structure is a call of its step, with the resources that it shares in one array, or a block in place. */
function plan(placed: Placed, x: Value, { style, emit, split, read, written }: IrBuilder): Value {
  const { structure, timings, cell, clock, size } = placed;
  const { compiles } = style;
  const call = (f: Callback, ...args: Value[]) => emit({ kind: "call", f }, args);
  const fields = style.inPlace ? cell.fields?.refs : undefined;
  const slots = new Map(fields?.map((ref, slot) => [ref, slot]));
  // In place, the children own nothing: their state is among the fields.
  const children = placed.children.map((child) =>
    flattenChild(fields ? { ...child, cells: [] } : child, slots, clock, {
      compiles,
      inPlace: fields !== undefined,
    }),
  );
  const refs = [...slots.keys()];
  const stored = new Set(children.flatMap(({ stores }) => stores.map(([slot]) => slot)));
  // A child may skip its write to an internal, so those go in too. An output is always written.
  const values = refs.map((ref) => (ref.kind === "output" ? ARGUMENT : read(ref)));
  const dt = clock ? read(clock) : call(noTime);

  if (fields) {
    const print = printBlock.bind(undefined, structure, placed.children, children);
    const out = emit({ kind: "block", print }, [x, dt, ...values], refs.length + 1);
    for (const slot of [...fields.keys(), ...stored]) written.set(refs[slot]!, out + 1 + slot);
    return out;
  }

  const running = children.map(compiles ? generateChild : evaluateChild);
  const f: Callback = (a, seconds, state, shared) =>
    structure.step(a, state, running, shared, seconds as number, timings);
  const shared = values.length > 0 ? call(list, ...values) : ARGUMENT;
  const [result, state] = split(emit({ kind: "call", f, size }, [x, dt, read(cell.ref), shared]));
  written.set(cell.ref, state);
  for (const slot of stored)
    written.set(
      refs[slot]!,
      call((array) => (array as unknown[])[slot], shared),
    );
  return result;
}

const instanceCodec = ({ cells }: Allocated): Codec<Instance> => ({
  save: (instance) => (instance ? saveCells(cells, instance) : null),
  load: (saved, throwMismatch) => (saved === null ? undefined : loadCells(cells, saved, throwMismatch)),
});

/** `this` is the node, so that a copy of it with other children lays out those. */
function* lower(this: Extract<Node, { kind: "nest" }>, site: Site): Recursion<Core> {
  const { structure, size, depth } = this;
  const children: Allocated[] = [];
  for (const [index, child] of this.children.entries()) {
    const owner = new Owner();
    children.push({ body: yield site.visit(child, structure.labels[index]!, owner), cells: owner.cells });
  }
  const timings = children.map(({ cells }) => timingsFor(cells));
  const timing: Timing = {
    due: (values, at) => structure.due(values[at], timings),
    canonicalise: (values, at) => (values[at] = structure.canonicalise(values[at], timings)),
  };
  const codec = structure.codec(children.map(instanceCodec), timings);
  const cell = site.fresh({ name: structure.name, initial: structure.initial, codec, timing });
  cell.own = structure.own?.bind(structure);
  if (structure.print && size <= MAX_SIZE_IN_PLACE && depth <= MAX_DEPTH_IN_PLACE)
    cell.fields = fieldsOf(structure, children);

  const placed = { structure, children, timings, cell, clock: site.clock(), size };
  return {
    kind: "nest",
    interpret: (x, memory) => interpret(placed, x, memory),
    plan: (x, planner) => plan(placed, x, planner),
  };
}

export const nest = (structure: Structure, children: readonly Node[]): Node =>
  Object.freeze({ ...nestNode(structure, children), lower } satisfies Lowerable);
