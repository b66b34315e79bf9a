// V8 inlines only so much into one function, and past that a tick runs ten times slower. So a long tick
// is cut into pieces, which are functions that V8 optimises one by one.
import type { Register } from "../lowering/plan.js";
import { type CompilationUnit, load, type Statement, store } from "./source.js";

/** The total weight of statements that V8 optimises well as one function. */
const BUDGET = 100;

export function cutIntoPieces(statements: readonly Statement[]): Statement[][] {
  const pieces: Statement[][] = [[]];
  let total = 0;
  for (const statement of statements) {
    const { weight = 1 } = statement;
    // A cut between an object and the call that takes it would force V8 to allocate the object.
    if (total + weight > BUDGET && !pieces.at(-1)!.at(-1)?.allocates) {
      pieces.push([]);
      total = 0;
    }
    pieces.at(-1)!.push(statement);
    total += weight;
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
