// State lives in the fields of generated objects, where V8 keeps numbers unboxed. A small program
// writes them once its last callback has returned. A large one has two sets of pages, and swaps them.
import type { Ref } from "../../dsl/resources.js";
import { accept, asRecord, isPlain, type Values } from "../inputs.js";
import type { Layout } from "../lowering/layout.js";
import { once } from "../lowering/once.js";
import { ARGUMENT, planOf, type Register } from "../lowering/plan.js";
import { type Engine, reentered } from "./engine.js";
import { lineOf } from "./generate.js";
import { chainPieces, cut } from "./pieces.js";
import { evaluateSource, type Line, load, quote, store, Unit } from "./source.js";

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
  const passes =
    ref.kind === "clock"
      ? `typeof ${value}==="number"&&${value}>=0&&${value}<1/0`
      : isPlain(ref) && (ref.optional || `${value}!==undefined`);
  return {
    code: (check) => `var ${value}=i[${quote(ref.name)}];if(!(${passes}))${value}=${check}(i,${value});`,
    defines: [register],
    constant: (record: Values, given: unknown) => accept(inputs, ref, record, given),
  };
}

export const compiled: Engine = /* @__PURE__ */ once((layout: Layout) => {
  const { cells, inputs, outputs } = layout;
  const { reads, writes, ops, registers } = planOf(layout);
  const work = [
    load(ARGUMENT, "undefined"),
    // A clock that nothing reads is still checked, in a spare register.
    ...inputs.map((ref) => inputLine(layout, ref, reads.get(ref) ?? registers)),
    ...ops.map(lineOf),
  ];
  const isSmall = cells.length <= PAGE_FIELDS && cut(work).length === 1;

  const pages: string[] = [""];
  let fields = 0;
  const field = (initial: string) => {
    const [page, name] = [Math.floor(fields / PAGE_FIELDS), `.s${fields++ % PAGE_FIELDS}`];
    pages[page] = `${pages[page] ?? ""}this${name}=${initial};`;
    return isSmall ? name : `[${page}]${name}`;
  };

  // State is loaded just before its first use. A large program also stores it as soon as it is known,
  // so that it seldom has to cross from one piece to another.
  const loads: (Line | undefined)[] = [];
  const stores: Line[] = [];
  const early: (Line[] | undefined)[] = [];
  const made = new Set(work.flatMap(({ defines = [] }) => defines));
  cells.forEach(({ ref }, index) => {
    const [place, read, written] = [field(`v[${index}]`), reads.get(ref), writes.get(ref)];
    if (read !== undefined) loads[read] = load(read, `now${place}`);
    if (written === undefined) return;
    (isSmall || !made.has(written) ? stores : (early[written] ??= [])).push(store(`next${place}`, written));
  });
  const lines: Line[] = [];
  const fetch = (register: Register) => {
    if (loads[register]) lines.push(loads[register]);
    loads[register] = undefined;
  };
  const add = (line: Line) => {
    line.uses?.forEach(fetch);
    lines.push(line);
    line.defines?.forEach((register) => early[register]?.forEach(add));
  };
  work.forEach(add);
  const results = outputs.map((ref) => writes.get(ref)!);
  // In place, every old value must be out before the first new one goes in.
  if (isSmall) loads.forEach((_, register) => fetch(register));
  stores.forEach(add);
  const record = outputs.map((ref, index) => `${quote(ref.name)}:r${results[index]}`).join();
  add({ code: `${isSmall ? "var o=" : "return"}{${record}};`, uses: results });

  const unit = new Unit();
  // A field that starts as 0 can go on to hold any number unboxed.
  const body = isSmall
    ? [{ code: "var now=m,next=m;" }, ...lines]
    : [
        {
          code: `var{now,next}=m;${chainPieces(unit, cut(lines), "now,next,i", () => `next${field("0")}`)}m.now=next;m.next=now;`,
        },
      ];
  const tick = unit.define("m,i", [
    { code: (refuse) => `if(m.busy===true)${refuse}();`, constant: reentered },
    {
      code: (toRecord) => `if(typeof i!=="object"||i===null)i=${toRecord}(i);m.busy=true;try{`,
      constant: asRecord,
    },
    ...body,
    { code: "m.busy=false;return o}catch(e){m.busy=false;throw e}" },
  ]);
  const makers = `const pages=[${pages.map((page) => `function(v){${page}}`).join()}],fill=(v)=>pages.map((Page)=>new Page(v));`;
  const machine = isSmall
    ? `function Machine(v){${pages[0]}this.busy=false}`
    : `${makers}function Machine(v){this.now=fill(v);this.next=fill(v);this.busy=false}`;
  const state = `${isSmall ? "[m]" : "m.now"}.flatMap(Object.values).slice(0,${cells.length})`;
  const starter = `(v)=>{const m=new Machine(v);return{step:(i)=>${tick}(m,i),state:()=>${state}}}`;
  return unit.evaluate(`${machine}return${starter}`) as ReturnType<Engine>;
});
