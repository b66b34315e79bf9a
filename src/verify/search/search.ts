// A claim is true if no run that satisfies the assumption also satisfies the claim's negation, or fails by itself.
import { Atoms } from "../../logic/atoms.js";
import { type Nnf, toNnf, type Until } from "../../logic/nnf.js";
import type { Values } from "../../support/values.js";
import type { ModeSet } from "../model/modes.js";
import type { Problem } from "../model/problem.js";
import { BuchiAutomaton, isEventually } from "./buchi.js";
import { Budget } from "./budget.js";
import type { Choices } from "./choices.js";
import { type Cycles, cyclesOf, loopOf } from "./cycles.js";
import { type Observers, StateGraph } from "./graph.js";
import { withLongWindowsGuarded } from "./long-windows.js";
import { type PathStep, Product } from "./product.js";
import { conditionsIn } from "./vacuity.js";

export const MAX_STATES = 5_000_000;

/** With the default `maxStates`, a search may use a gigabyte. A larger `maxStates` allows more in proportion. */
const BYTES_PER_STATE = 2 ** 30 / MAX_STATES;

/** Past this, an index might not fit in 32 bits. */
const MAX_BYTES = 2 ** 33;

/** The inputs of a counterexample. With no `loop`, it is finite. */
export interface Counterexample {
  readonly inputs: readonly Values[];
  readonly loop: number | undefined;
}

const isSameStep = (a: PathStep, b: PathStep) => a.state === b.state && a.choice === b.choice;

export class Search {
  readonly graph: StateGraph;
  /** The product with the automaton of the claim's negation. */
  readonly product: Product;
  private readonly untils: Until[] = [];
  private readonly assumed: Nnf | undefined;
  private readonly conditions: readonly { text: string; occurs: Nnf }[];
  /** Whether the claim is `always` of an atom, with no assumption. One pass over the states decides that. */
  private readonly isInvariant: boolean;
  /** The limit on states of the queries that follow a proof. */
  private readonly queryLimit: number;

  constructor(
    problem: Problem,
    choices: Choices,
    maxStates: number,
    private readonly observers: Observers,
  ) {
    const { claim, assumption } = problem;
    // The graph records the value of every atom, so all the formulas are converted before it is built.
    const atoms = { claim: new Atoms(), assumption: new Atoms() };
    this.assumed = assumption && toNnf(assumption, true, atoms.assumption, this.untils);
    const shortestStep = choices.steps.reduce((least, dt) => (dt > 0 && dt < least ? dt : least), Infinity);
    const negation = toNnf(withLongWindowsGuarded(claim, shortestStep), false, atoms.claim, this.untils);
    this.conditions = conditionsIn(claim).map(({ text, occurs }) => ({
      text,
      occurs: toNnf(occurs, true, atoms.claim, this.untils),
    }));
    this.isInvariant = !assumption && isEventually(negation) && negation.goal.kind === "atom";
    this.queryLimit = Math.max(maxStates, MAX_STATES);
    const budget = this.newBudget();
    this.graph = new StateGraph(
      problem,
      choices,
      { ...atoms, isInvariant: this.isInvariant },
      observers,
      budget,
    );
    this.product = this.productFor(negation, maxStates, budget);
  }

  /** A shortest finite run that fails, or else a loop that breaks the claim. */
  counterexample(): Counterexample | undefined {
    const { product } = this;
    const cycles = this.explore(product);
    const { found } = product;
    if (!this.assumed && found !== undefined) return this.inputsOf(product.pathTo(found));
    if (!cycles) return undefined;
    for (let node = found ?? product.size; node < product.size; node++)
      if (product.isFound(node) && cycles.isLive(node)) return this.inputsOf(product.pathTo(node));
    const [stem, lap] = [product.pathTo(cycles.entry), loopOf(product, cycles)];
    // The program may enter its loop some ticks before the automaton does.
    let early = 0;
    while (early < stem.length && isSameStep(stem.at(-1 - early)!, lap.at(-1 - (early % lap.length))!))
      early++;
    const loop = stem.length - early;
    return this.inputsOf([...stem, ...lap].slice(0, loop + lap.length), loop);
  }

  /**
   * After a complete search: the sets of modes that run on the runs that satisfy the assumption, or `undefined`
   * if there is no such run.
   */
  modesEntered(): Set<ModeSet> | undefined {
    const { sets } = this.observers.modes;
    if (!this.assumed) return new Set(sets);
    const product = this.productFor(undefined, this.queryLimit, this.newBudget());
    const cycles = this.explore(product);
    if (product.stop) throw product.stop;
    if (!cycles) return undefined;
    const { edges, alphabet } = this.graph;
    const entered = new Set<ModeSet>();
    for (let node = 0; sets.length > 1 && node < product.size; node++)
      product.edgesOf(node, (target, _, edge) => {
        if (cycles.isLive(target)) entered.add(sets[alphabet.letters[edges.letterOf(edge)]?.modes ?? 0]!);
      });
    return entered;
  }

  /** After a complete search: the text of each `implies` whose condition never occurs. */
  vacuous(): string[] {
    return this.conditions.filter(({ occurs }) => this.isImpossible(occurs)).map(({ text }) => text);
  }

  /** Whether it is known that no run satisfies both the assumption and a formula. */
  private isImpossible(sought: Nnf): boolean {
    if (this.isInvariant && isEventually(sought) && sought.goal.kind === "atom") {
      const { index } = sought.goal;
      return this.graph.alphabet.letters.every((letter) => !letter?.claimed?.[index]);
    }
    const product = this.productFor(sought, this.queryLimit, this.newBudget());
    const cycles = this.explore(product);
    return !cycles && !product.stop && (this.assumed !== undefined || product.found === undefined);
  }

  private explore(product: Product): Cycles | undefined {
    product.explore(!this.assumed);
    const isDecided = this.isInvariant || (!this.assumed && product.found !== undefined);
    return isDecided ? undefined : cyclesOf(product);
  }

  private productFor(sought: Nnf | undefined, maxStates: number, budget: Budget): Product {
    const { assumed, untils, graph } = this;
    const automaton = new BuchiAutomaton({ assumed, sought, untils }, graph.alphabet.letters, budget);
    return new Product(graph, automaton, maxStates, this.observers.timer, budget);
  }

  private newBudget(): Budget {
    return new Budget(Math.min(this.queryLimit * BYTES_PER_STATE, MAX_BYTES));
  }

  /** The choice that stands for silence has no inputs. */
  private inputsOf(path: readonly PathStep[], loop?: number): Counterexample {
    const { all } = this.graph.choices;
    return {
      inputs: path.filter(({ choice }) => choice < all.length).map(({ choice }) => all[choice]!.inputs),
      loop,
    };
  }
}
