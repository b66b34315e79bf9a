// Generates pure functions from an array of state to a new one: a structure's child, and the verifier's tick.
import type { Child } from "../../dsl/structure.js";
import { memoize } from "../../support/memoize.js";
import type { Values } from "../../support/values.js";
import { reducerOf } from "../interpreters/portable.js";
import type { ChildPlan } from "../lowering/child-plan.js";
import { flatten } from "../lowering/flatten.js";
import type { Layout } from "../lowering/layout.js";
import { ARGUMENT, type Register } from "../lowering/plan.js";
import { canGenerateCode } from "./compiled.js";
import { namesUsedBy } from "./names-used.js";
import { outputRecord, statementOf } from "./operations.js";
import { chainPieces, cutIntoPieces } from "./pieces.js";
import { CompilationUnit, type Expression, load, quote, type Statement, store } from "./source.js";

/** A function that runs `preamble` and then `statements`, of which the last returns. */
function generateFunction(
  parameters: string,
  statements: readonly Statement[],
  preamble: Statement[] = [],
): unknown {
  const unit = new CompilationUnit();
  const pieces = cutIntoPieces(statements);
  if (pieces.length === 1) return unit.evaluate(unit.define(parameters, [...preamble, ...statements]));
  let spilled = 0;
  const calls = chainPieces(unit, pieces, `${parameters},t`, () => `t[${spilled++}]`);
  return unit.evaluate(unit.define(parameters, [...preamble, { code: `const t=[];${calls}return o;` }]));
}

/** Loads the pieces of state that are needed from the array `s`. */
const loadState = (registers: readonly (Register | undefined)[]) =>
  registers.flatMap((register, index) => (register === undefined ? [] : [load(register, `s[${index}]`)]));

const returning = (result: Expression, state: readonly Register[]): Statement => ({
  code: `return[${result.code},[${state.map((register) => `r${register}`).join()}]];`,
  uses: [...result.uses, ...state],
});

export function generateChild(child: ChildPlan): Child {
  const statements = [
    load(ARGUMENT, "x"),
    load(child.clock, "dt"),
    ...loadState(child.before),
    ...child.loads.map(([slot, register]) => load(register, `shared[${slot}]`)),
    ...child.ops.map(statementOf),
    ...child.stores.map(([slot, register]) => store(`shared[${slot}]`, register)),
    returning({ code: `r${child.result}`, uses: [child.result] }, child.after),
  ];
  const start: Statement = { code: (constant) => `if(s===undefined)s=${constant(child.initial)};` };
  return generateFunction("x,s,shared,dt", statements, [start]) as Child;
}

/** A tick as a pure function, on inputs that have passed `acceptAll`. Any state may be stepped again. */
export type PureStep = (inputs: Values, state: readonly unknown[]) => [outputs: Values, state: unknown[]];

/** The step is compiled, unless the host forbids generating code. */
export const pureStepOf = /* @__PURE__ */ memoize((layout: Layout): PureStep => {
  if (!canGenerateCode()) return (inputs, state) => reducerOf(layout)(inputs, state, true);
  const { body, cells, inputs, outputs } = layout;
  const plan = flatten(body, { compiler: { namesUsedBy, inPlace: false }, dropResult: true, cells });
  const after = cells.map(({ ref }) => plan.writes.get(ref)!);
  return generateFunction("i,s", [
    load(ARGUMENT, "undefined"),
    ...inputs.map((ref) => load(plan.reads.get(ref) ?? plan.registers, `i[${quote(ref.name)}]`)),
    ...loadState(cells.map(({ ref }) => plan.reads.get(ref))),
    ...plan.ops.map(statementOf),
    returning(outputRecord(outputs, plan), after),
  ]) as PureStep;
});
