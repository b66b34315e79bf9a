// Makes a structure a term: how it is laid out, interpreted and planned. Only its node refers to this code, so
// a program with no structures does not bundle it.
import type { InstanceCodec } from "../dsl/codec.js";
import { nestNode, type Node } from "../dsl/node.js";
import type { Ref } from "../dsl/resources.js";
import type { Child, DryRun, Structure } from "../dsl/structure.js";
import type { Timing } from "../dsl/timing.js";
import type { Callback } from "../dsl/wiring.js";
import { fieldsOf } from "./compiler/fields.js";
import { fitsInPlace, printBlock } from "./compiler/in-place.js";
import { generateChild } from "./compiler/pure.js";
import { evaluateChild } from "./interpreters/evaluate.js";
import { stepStructure } from "./interpreters/reference.js";
import { loadCells, saveCells, timingsFor } from "./lowering/cells.js";
import { flattenChild } from "./lowering/child-plan.js";
import type { IrBuilder, Value } from "./lowering/flatten.js";
import {
  addCell,
  type Allocated,
  CellTable,
  inside,
  type LowerNest,
  type PlacedStructure,
} from "./lowering/layout.js";
import type { Memory } from "./lowering/memory.js";
import { ARGUMENT } from "./lowering/plan.js";

const arrayOf: Callback = (...values) => values;
const zero = () => 0;
const nothing = () => undefined;

/** A structure becomes a call of its step, with the resources that it shares in one array, or a block in place. */
function plan(placed: PlacedStructure, x: Value, { compiler, emit, split, read, written }: IrBuilder): Value {
  const { node, timings, cell, clock } = placed;
  const call = (f: Callback, ...args: Value[]) => emit({ kind: "call", f }, args);
  const fields = compiler?.inPlace ? cell.fields?.refs : undefined;
  const slots = new Map(fields?.map((ref, slot) => [ref, slot]));
  const childOptions = compiler && { ...compiler, inPlace: fields !== undefined };
  // In place, the children have no private state: it is among the fields, which they reach through slots.
  const plans = placed.children.map((child) =>
    flattenChild(fields ? { ...child, cells: [] } : child, slots, clock, childOptions),
  );
  const refs = [...slots.keys()];
  const stored = new Set(plans.flatMap(({ stores }) => stores.map(([slot]) => slot)));
  // A child may skip its write to an internal, so the old value goes in. An output is always written.
  const values = refs.map((ref) => (ref.kind === "output" ? ARGUMENT : read(ref)));
  const dt = clock ? read(clock) : call(zero);

  if (fields) {
    const print = printBlock.bind(undefined, placed, plans);
    const out = emit({ kind: "block", results: refs.length + 1, print }, [x, dt, ...values]);
    for (const slot of [...fields.keys(), ...stored]) written.set(refs[slot]!, out + 1 + slot);
    return out;
  }

  const { structure, size } = node;
  const children = plans.map(compiler ? generateChild : evaluateChild);
  const f: Callback = (input, seconds, state, shared) =>
    structure.step(input, state, children, shared, seconds as number, timings);
  const shared = values.length > 0 ? call(arrayOf, ...values) : call(nothing);
  const [result, state] = split(emit({ kind: "call", f, size }, [x, dt, read(cell.ref), shared]));
  written.set(cell.ref, state);
  for (const slot of stored) {
    const valueIn: Callback = (array) => (array as unknown[])[slot];
    written.set(refs[slot]!, call(valueIn, shared));
  }
  return result;
}

/** Gives a function that puts a structure's `shared` resources back as they are now. */
export function checkpoint(shared: unknown): () => void {
  if (shared === undefined) return nothing;
  if (Array.isArray(shared)) {
    const saved = shared.slice();
    return () => saved.forEach((value, slot) => (shared[slot] = value));
  }
  const saved = new Map(shared as Memory);
  return () => saved.forEach((content, ref) => (shared as Memory).set(ref, content));
}

function dryRunOf(child: Allocated, clock: Ref | undefined): DryRun {
  const slots = new Map<Ref, number>();
  let run: Child | undefined;
  return (instance) => {
    run ??= evaluateChild(flattenChild(child, slots, clock));
    const shared = Array.from(slots.keys(), ({ initial }) => initial);
    return run(undefined, instance, shared, 0)[1];
  };
}

const instanceCodec = ({ cells }: Allocated): InstanceCodec => ({
  cells,
  save: (instance) => (instance ? saveCells(cells, instance) : null),
  load: (saved, throwMismatch) => (saved === null ? undefined : loadCells(cells, saved, throwMismatch)),
});

const lower: LowerNest = function* (node, place, visit, clockOf) {
  const { structure } = node;
  const children: Allocated[] = [];
  for (const [index, child] of node.children.entries()) {
    const table = new CellTable();
    children.push({
      body: yield visit(child, { ...inside(place, structure.labels[index]!), table }),
      cells: table.cells,
    });
  }
  const timings = children.map(({ cells }) => timingsFor(cells));
  const timing: Timing = {
    dueNeedsCallbacks: [structure, ...timings].some(({ dueNeedsCallbacks }) => dueNeedsCallbacks),
    due: (values, at) => structure.due(values[at], timings),
    canonicalise: (values, at) => (values[at] = structure.canonicalise(values[at], timings)),
  };
  const clock = clockOf();
  const dryRuns = children.map((child) => dryRunOf(child, clock));
  const codec = structure.codec(children.map(instanceCodec), timings, dryRuns);
  const cell = addCell(place, { name: structure.name, initial: structure.initial, codec, timing });
  cell.forMachine = structure.forMachine?.bind(structure);
  if (fitsInPlace(node)) cell.fields = fieldsOf(structure, children);

  const placed = { node, children, timings, cell, clock };
  return {
    kind: "nest",
    placed,
    interpret: (x, memory) => stepStructure(placed, x, memory),
    plan: (x, builder) => plan(placed, x, builder),
  };
};

export const nest = (structure: Structure, children: readonly Node[]): Node =>
  nestNode(structure, children, lower);
