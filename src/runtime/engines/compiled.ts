// State lives in the fields of generated objects, where V8 keeps numbers unboxed. A small program
// writes them once its last callback has returned. A large one has two sets of pages, and swaps them.
import type { Ref } from "../../dsl/resources.js";
import { accept, asRecord, isInherited, isPlain } from "../inputs.js";
import type { Layout } from "../layout.js";
import { once } from "../once.js";
import { ARGUMENT, type Plan, planOf, type Register } from "../plan.js";
import { type Engine, reentered } from "./engine.js";
import { chainPieces, cut, evaluateSource, type Line, lineOf, load, quote, store, Unit } from "./generate.js";

/** Well below the number of fields at which V8 turns an object into a hash table. */
const PAGE_FIELDS = 64;

let allowed: boolean | undefined;

/** Probes once. Under a Content-Security-Policy, the probe is reported as a violation. */
export function canGenerateCode(): boolean {
  try {
    return (allowed ??= evaluateSource("return true", []) === true);
  } catch {
    return (allowed = false);
  }
}

/** The common values pass inline, and the rest go to `accept`, as on the other engines. */
function inputLine({ inputs }: Layout, ref: Ref, register: Register): Line {
  const value = `r${register}`;
  const isClock = ref.kind === "clock" && !isInherited(ref.name);
  const doubt = isClock
    ? `!(typeof ${value}==="number"&&${value}>=0&&${value}<1/0)`
    : isPlain(ref)
      ? `${value}===undefined`
      : "true";
  const check = (record: Record<string, unknown>, given: unknown) => accept(inputs, ref, record, given);
  const skip = isPlain(ref) && ref.optional;
  return {
    code: (name) =>
      `let ${value}=i[${quote(ref.name)}];${skip ? "" : `if(${doubt})${value}=${name}(i,${value});`}`,
    defines: [register],
    constants: [check],
  };
}

function opening(layout: Layout, plan: Plan): Line[] {
  // A clock that nothing reads is still checked, in a spare register.
  const inputs = layout.inputs.map((ref) => inputLine(layout, ref, plan.reads.get(ref) ?? plan.registers));
  return [load(ARGUMENT, "undefined"), ...inputs];
}

function outputLine({ outputs }: Layout, plan: Plan, lead: string): Line {
  const uses = outputs.map((ref) => plan.writes.get(ref)!);
  return {
    code: `${lead}{${outputs.map((ref, index) => `${quote(ref.name)}:r${uses[index]}`).join()}};`,
    uses,
  };
}

/** Wraps lines that assign `o` in the guard against re-entry. */
const guarded = (lines: readonly Line[]): Line[] => [
  {
    code: (refuse, toRecord) =>
      `if(m.busy===true)${refuse}();if(typeof i!=="object"||i===null)i=${toRecord}(i);m.busy=true;try{`,
    constants: [reentered, asRecord],
  },
  ...lines,
  { code: "m.busy=false;return o}catch(e){m.busy=false;throw e}" },
];

const starter = (fields: string, tick: string, state: string) =>
  `function Machine(v){this.busy=false;${fields}}
  return(v)=>{const m=new Machine(v);return{step:(i)=>${tick}(m,i),state:()=>${state}}}`;

/** The cells that the plan reads or writes, each with its index and its register. */
const accessed = ({ cells }: Layout, accesses: Plan["reads"]) =>
  cells.flatMap(({ ref }, index) => (accesses.has(ref) ? [[index, accesses.get(ref)!] as const] : []));

function small(layout: Layout, plan: Plan, work: readonly Line[]): unknown {
  const unit = new Unit();
  const lines = [
    ...accessed(layout, plan.reads).map(([index, register]) => load(register, `m.s${index}`)),
    ...work,
    ...accessed(layout, plan.writes).map(([index, register]) => store(`m.s${index}`, register)),
    outputLine(layout, plan, "const o="),
  ];
  const fields = layout.cells.map((_, index) => `this.s${index}=v[${index}];`).join("");
  const state = `[${layout.cells.map((_, index) => `m.s${index}`).join()}]`;
  return unit.evaluate(starter(fields, unit.define("m,i", guarded(lines)), state));
}

function large(layout: Layout, plan: Plan, work: readonly Line[]): unknown {
  const pages: string[][] = [[]];
  const field = (initial: string) => {
    if (pages.at(-1)!.length === PAGE_FIELDS) pages.push([]);
    const page = pages.at(-1)!;
    page.push(`this.s${page.length}=${initial};`);
    return `[${pages.length - 1}].s${page.length - 1}`;
  };
  const places = layout.cells.map((_, index) => field(`v[${index}]`));

  // State is loaded just before its first use and stored just after its last change, so that it
  // seldom has to cross from one piece to another.
  const unloaded = new Map(accessed(layout, plan.reads).map(([index, register]) => [register, index]));
  const unstored = new Map<Register, Line[]>();
  for (const [index, register] of accessed(layout, plan.writes)) {
    if (!unstored.has(register)) unstored.set(register, []);
    unstored.get(register)!.push(store(`next${places[index]}`, register));
  }
  const lines: Line[] = [];
  const add = (line: Line) => {
    for (const register of line.uses ?? []) fetch(register);
    lines.push(line);
    for (const register of line.defines ?? [])
      for (const stored of unstored.get(register) ?? []) lines.push(stored);
  };
  const fetch = (register: Register) => {
    const index = unloaded.get(register);
    if (unloaded.delete(register)) add(load(register, `now${places[index!]}`));
  };
  work.forEach(add);
  for (const register of unstored.keys()) fetch(register);
  add(outputLine(layout, plan, "return"));

  const unit = new Unit();
  // A field that starts as 0 can go on to hold any number unboxed.
  const pieces = chainPieces(unit, cut(lines), "now,next,i", () => `next${field("0")}`);
  const tick = unit.define(
    "m,i",
    guarded([{ code: `const{now,next}=m,o=${pieces};m.now=next;m.next=now;` }]),
  );
  const makers = `const pages=[${pages.map((page) => `function(v){${page.join("")}}`).join()}];
    const fill=(v)=>pages.map((Page)=>new Page(v));`;
  const state = `[${places.map((place) => `m.now${place}`).join()}]`;
  return unit.evaluate(makers + starter("this.now=fill(v);this.next=fill(v);", tick, state));
}

export const compiled: Engine = /* @__PURE__ */ once((layout: Layout) => {
  const plan = planOf(layout);
  const work = [...opening(layout, plan), ...plan.ops.map(lineOf)];
  const fits = layout.cells.length <= PAGE_FIELDS && cut(work).length === 1;
  return (fits ? small : large)(layout, plan, work) as ReturnType<Engine>;
});
