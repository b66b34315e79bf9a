// The compiled engine. In its generated code, `m` is the machine, `i` the record of inputs, `o` the record of
// outputs, and `v` the values that the machine starts from.
import type { Ref } from "../../dsl/resources.js";
import { memoize } from "../../support/memoize.js";
import type { Values } from "../../support/values.js";
import { type Engine, type MachineCore, throwReentrantStep } from "../interpreters/engine.js";
import { accept, asRecord, isPlain } from "../interpreters/inputs.js";
import { collect, fieldsIn, spread } from "../lowering/cells.js";
import { flatten } from "../lowering/flatten.js";
import type { Layout } from "../lowering/layout.js";
import { ARGUMENT, type Plan, type Register } from "../lowering/plan.js";
import { namesUsedBy } from "./names-used.js";
import { outputRecord, statementOf } from "./operations.js";
import { PAGE_SIZE, Pages } from "./pages.js";
import { chainPieces, cutIntoPieces } from "./pieces.js";
import { loadingLate, storingEarly } from "./schedule.js";
import { CompilationUnit, evaluateSource, load, quote, type Statement, store } from "./source.js";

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

/** A tick, before it is decided where its state lives. */
interface Work {
  readonly plan: Plan;
  readonly state: readonly Ref[];
  readonly statements: readonly Statement[];
  readonly outputs: ReturnType<typeof outputRecord>;
}

/** The code for a machine's state: the body of its constructor, the tick, and the list of its current pages. */
type MachineCode = [initialise: string, tick: Statement[], pages: string];

/** The statements that read state from the object `from`, and write it to `to`. `newField` gives an accessor. */
function accesses({ plan, state }: Work, newField: (initial: string) => string, from: string, to: string) {
  const [loads, stores]: [Statement[], Statement[]] = [[], []];
  state.forEach((ref, index) => {
    const [field, read, written] = [newField(`v[${index}]`), plan.reads.get(ref), plan.writes.get(ref)];
    if (read !== undefined) loads.push(load(read, from + field));
    if (written !== undefined) stores.push(store(to + field, written));
  });
  return { loads, stores };
}

/** A small machine is its own only page. The tick is atomic since it writes after the last callback returns. */
function singlePage(work: Work): MachineCode {
  const pages = new Pages();
  const { loads, stores } = accesses(work, (initial) => `.${pages.add(initial)[1]}`, "m", "m");
  // This counts as a use of every old value, so that all are loaded before the first is overwritten.
  const result = { code: `var o=${work.outputs.code};`, uses: [...work.plan.reads.values()] };
  return [pages.constructors[0]!, [...loadingLate([...work.statements, result], loads), ...stores], "[m]"];
}

/** A large machine has two sets of pages. A tick reads one, writes the other, and swaps them if it succeeds. */
function doubleBuffered(work: Work, unit: CompilationUnit): MachineCode {
  const pages = new Pages();
  const newField = (initial: string) => `[${pages.add(initial).join("].")}`;
  const { loads, stores } = accesses(work, newField, "now", "next");
  const result = { ...work.outputs, code: `return${work.outputs.code};` };
  const pieces = cutIntoPieces(loadingLate([...storingEarly(work.statements, stores), result], loads));
  // A field that starts as 0 can go on to hold any number unboxed.
  const calls = chainPieces(unit, pieces, "now,next,i", () => `next${newField("0")}`);
  unit.add(`const pages=[${pages.constructors.map((body) => `function(v){${body}}`).join()}];`);
  return [
    "const fill=()=>pages.map((Page)=>new Page(v));this.now=fill();this.next=fill();",
    [{ code: `var{now,next}=m;${calls}m.now=next;m.next=now;` }],
    "m.now",
  ];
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
  const statements = [
    load(ARGUMENT, "undefined"),
    // A clock that nothing reads is still checked, in the spare register.
    ...inputs.map((ref) => loadInput(layout, ref, plan.reads.get(ref) ?? plan.registers)),
    ...plan.ops.map(statementOf),
  ];
  const work = { plan, state: fieldsIn(cells), statements, outputs: outputRecord(outputs, plan) };
  const isSmall = work.state.length <= PAGE_SIZE && cutIntoPieces(statements).length === 1;

  const unit = new CompilationUnit();
  const [initialise, tickBody, pages] = isSmall ? singlePage(work) : doubleBuffered(work, unit);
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
