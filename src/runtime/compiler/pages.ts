// Where a compiled machine keeps its state: in the fields of generated objects, or pages, in which V8 stores
// numbers unboxed. In the generated code, `m` is the machine, `i` the record of inputs, `o` the record of
// outputs, and `v` the values that the machine starts from.
import type { Ref } from "../../dsl/resources.js";
import type { Plan } from "../lowering/plan.js";
import { chainPieces, cutIntoPieces } from "./pieces.js";
import { loadingLate, storingEarly } from "./schedule.js";
import { type CompilationUnit, type Expression, load, type Statement, store } from "./source.js";

/** Well below the number of fields at which V8 turns an object into a hash table. */
const PAGE_SIZE = 64;

const pageOf = (field: number) => Math.floor(field / PAGE_SIZE);
const nameOf = (field: number) => `s${field % PAGE_SIZE}`;

/** Adds the loads and stores of `state` to the `work` of a tick, and leaves its `outputs` in `o`. */
export function withState(
  unit: CompilationUnit,
  plan: Plan,
  state: readonly Ref[],
  work: readonly Statement[],
  outputs: Expression,
): [tick: Statement[], initialise: string, currentPages: string] {
  /** For each page, the body of its constructor. */
  const pages = [""];
  let fields = 0;
  function addField(initial: string): number {
    pages[pageOf(fields)] = `${pages[pageOf(fields)] ?? ""}this.${nameOf(fields)}=${initial};`;
    return fields++;
  }

  const isSmall = state.length <= PAGE_SIZE && cutIntoPieces(work).length === 1;
  const place = (set: "now" | "next", field: number) =>
    `${isSmall ? "m" : `${set}[${pageOf(field)}]`}.${nameOf(field)}`;
  const [loads, stores]: [Statement[], Statement[]] = [[], []];
  state.forEach((ref, index) => {
    const [field, read, written] = [addField(`v[${index}]`), plan.reads.get(ref), plan.writes.get(ref)];
    if (read !== undefined) loads.push(load(read, place("now", field)));
    if (written !== undefined) stores.push(store(place("next", field), written));
  });

  // A small machine is its own only page. Its tick is atomic, since it writes after the last callback.
  if (isSmall) return [[...loads, ...work, { code: `var o=${outputs.code};` }, ...stores], pages[0]!, "[m]"];

  // A large machine has two sets of pages. A tick reads one, writes the other, and swaps them if it succeeds.
  const result = { ...outputs, code: `return${outputs.code};` };
  const pieces = cutIntoPieces(loadingLate([...storingEarly(work, stores), result], loads));
  // A field that starts as 0 can go on to hold any number unboxed.
  const calls = chainPieces(unit, pieces, "now,next,i", () => place("next", addField("0")));
  unit.add(`const pages=[${pages.map((body) => `function(v){${body}}`).join()}];`);
  const initialise = "const fill=()=>pages.map((Page)=>new Page(v));this.now=fill();this.next=fill();";
  return [[{ code: `var{now,next}=m;${calls}m.now=next;m.next=now;` }], initialise, "m.now"];
}
