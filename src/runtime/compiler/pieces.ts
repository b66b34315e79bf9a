// V8 inlines only so much into one function, and past that a tick runs ten times slower. So a long tick
// is cut into pieces, which are functions that V8 optimises one by one.
import type { Register } from "../lowering/plan.js";
import { type CompilationUnit, load, type Statement, store } from "./source.js";

/** The total weight of statements that V8 optimises well as one function. */
const BUDGET = 100;
/** A piece may grow to this weight, if that saves a pair or a record from being allocated. */
const MAX_WEIGHT = 250;
/** A lighter piece would not be worth its call. */
const MIN_WEIGHT = 25;

/** For a cut before each statement, the number of pairs and records that it would force V8 to allocate. */
function liveObjects(statements: readonly Statement[]): number[] {
  const lastUses: number[] = [];
  statements.forEach(({ uses }, index) => uses?.forEach((register) => (lastUses[register] = index)));
  const live = new Set<Register>();
  const counts = statements.map(({ allocates, defines, uses }, index) => {
    if (allocates && defines![0]! in lastUses) live.add(defines![0]!);
    uses?.forEach((register) => lastUses[register] === index && live.delete(register));
    return live.size;
  });
  return [0, ...counts];
}

export function cutIntoPieces(statements: readonly Statement[]): Statement[][] {
  const live = liveObjects(statements);
  const pieces: Statement[][] = [];
  for (let start = 0; start < statements.length;) {
    // The best cut has the fewest live objects: the last such within the budget, or the first beyond it.
    let best = start + 1;
    for (let end = best, weight = 0; end <= statements.length; end++) {
      weight += statements[end - 1]!.weight ?? 1;
      if (weight > BUDGET && (live[best] === 0 || weight > MAX_WEIGHT)) break;
      const isBetter = weight <= BUDGET ? live[end]! <= live[best]! : live[end]! < live[best]!;
      if (weight <= MIN_WEIGHT || isBetter) best = end;
    }
    pieces.push(statements.slice(start, best));
    start = best;
  }
  return pieces;
}

/** The registers that a piece uses and an earlier piece defines. */
function liveInto(piece: readonly Statement[]): Register[] {
  const live = new Set<Register>();
  for (const { uses } of piece) uses?.forEach((register) => live.add(register));
  for (const { defines } of piece) defines?.forEach((register) => live.delete(register));
  return [...live];
}

/**
 * Defines a function for each piece, and gives code that calls them in turn and leaves the last result in
 * `o`. A register that a later piece needs is spilled to a place that `newSpillSlot` gives.
 */
export function chainPieces(
  unit: CompilationUnit,
  pieces: readonly Statement[][],
  parameters: string,
  newSpillSlot: () => string,
): string {
  const incoming = pieces.map(liveInto);
  const slots = new Map([...new Set(incoming.flat())].map((register) => [register, newSpillSlot()]));
  const names = pieces.map((piece, index) => {
    const body = incoming[index]!.map((register) => load(register, slots.get(register)!));
    for (const statement of piece) {
      body.push(statement);
      statement.defines?.forEach(
        (register) => slots.has(register) && body.push(store(slots.get(register)!, register)),
      );
    }
    return unit.define(parameters, body);
  });
  // With one call site for all pieces, V8 does not inline them, which would make them share one budget.
  unit.add(`const pieces=[${names.join()}];`);
  return `var o;for(let p=0;p<${names.length};p++)o=pieces[p](${parameters});`;
}
