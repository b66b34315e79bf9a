import type { Budget } from "./budget.js";
import { Column } from "./packed.js";

const RECENT = 1024;

/** The ticks between states. Each has a target, a letter, and a choice of inputs that leads to both. */
export class Edges {
  /** How many letters there is room for. */
  readonly maxLetters: number;
  private readonly targets: Column;
  /** A letter's number, with the number of a choice in its lowest `bits`. */
  private readonly labels: Column;
  private readonly bits: number;
  /** Two for each state: where its edges start, and where they end, which is 0 until it has them. */
  private readonly ranges: Column;
  /** A cache of edges by hash, which filters out most of those that repeat an earlier edge of the same state. */
  private readonly recent = new Int32Array(RECENT);
  private start = 0;

  /** Unless they `areKept`, only the edges of the last state are stored. */
  constructor(
    choices: number,
    private readonly areKept: boolean,
    budget: Budget,
  ) {
    this.bits = 32 - Math.clz32(choices - 1);
    this.maxLetters = 2 ** (31 - this.bits);
    this.targets = new Column(budget);
    this.labels = new Column(budget);
    this.ranges = new Column(budget);
  }

  /** Begins the edges of a state. */
  open(): void {
    if (!this.areKept) this.targets.length = this.labels.length = 0;
    this.start = this.targets.length;
  }

  add(target: number, letter: number, choice: number): void {
    const { targets, recent } = this;
    const slot = (target * 31 + letter) & (RECENT - 1);
    const earlier = recent[slot]!;
    const isOwn = earlier >= this.start && earlier < targets.length;
    if (isOwn && targets.at(earlier) === target && this.letterOf(earlier) === letter) return;
    recent[slot] = targets.length;
    targets.push(target);
    this.labels.push((letter << this.bits) | choice);
  }

  close(state: number): void {
    if (!this.areKept) return;
    while (this.ranges.length < 2 * state + 2) this.ranges.push(0);
    this.ranges.set(2 * state, this.start);
    this.ranges.set(2 * state + 1, this.targets.length);
  }

  startOf(state: number): number {
    return this.areKept ? this.ranges.at(2 * state) : 0;
  }

  endOf(state: number): number {
    return this.areKept ? this.ranges.at(2 * state + 1) : this.targets.length;
  }

  targetOf(edge: number): number {
    return this.targets.at(edge);
  }

  letterOf(edge: number): number {
    return this.labels.at(edge) >>> this.bits;
  }

  choiceOf(edge: number): number {
    return this.labels.at(edge) & ((1 << this.bits) - 1);
  }
}
