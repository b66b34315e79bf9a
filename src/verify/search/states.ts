// Numbers the states of a search, and keeps each until it has been expanded.
import type { PastState } from "../../logic/atoms.js";
import { listOf } from "../../logic/instant-queue.js";
import type { Cell } from "../../runtime/lowering/cells.js";
import { Inconclusive } from "../model/inconclusive.js";
import type { ProgramState } from "../model/system.js";
import type { Budget } from "./budget.js";
import { GrowthSamples } from "./growth.js";
import { KeyWriter } from "./keys.js";
import { type Ints, KeyTable } from "./packed.js";

/** A state of the program, of the past operators and of the driver. */
export interface GraphState {
  /** The value that the program made, in canonical form. It is `undefined` once the program has thrown. */
  readonly cells: ProgramState | undefined;
  readonly claimed: PastState;
  readonly assumed: PastState;
  /** One of the phases of graph.ts. */
  readonly phase: number;
}

interface Unexpanded extends GraphState {
  /** Whether it holds anything that a callback could change in place. */
  readonly hasObjects: boolean;
}

/** A high estimate of the bytes of heap that a state takes, from the length of its key. */
const bytesOf = (words: number) => 100 + 40 * words;

export class StateStore {
  readonly samples: GrowthSamples;
  /** The key of a cell that has held something that cannot be compared by value. */
  opaque: string | undefined;
  private readonly table: KeyTable;
  private readonly writer: KeyWriter;
  private readonly unexpanded: (Unexpanded | undefined)[] = [];
  private readonly write = (value: unknown) => this.writer.write(value);

  /** The objects among `constants` are compared by identity. */
  constructor(
    private readonly cells: readonly Cell[],
    constants: readonly unknown[],
    private readonly hasPhases: boolean,
    private readonly budget: Budget,
  ) {
    this.samples = new GrowthSamples(cells);
    this.table = new KeyTable(budget);
    this.writer = new KeyWriter(budget, constants);
  }

  get size(): number {
    return this.table.size;
  }

  /**
   * Starts the key of a state. This comes before any predicate sees the tick, whose outputs may be parts of the
   * state, so that `release` notices a predicate that changes one in place.
   */
  startKey(cells: ProgramState | undefined, phase: number): void {
    const { writer } = this;
    writer.clear();
    if (this.hasPhases) writer.write(phase);
    // No value starts with this word.
    if (!cells) return writer.key.push(-1);
    for (let index = 0; index < cells.length; index++) {
      // Writing a structure's fields is much faster than walking the lists that hold them.
      const { fields, key } = this.cells[index]!;
      if (fields) fields.each(cells[index], this.write);
      else writer.write(cells[index]);
      if (writer.opaque > 0) this.opaque ??= key;
    }
  }

  numberOf(cells: ProgramState | undefined, claimed: PastState, assumed: PastState, phase: number): number {
    this.startKey(cells, phase);
    return this.numberOfStarted(cells, claimed, assumed, phase);
  }

  /** `numberOf`, once `startKey` has been called. */
  numberOfStarted(
    cells: ProgramState | undefined,
    claimed: PastState,
    assumed: PastState,
    phase: number,
  ): number {
    const id = this.table.numberOf(this.finishKey(claimed, assumed));
    if (id === this.unexpanded.length) {
      this.unexpanded.push({ cells, claimed, assumed, phase, hasObjects: this.writer.hasObjects });
      if (cells) this.samples.offer(cells);
      this.budget.spend(8 + bytesOf(this.writer.key.length));
    }
    return id;
  }

  /** The state, unless it has been released. */
  get(id: number): Unexpanded | undefined {
    return this.unexpanded[id];
  }

  /** Keeps only the key of a state that has been expanded. Throws if the expansion changed the state. */
  release(id: number): void {
    const { cells, claimed, assumed, phase, hasObjects } = this.unexpanded[id]!;
    if (hasObjects) this.startKey(cells, phase);
    if (hasObjects && !this.table.holds(id, this.finishKey(claimed, assumed)))
      throw new Inconclusive(
        "a callback changed its state in place: give a new value, and leave the old one",
        false,
      );
    this.unexpanded[id] = undefined;
    this.budget.spend(-bytesOf(this.table.lengthOf(id)));
  }

  private finishKey(claimed: PastState, assumed: PastState): Ints {
    if (claimed.length > 0) this.writePast(claimed);
    if (assumed.length > 0) this.writePast(assumed);
    return this.writer.key;
  }

  private writePast(past: PastState): void {
    for (const witnesses of past) {
      this.writer.write(witnesses.size);
      for (const { tick, time, error } of listOf(witnesses)) {
        // A rebased instant has either ticks or seconds.
        this.writer.write(tick + time);
        this.writer.write(error);
      }
    }
  }
}
