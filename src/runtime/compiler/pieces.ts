// V8 inlines only so much into one function, and past that a tick runs ten times slower. So a long tick
// is cut into pieces, each optimised on its own.
import type { Register } from "../lowering/plan.js";
import type { Statement, Unit } from "./source.js";

/** The total weight of the lines that the optimiser takes whole. */
const BUDGET = 100;

/** A piece may run this far over its budget to spare a pair or a record from being built. */
const STRETCH = 250;

/** For each line, how many pairs and records would have to be built in earnest if a piece began there. */
function objectsAlive(lines: readonly Statement[]): number[] {
  const ends = new Map<Register, number>();
  const changes = Array.from({ length: lines.length + 1 }, () => 0);
  lines.forEach(({ allocates, defines, uses }, index) => {
    if (allocates) {
      changes[index + 1]!++;
      ends.set(defines![0]!, index);
    }
    if (uses) for (const register of uses) if (ends.has(register)) ends.set(register, index);
  });
  for (const end of ends.values()) changes[end + 1]!--;
  let alive = 0;
  return changes.map((change) => (alive += change));
}

export function cut(lines: readonly Statement[]): Statement[][] {
  const alive = objectsAlive(lines);
  const pieces: Statement[][] = [];
  for (let start = 0; start < lines.length;) {
    // The best end has the fewest objects alive: the last such within the budget, or the first beyond it.
    let best = start + 1;
    for (let end = best, weight = 0; end <= lines.length; end++) {
      weight += lines[end - 1]!.weight ?? 1;
      if (weight > BUDGET && (alive[best] === 0 || weight > STRETCH)) break;
      if (weight <= BUDGET / 4 || alive[end]! < alive[best]! + (weight <= BUDGET ? 1 : 0)) best = end;
    }
    pieces.push(lines.slice(start, best));
    start = best;
  }
  return pieces;
}

/**
 * Defines a function for each piece, and gives code that calls them in turn and leaves the last result in
 * `o`. A register that a later piece needs is parked where `park` says.
 */
export function chainPieces(
  unit: Unit,
  pieces: readonly Statement[][],
  parameters: string,
  park: () => string,
): string {
  const needs = pieces.map((piece) => {
    const [own, foreign] = [new Set<Register>(), new Set<Register>()];
    for (const { uses, defines } of piece) {
      uses?.forEach((register) => own.has(register) || foreign.add(register));
      defines?.forEach((register) => own.add(register));
    }
    return foreign;
  });
  const needed = new Set(needs.flatMap((registers) => [...registers]));
  const parked = new Map<Register, string>();
  const names = pieces.map((piece, index) => {
    const lines: Statement[] = [...needs[index]!].map((register) => ({
      code: `var r${register}=${parked.get(register)};`,
    }));
    for (const line of piece) {
      lines.push(line);
      line.defines?.forEach((register) => {
        if (!needed.has(register)) return;
        parked.set(register, park());
        lines.push({ code: `${parked.get(register)}=r${register};` });
      });
    }
    return unit.define(parameters, lines);
  });
  // One call site for all pieces keeps them from being inlined, and so from sharing one budget after all.
  unit.add(`const pieces=[${names.join()}];`);
  return `var o;for(let p=0;p<${names.length};p++)o=pieces[p](${parameters});`;
}
