// How each engine runs one instance of a structure's child.
import { trampoline } from "../../support/trampoline.js";
import type { Ref } from "../../dsl/resources.js";
import type { Child } from "../../dsl/structure.js";
import { blank, execute, gather, operandValue, prepare } from "../interpreters/evaluate.js";
import { generate, statementOf, loadState } from "../compiler/generate.js";
import { init, stateIn, step } from "../interpreters/reference.js";
import { type Memory } from "../lowering/memory.js";
import { type Statement, load, registerList, store } from "../compiler/source.js";
import { initialValues } from "../lowering/cells.js";
import type { Allocated } from "../lowering/layout.js";
import { ARGUMENT } from "../lowering/plan.js";
import type { ChildPlan } from "./child-plan.js";

/** A child runs in a copy of the memory, with its own state and time. Its writes count once it has finished. */
export function interpretChild(child: Allocated, clock: Ref | undefined): Child {
  return (x, instance, shared, dt) => {
    const memory = init(child, instance ?? initialValues(child.cells), new Map(shared as Memory));
    if (clock) memory.set(clock, { status: "Clock", value: dt });
    const result = trampoline(step(child.body, x, memory));
    memory.forEach((cell, ref) => ref === clock || (shared as Memory).set(ref, cell));
    return [result, stateIn(child, memory)];
  };
}

export function evaluateChild(child: ChildPlan): Child {
  const { initial, loads, clock, registers: size } = child;
  const { operand, instructions } = prepare(child, child.before);
  const stores = child.stores.map(([slot, register]) => [slot, operand(register)] as const);
  const [result, after] = [operand(child.result), child.after.map(operand)];
  return (x, state = initial, shared, dt) => {
    const registers = blank(size + 1);
    registers[clock] = dt;
    registers[ARGUMENT] = x;
    for (const move of loads) registers[move[1]] = (shared as unknown[])[move[0]];
    execute(instructions, registers, state);
    for (const move of stores) (shared as unknown[])[move[0]] = operandValue(move[1], registers, state);
    return [operandValue(result, registers, state), gather(after, registers, state)];
  };
}

export function generateChild({
  initial,
  before,
  after,
  clock,
  loads,
  stores,
  ops,
  result,
}: ChildPlan): Child {
  const lines = [
    load(ARGUMENT, "x"),
    load(clock, "dt"),
    ...loadState(before),
    ...loads.map(([slot, register]) => load(register, `shared[${slot}]`)),
    ...ops.map(statementOf),
    ...stores.map(([slot, register]) => store(`shared[${slot}]`, register)),
    { code: `return[r${result},[${registerList(after)}]];`, uses: [result, ...after] },
  ];
  const start: Statement = { code: (constant) => `if(s===undefined)s=${constant(initial)};` };
  return generate("x,s,shared,dt", lines, [start]) as Child;
}
