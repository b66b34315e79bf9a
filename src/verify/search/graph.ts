// The states of a program, with what the past operators remember, and the ticks between them. Each state is
// stepped once, when it is first asked for, however many searches then pass through it.
import { listOf } from "../../logic/instant-queue.js";
import type { PastState, Atoms } from "../../logic/atoms.js";
import { following, type Instant, ORIGIN } from "../../logic/window.js";
import type { Values } from "../../support/values.js";
import { initialValues, timingsFor } from "../../runtime/lowering/cells.js";
import { evaluateOnInputs } from "../../logic/three-valued.js";
import type { State, System } from "../model/system.js";
import { type Budget, Inconclusive } from "./budget.js";
import { combinations, type Lists } from "./choices.js";
import { Edges } from "./edges.js";
import { Samples } from "./growth.js";
import { KeyWriter } from "./keys.js";
import { Alphabet } from "./alphabet.js";
import { type Ints, KeyTable } from "./packed.js";

/** What the formulas need of the graph. */
interface Needs {
  readonly claim: Atoms;
  readonly assumption: Atoms;
  /** The input with `dt`, if a window is in seconds. */
  readonly clock: string | undefined;
  readonly keepsEdges: boolean;
}

/** One record of inputs. */
interface Choice {
  readonly inputs: Values;
  readonly run: ReturnType<System["prepare"]>;
  /** The index of its `dt` among those listed. */
  readonly step: number;
  readonly now: Instant;
}

/** A state that has yet to be stepped. It is the value that the program made, and never a rebuilt one. */
interface Waiting {
  /** Once the program has thrown there are none, and only the assumption goes on. */
  readonly cells: State | undefined;
  readonly claimed: PastState;
  readonly assumed: PastState;
  readonly hasObjects: boolean;
}

/** The first states are stepped twice, which shows up callbacks that are not pure. */
const STEPPED_TWICE = 64;

/** A guess, on the high side, at the heap that a waiting state takes. */
const weightOf = (words: number) => 100 + 40 * words;

export class StateGraph {
  readonly choices: readonly Choice[];
  readonly alphabet: Alphabet;
  readonly samples: Samples;
  readonly edges: Edges;
  /** The key of a cell that has held something that cannot be compared by value. */
  opaque: string | undefined;
  private readonly claim: Atoms;
  private readonly assumption: Atoms;
  private readonly table: KeyTable;
  private readonly writer: KeyWriter;
  private readonly waiting: (Waiting | undefined)[] = [];
  private readonly canonicalise: ((cells: State) => State) | undefined;
  private readonly write = (value: unknown) => this.writer.write(value);
  /** Of the tick last followed. */
  private letter = 0;

  constructor(
    private readonly system: System,
    lists: Lists,
    { claim, assumption, clock, keepsEdges }: Needs,
    private readonly budget: Budget,
  ) {
    this.claim = claim;
    this.assumption = assumption;
    const steps = (lists.find(([name]) => name === clock)?.[1] ?? [0]) as readonly number[];
    this.choices = combinations(lists).map((inputs) => {
      const run = system.prepare(inputs);
      const step = clock === undefined ? 0 : steps.indexOf(inputs[clock] as number);
      return { inputs, run, step, now: following(ORIGIN, steps[step]!) };
    });
    this.edges = new Edges(this.choices.length, keepsEdges, budget);
    this.alphabet = new Alphabet(budget, steps, this.edges.maxLetters);
    this.samples = new Samples(system.cells);
    this.table = new KeyTable(budget);
    this.writer = new KeyWriter(
      budget,
      lists.flatMap(([, values]) => values),
    );
    this.canonicalise = system.cells.some(({ ref }) => ref.timing)
      ? timingsFor(system.cells).canonicalise
      : undefined;
    this.numberOf(initialValues(system.cells), claim.initialPast(), assumption.initialPast());
  }

  get size(): number {
    return this.table.size;
  }

  /** Gives a state its edges, if it has none yet. */
  expand(id: number): void {
    const { choices, edges } = this;
    const from = this.waiting[id];
    if (!from) return;
    edges.open();
    for (let index = 0; index < choices.length; index++) {
      const target = this.follow(from, choices[index]!);
      const { letter } = this;
      if (id < STEPPED_TWICE && !this.repeats(from, choices[index]!, target, letter))
        throw new Inconclusive(
          "the same tick gave two different results: keep callbacks and predicates pure",
          false,
        );
      edges.add(target, letter, index);
    }
    if (from.hasObjects && !this.table.holds(id, this.keyOf(from.cells, from.claimed, from.assumed)))
      throw new Inconclusive(
        "a callback changed its state in place: give a new value, and leave the old one",
        false,
      );
    edges.close(id);
    this.waiting[id] = undefined;
    this.budget.spend(-weightOf(this.table.lengthOf(id)));
  }

  /** A new class instance never equals the last, and that is reported in its own words. */
  private repeats(from: Waiting, choice: Choice, target: number, letter: number): boolean {
    return this.opaque !== undefined || (this.follow(from, choice) === target && this.letter === letter);
  }

  /** Runs one tick. Gives the number of the state after it, and sets `letter`. */
  private follow(from: Waiting, choice: Choice): number {
    if (!from.cells) return this.followBlind(from, choice);
    let result: ReturnType<Choice["run"]>;
    try {
      result = choice.run(from.cells);
    } catch {
      return this.followBlind(from, choice);
    }
    const { claim, assumption } = this;
    const { now } = choice;
    const tick = result[0];
    const claimed = claim.evaluate(from.claimed, tick, now);
    const assumed = assumption.evaluate(from.assumed, tick, now);
    this.letter = this.alphabet.numberOf(choice.step, claim.truths, assumption.truths);
    return this.numberOf(result[1], claim.rebased(claimed, now), assumption.rebased(assumed, now));
  }

  private followBlind(from: Waiting, { inputs, step, now }: Choice): number {
    const { truths, past } = evaluateOnInputs(this.assumption, from.assumed, inputs, now);
    this.letter = this.alphabet.numberOf(step, undefined, truths);
    return this.numberOf(undefined, [], this.assumption.rebased(past, now));
  }

  private numberOf(raw: State | undefined, claimed: PastState, assumed: PastState): number {
    const cells = raw && this.canonicalise ? this.canonicalise(raw) : raw;
    const id = this.table.numberOf(this.keyOf(cells, claimed, assumed));
    if (id === this.waiting.length) {
      this.waiting.push({ cells, claimed, assumed, hasObjects: this.writer.hasObjects });
      if (cells) this.samples.offer(cells);
      this.budget.spend(8 + weightOf(this.writer.key.length));
    }
    return id;
  }

  private keyOf(cells: State | undefined, claimed: PastState, assumed: PastState): Ints {
    const { writer } = this;
    writer.clear();
    // No value starts with this word.
    if (!cells) writer.key.push(-1);
    else
      for (let index = 0; index < cells.length; index++) {
        // Looking over the lists that a structure keeps its state in would take most of the search.
        const { fields } = this.system.cells[index]!;
        if (fields) fields.each(cells[index], this.write);
        else writer.write(cells[index]);
        if (writer.opaque > 0) this.opaque ??= this.system.cells[index]!.key;
      }
    if (claimed.length > 0) this.writeMemory(claimed);
    if (assumed.length > 0) this.writeMemory(assumed);
    return writer.key;
  }

  private writeMemory(past: PastState): void {
    for (const marks of past) {
      this.writer.write(marks.size);
      for (const { tick, time, error } of listOf(marks)) {
        // A rebased instant has either ticks or seconds.
        this.writer.write(tick + time);
        this.writer.write(error);
      }
    }
  }
}
