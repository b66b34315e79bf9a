// Random runs, from a fixed seed, that favour the values at which programs change their behaviour.
import {
  adjacentDouble,
  type InputChoice,
  choicesIn,
  clampToRange,
  type ProofInput,
  type Picks,
  type InputRange,
} from "../inputs/value-set.js";

export interface SampleStyle {
  /** The chance that an input changes from one tick to the next. By default it is random too. */
  readonly changeRate?: number | undefined;
  /** Numbers may have many digits or be huge. Otherwise they are ones that doubles mostly compute with exactly. */
  readonly isWild: boolean;
}

const HUGE = [1e16, 1e155, 1e308, Number.MAX_VALUE, Number.MIN_VALUE, 1e-200];

/** Longer steps would take a timer's reading beyond what doubles can add up exactly. */
const MAX_STEP = 1e6;

export class Sampler {
  private seed = 1;
  /** The chance of taking the first value of a list, which is mostly `undefined` or `false`, so that timers run out. */
  private quietness = 0;
  private readonly choices: readonly (readonly [InputChoice, isClock: boolean])[];

  constructor(
    inputs: readonly ProofInput[],
    /** The numbers and strings that the program and its rules mention. */
    private readonly numbers: readonly number[],
    private readonly strings: readonly string[],
  ) {
    this.choices = inputs.flatMap(({ ref, values }) =>
      choicesIn(values).map((choice) => [choice, ref.kind === "clock"] as const),
    );
  }

  /** An endless sequence. An unchanged tick is the same object as the one before. */
  *ticks({ changeRate = this.oneOf([1, 0.5, 0.15]), isWild }: SampleStyle): Generator<Picks, never> {
    this.quietness = changeRate < 0.01 ? 0 : this.oneOf([0, 0, 0.6, 0.85]);
    let picks: Picks = new Map(
      this.choices.map(([choice, isClock]) => [choice, this.pick(choice, isClock, isWild)]),
    );
    for (;;) {
      yield picks;
      const changed = changeRate > 0 ? this.choices.filter(() => this.random() < changeRate) : [];
      if (changed.length > 0)
        picks = new Map([
          ...picks,
          ...changed.map(([choice, isClock]) => [choice, this.pick(choice, isClock, isWild)] as const),
        ]);
    }
  }

  /** The Lehmer generator of Park and Miller. */
  private random(): number {
    return (this.seed = (this.seed * 48271) % 2147483647) / 2147483647;
  }

  private oneOf<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.random() * items.length)]!;
  }

  private pick(choice: InputChoice, isClock: boolean, isWild: boolean): number | string {
    if (choice.kind === "union" && !isClock && this.random() < this.quietness) return 0;
    if (choice.kind === "union") return Math.floor(this.random() * choice.members.length);
    if (choice.kind === "string") return this.oneOf(["", "text", ...this.strings]);
    const number = this.numberFor(choice, isWild);
    return clampToRange(choice, isClock ? Math.min(number, MAX_STEP) : number);
  }

  private numberFor({ kind, min, max }: InputRange, isWild: boolean): number {
    const span = this.oneOf([4, 4, 100]);
    const [low, high] = [Math.max(min, Math.min(max, 0) - span), Math.min(max, Math.max(min, 0) + span)];
    const [from, to] = max - min < 1e9 && this.random() < 0.7 ? [min, max] : [low, high];
    const uniform = from + this.random() * (to - from);
    const mentioned = this.oneOf(this.numbers) ?? 0;
    const end = this.oneOf([min, max, 0].filter(Number.isFinite));
    const tame = [
      Math.round(uniform),
      Math.round(uniform * 4) / 4,
      Math.round(uniform * 4) / 4,
      mentioned,
      mentioned + this.oneOf([-1, 1]),
      end,
    ];
    if (!isWild || kind === "integer") return this.oneOf(tame) + 0;
    const sign = this.oneOf([1, -1] as const);
    const extreme = this.oneOf([
      -0,
      sign * this.oneOf(HUGE),
      adjacentDouble(mentioned, sign),
      adjacentDouble(end, sign),
    ]);
    return this.oneOf([
      this.oneOf(tame),
      uniform,
      Math.round(uniform * 10) / 10,
      Math.round(uniform * 100) / 100,
      extreme,
    ]);
  }
}
