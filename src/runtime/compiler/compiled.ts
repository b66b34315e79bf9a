// The compiled engine, which prints the plan as JavaScript. pages.ts explains the variables in that code.
import type { Ref } from "../../dsl/resources.js";
import { memoize } from "../../support/memoize.js";
import type { Values } from "../../support/values.js";
import { type Engine, type MachineCore, throwReentrantStep } from "../interpreters/engine.js";
import { accept, asRecord, isPlain } from "../interpreters/inputs.js";
import { collect, fieldsIn, spread } from "../lowering/cells.js";
import { flatten } from "../lowering/flatten.js";
import type { Layout } from "../lowering/layout.js";
import { ARGUMENT, type Register } from "../lowering/plan.js";
import { namesUsedBy } from "./names-used.js";
import { outputRecord, statementOf } from "./operations.js";
import { withState } from "./pages.js";
import { CompilationUnit, evaluateSource, load, quote, type Statement } from "./source.js";

let isAllowed: boolean | undefined;

/** Probes once. Under a Content-Security-Policy, the probe is reported as a violation. */
export function canGenerateCode(): boolean {
  try {
    return (isAllowed ??= evaluateSource("return true", []) === true);
  } catch {
    return (isAllowed = false);
  }
}

/** The common values pass inline, and the rest go to `accept`, as on the other engines. */
function loadInput({ inputs }: Layout, ref: Ref, register: Register): Statement {
  const value = `r${register}`;
  const passes =
    ref.kind === "clock"
      ? `typeof ${value}==="number"&&${value}>=0&&${value}<1/0`
      : isPlain(ref) && (ref.optional || `${value}!==undefined`);
  const check = (record: Values, given: unknown) => accept(inputs, ref, record, given);
  return {
    code: (constant) =>
      `var ${value}=i[${quote(ref.name)}];if(!(${passes}))${value}=${constant(check)}(i,${value});`,
    defines: [register],
  };
}

// The stages of a machine.
const UNSTARTED = 0;
const IN_TICK = 1;
const BETWEEN_TICKS = 2;

function defineTick(unit: CompilationUnit, body: readonly Statement[]): string {
  const begin: Statement["code"] = (constant) =>
    `var was=m.stage;if(was===${IN_TICK})${constant(throwReentrantStep)}();` +
    `if(typeof i!=="object"||i===null)i=${constant(asRecord)}(i);m.stage=${IN_TICK};try{`;
  const end = `m.stage=${BETWEEN_TICKS};return o}catch(e){m.stage=was;throw e}`;
  return unit.define("m,i", [{ code: begin }, ...body, { code: end }]);
}

type StartMachine = (fields: unknown[]) => [MachineCore["step"], { stage: number }, pages: () => object[]];

export const compiled: Engine = /* @__PURE__ */ memoize((layout: Layout) => {
  const { body, cells, inputs, outputs } = layout;
  const plan = flatten(body, { compiler: { namesUsedBy, inPlace: true }, dropResult: true });
  const work = [
    load(ARGUMENT, "undefined"),
    // A clock that nothing reads is still checked, in the spare register.
    ...inputs.map((ref) => loadInput(layout, ref, plan.reads.get(ref) ?? plan.registers)),
    ...plan.ops.map(statementOf),
  ];
  const unit = new CompilationUnit();
  const [tickBody, initialise, pages] = withState(
    unit,
    plan,
    fieldsIn(cells),
    work,
    outputRecord(outputs, plan),
  );
  const tick = defineTick(unit, tickBody);
  unit.add(`function Machine(v){${initialise}this.stage=${UNSTARTED}}`);
  const start = unit.evaluate(`(v)=>{const m=new Machine(v);return[(i)=>${tick}(m,i),m,()=>${pages}]}`);

  return (values) => {
    const [step, machine, currentPages] = (start as StartMachine)(spread(cells, values));
    const state = () => {
      const fields = currentPages().flatMap(Object.values).values();
      return collect(cells, () => fields.next().value);
    };
    return { step, state, hasTicked: () => machine.stage !== UNSTARTED };
  };
});
