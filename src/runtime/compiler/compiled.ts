// State lives in the fields of generated objects, where V8 keeps numbers unboxed. A small program
// writes them once its last callback has returned. A large one has two sets of pages, and swaps them.
import type { Ref } from "../../dsl/resources.js";
import { accept, asRecord, isPlain } from "../interpreters/inputs.js";
import { type Values } from "../../support/values.js";
import type { Layout } from "../lowering/layout.js";
import { memoize } from "../../support/memoize.js";
import { flatten } from "../lowering/flatten.js";
import { collect, fieldsIn, spread } from "../lowering/cells.js";
import { ARGUMENT, type Register } from "../lowering/plan.js";
import { type Engine, throwReentrantStep, type Running } from "../interpreters/engine.js";
import { statementOf } from "./generate.js";
import { chainPieces, cut } from "./pieces.js";
import { evaluateSource, type Statement, load, quote, store, Unit } from "./source.js";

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
function inputLine({ inputs }: Layout, ref: Ref, register: Register): Statement {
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

export const outputRecord = (outputs: readonly Ref[], results: readonly Register[]) =>
  `{${outputs.map((ref, index) => `${quote(ref.name)}:r${results[index]}`).join()}}`;

/** What the generated code gives: a machine over fields, whose `phase` is 0 at first, 1 in a tick and then 2. */
type Starter = (
  values: unknown[],
) => [step: Running["step"], machine: { phase: number }, state: () => unknown[]];

export const compiled: Engine = /* @__PURE__ */ memoize((layout: Layout) => {
  const { cells, inputs, outputs } = layout;
  const { reads, writes, ops, registers } = flatten(layout.body, {
    compiles: true,
    inPlace: true,
    dropResult: true,
  });
  const refs = fieldsIn(cells);
  const work = [
    load(ARGUMENT, "undefined"),
    // A clock that nothing reads is still checked, in a spare register.
    ...inputs.map((ref) => inputLine(layout, ref, reads.get(ref) ?? registers)),
    ...ops.map(statementOf),
  ];
  const isSmall = refs.length <= PAGE_FIELDS && cut(work).length === 1;

  const pages: string[] = [""];
  let fields = 0;
  const field = (initial: string) => {
    const [page, name] = [Math.floor(fields / PAGE_FIELDS), `.s${fields++ % PAGE_FIELDS}`];
    pages[page] = `${pages[page] ?? ""}this${name}=${initial};`;
    return isSmall ? name : `[${page}]${name}`;
  };

  // State is loaded just before its first use. A large program also stores it as soon as it is known,
  // so that it seldom has to cross from one piece to another.
  const loads: (Statement | undefined)[] = [];
  const stores: Statement[] = [];
  const early: (Statement[] | undefined)[] = [];
  const made = new Set(work.flatMap(({ defines = [] }) => defines));
  refs.forEach((ref, index) => {
    const [place, read, written] = [field(`v[${index}]`), reads.get(ref), writes.get(ref)];
    if (read !== undefined) loads[read] = load(read, `now${place}`);
    if (written === undefined) return;
    (isSmall || !made.has(written) ? stores : (early[written] ??= [])).push(store(`next${place}`, written));
  });
  const lines: Statement[] = [];
  const fetch = (register: Register) => {
    if (loads[register]) lines.push(loads[register]);
    loads[register] = undefined;
  };
  const add = (line: Statement) => {
    line.uses?.forEach(fetch);
    lines.push(line);
    line.defines?.forEach((register) => early[register]?.forEach(add));
  };
  work.forEach(add);
  const results = outputs.map((ref) => writes.get(ref)!);
  // In place, every old value must be out before the first new one goes in.
  if (isSmall) loads.forEach((_, register) => fetch(register));
  stores.forEach(add);
  add({ code: `${isSmall ? "var o=" : "return"}${outputRecord(outputs, results)};`, uses: results });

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
    {
      code: (constant) =>
        `var was=m.phase;if(was===1)${constant(throwReentrantStep)}();if(typeof i!=="object"||i===null)i=${constant(asRecord)}(i);m.phase=1;try{`,
    },
    ...body,
    { code: "m.phase=2;return o}catch(e){m.phase=was;throw e}" },
  ]);
  const makers = `const pages=[${pages.map((page) => `function(v){${page}}`).join()}],fill=(v)=>pages.map((Page)=>new Page(v));`;
  const machine = isSmall
    ? `function Machine(v){${pages[0]}this.phase=0}`
    : `${makers}function Machine(v){this.now=fill(v);this.next=fill(v);this.phase=0}`;
  const state = `${isSmall ? "[m]" : "m.now"}.flatMap(Object.values)`;
  const starter = `(v)=>{const m=new Machine(v);return[(i)=>${tick}(m,i),m,()=>${state}]}`;
  const begin = unit.evaluate(`${machine}return${starter}`) as Starter;
  return (values) => {
    const [step, running, read] = begin(spread(cells, values));
    return {
      step,
      state: (all = read(), at = 0) => collect(cells, () => all[at++]),
      hasTicked: () => running.phase > 0,
    };
  };
});
