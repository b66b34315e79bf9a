// Finds the piece of state that keeps growing, for the report of a search that does not end.
import { isObject } from "../../support/values.js";
import type { Cell } from "../../runtime/lowering/cells.js";
import type { ProgramState } from "../model/system.js";
import { Budget } from "./budget.js";
import { KeyWriter } from "./keys.js";
import { KeyTable } from "./packed.js";

const MAX_SAMPLES = 512;

/** `own` is what is compared, and leaves out the pieces inside. `shown` is the whole value, for the report. */
type Piece = readonly [key: string, own: unknown, shown: unknown];

/** The pieces of state inside the stored form of a structure, or else the value itself. */
function piecesOf(key: string, stored: unknown): Piece[] {
  const pieces: Piece[] = [];
  const others: unknown[] = [];
  const pending = new Set([stored]);
  for (const value of pending) {
    if (!isObject(value)) others.push(value);
    else {
      const inner = isObject(value.shapes) && isObject(value.state) ? value.state : undefined;
      for (const entry of Object.entries(inner ?? {})) pieces.push(...piecesOf(...entry));
      for (const part of Object.values(value)) if (part !== inner) pending.add(part);
    }
  }
  return pieces.length > 0 ? [...pieces, [key, others, stored]] : [[key, stored, stored]];
}

/** An evenly spaced sample of the states of a search. */
export class GrowthSamples {
  private states: ProgramState[] = [];
  private stride = 1;
  private skipped = 0;

  constructor(private readonly cells: readonly Cell[]) {}

  offer(state: ProgramState): void {
    if (++this.skipped < this.stride) return;
    this.skipped = 0;
    if (this.states.push(state) < MAX_SAMPLES) return;
    this.states = this.states.filter((_, index) => index % 2 === 1);
    this.stride *= 2;
  }

  /** The piece of state that takes the most values, if any takes several, and one of its latest values. */
  mostVaried(): { key: string; value: unknown } | undefined {
    const budget = new Budget(Infinity);
    const writer = new KeyWriter(budget, []);
    const tables = new Map<string, KeyTable>();
    const newest = new Map<string, unknown>();
    for (const state of this.states)
      this.cells.forEach(({ key, ref: { codec } }, index) => {
        for (const [name, value, shown] of codec
          ? piecesOf(key, codec.save(state[index]))
          : [[key, state[index], state[index]] as const]) {
          if (!tables.has(name)) tables.set(name, new KeyTable(budget));
          writer.clear();
          writer.write(value);
          const table = tables.get(name)!;
          if (table.size === table.numberOf(writer.key)) newest.set(name, shown);
        }
      });
    const [most] = [...tables].sort(([, a], [, b]) => b.size - a.size);
    return most && most[1].size > 1 ? { key: most[0], value: newest.get(most[0]) } : undefined;
  }
}
