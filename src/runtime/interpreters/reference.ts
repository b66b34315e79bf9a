// The paper's dynamic semantics, under the paper's names. The other engines are tested against it.
import { type Recursion, trampoline } from "../../support/trampoline.js";
import type { Ref } from "../../dsl/resources.js";
import type { Child } from "../../dsl/structure.js";
import { asPair } from "../../dsl/wiring.js";
import { acceptAll } from "./inputs.js";
import type { Values } from "../../support/values.js";
import { initialValues } from "../lowering/cells.js";
import type { Allocated, Core, Layout, PlacedStructure } from "../lowering/layout.js";
import type { Memory } from "../lowering/memory.js";
import { type Engine, machineOf } from "./engine.js";

/** The paper's functions are partial. The check in `program` keeps every tick inside their domains. */
function throwOutsideDomain(operation: string, ref: Ref): never {
  throw new Error(`a bug in molholes: cannot ${operation} '${ref.name}'`);
}

function read(ref: Ref, memory: Memory): unknown {
  const cell = memory.get(ref);
  if (cell?.status === "Input true") memory.set(ref, { status: "Input false" });
  else if (cell?.status !== "Internal" && cell?.status !== "Clock") throwOutsideDomain("read", ref);
  return cell.value;
}

function write(ref: Ref, memory: Memory, value: unknown): void {
  const status = memory.get(ref)?.status;
  if (status === "Internal") memory.set(ref, { status, value });
  else if (status === "Output true") memory.set(ref, { status: "Output false", value });
  else throwOutsideDomain("write", ref);
}

function* step(term: Core, x: unknown, memory: Memory): Recursion<unknown> {
  switch (term.kind) {
    case "arr":
      return (0, term.f)(x);
    case "comp":
      return yield step(term.right, yield step(term.left, x, memory), memory);
    case "first": {
      const [a, c] = asPair(x);
      return [yield step(term.body, a, memory), c];
    }
    case "get":
      return [x, read(term.ref, memory)];
    case "set": {
      const [a, value] = asPair(x);
      write(term.ref, memory, value);
      return a;
    }
    case "local":
      for (const ref of term.variables) memory.set(ref, { status: "Internal" });
      return yield step(term.body, x, memory);
    case "nest":
      return term.interpret(x, memory);
  }
}

function init({ cells }: Allocated, state: readonly unknown[], memory: Memory = new Map()): Memory {
  cells.forEach(({ ref }, index) => memory.set(ref, { status: "Internal", value: state[index] }));
  return memory;
}

function pull({ inputs, outputs }: Layout, memory: Memory, values: Values): Memory {
  for (const ref of inputs)
    memory.set(ref, { status: ref.kind === "clock" ? "Clock" : "Input true", value: values[ref.name] });
  for (const ref of outputs) memory.set(ref, { status: "Output true" });
  return memory;
}

function push({ outputs }: Layout, memory: Memory): Values {
  return Object.fromEntries(
    outputs.map((ref) => {
      const cell = memory.get(ref);
      return [ref.name, cell?.status === "Output false" ? cell.value : throwOutsideDomain("push", ref)];
    }),
  );
}

const stateIn = ({ cells }: Allocated, memory: Memory) => cells.map(({ ref }) => read(ref, memory));

export const reference: Engine = (layout) => (initial) =>
  machineOf((inputs, state) => {
    const memory = pull(layout, init(layout, state), acceptAll(layout.inputs, inputs));
    trampoline(step(layout.body, undefined, memory));
    return [push(layout, memory), stateIn(layout, memory)];
  }, initial);

/** The step of a structure, which the paper does not have. */
export function stepStructure(placed: PlacedStructure, x: unknown, memory: Memory): unknown {
  const { node, timings, cell, clock } = placed;
  // A child runs in a copy of the memory, with its own state and time. Its writes count once it has finished.
  const children = placed.children.map((child): Child => (input, instance, _, dt) => {
    const copy = init(child, instance ?? initialValues(child.cells), new Map(memory));
    if (clock) copy.set(clock, { status: "Clock", value: dt });
    const result = trampoline(step(child.body, input, copy));
    for (const [ref, content] of copy) if (ref !== clock) memory.set(ref, content);
    return [result, stateIn(child, copy)];
  });
  const dt = clock ? (read(clock, memory) as number) : 0;
  const [result, next] = node.structure.step(x, read(cell.ref, memory), children, memory, dt, timings);
  write(cell.ref, memory, next);
  return result;
}
