// The paper's dynamic semantics, under the paper's names. The other engines are tested against it.
import { type Recursion, trampoline } from "../../support/trampoline.js";
import type { Ref } from "../../dsl/resources.js";
import { asPair } from "../../dsl/wiring.js";
import { acceptAll } from "./inputs.js";
import { type Values } from "../../support/values.js";
import type { Allocated, Core, Layout } from "../lowering/layout.js";
import type { Memory } from "../lowering/memory.js";
import { type Engine, throwReentrantStep } from "./engine.js";

/** The paper's functions are partial. The check in `program` keeps every tick inside their domains. */
function undefinedFor(operation: string, ref: Ref): never {
  throw new Error(`a bug in molholes: cannot ${operation} '${ref.name}'`);
}

export function read(ref: Ref, memory: Memory): unknown {
  const cell = memory.get(ref);
  if (cell?.status === "Input true") memory.set(ref, { status: "Input false" });
  else if (cell?.status !== "Internal" && cell?.status !== "Clock") undefinedFor("read", ref);
  return cell.value;
}

export function write(ref: Ref, memory: Memory, value: unknown): void {
  const status = memory.get(ref)?.status;
  if (status === "Internal") memory.set(ref, { status, value });
  else if (status === "Output true") memory.set(ref, { status: "Output false", value });
  else undefinedFor("write", ref);
}

export function* step(term: Core, x: unknown, memory: Memory): Recursion<unknown> {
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

export function init({ cells }: Allocated, state: readonly unknown[], memory: Memory = new Map()): Memory {
  cells.forEach(({ ref }, index) => memory.set(ref, { status: "Internal", value: state[index] }));
  return memory;
}

/** Copies the memory, so that a tick that throws leaves the old one as it was. */
function pull({ inputs, outputs }: Layout, before: Memory, values: Values): Memory {
  const memory = new Map(before);
  for (const ref of inputs)
    memory.set(ref, { status: ref.kind === "clock" ? "Clock" : "Input true", value: values[ref.name] });
  for (const ref of outputs) memory.set(ref, { status: "Output true" });
  return memory;
}

function push({ outputs }: Layout, memory: Memory): Values {
  return Object.fromEntries(
    outputs.map((ref) => {
      const cell = memory.get(ref);
      return [ref.name, cell?.status === "Output false" ? cell.value : undefinedFor("push", ref)];
    }),
  );
}

export const stateIn = ({ cells }: Allocated, memory: Memory) => cells.map(({ ref }) => read(ref, memory));

export const reference: Engine = (layout) => (state) => {
  let memory = init(layout, state);
  let [busy, hasTicked] = [false, false];
  return {
    step: (inputs) => {
      if (busy) throwReentrantStep();
      busy = true;
      try {
        const next = pull(layout, memory, acceptAll(layout.inputs, inputs));
        trampoline(step(layout.body, undefined, next));
        [memory, hasTicked] = [next, true];
        return push(layout, memory);
      } finally {
        busy = false;
      }
    },
    state: () => stateIn(layout, memory),
    hasTicked: () => hasTicked,
  };
};
