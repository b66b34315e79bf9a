// A claim is true if no run that meets the assumption also meets the claim's negation, or throws.
import { type Nnf, toNnf, type Until } from "../../logic/nnf.js";
import { Atoms } from "../../logic/atoms.js";
import type { Syntax } from "../../logic/syntax.js";
import type { Values } from "../../support/values.js";
import { clockOf, type System } from "../model/system.js";
import { BuchiAutomaton, isEventually } from "./buchi.js";
import { Budget, type Inconclusive } from "./budget.js";
import type { Lists } from "./choices.js";
import { type Cycles, cyclesOf, loopOf } from "./cycles.js";
import { StateGraph } from "./graph.js";
import { type Hop, Product, type Progress } from "./product.js";
import { conditionsIn } from "./vacuity.js";

export const MAX_STATES = 5_000_000;

/** With the default `maxStates`, a gigabyte. A larger one is taken as leave to use more. */
const BYTES_PER_STATE = 2 ** 30 / MAX_STATES;

/** PastOperator this, an index might not fit in 32 bits. */
const MAX_BYTES = 2 ** 33;

/** The inputs of a run. With no `loop`, it is a counterexample whatever follows. */
export interface Witness {
  readonly inputs: readonly Values[];
  readonly loop: number | undefined;
}

const isSameHop = (a: Hop, b: Hop) => a.state === b.state && a.choice === b.choice;

export class Search {
  readonly graph: StateGraph;
  /** Of the claim's negation. */
  readonly product: Product;
  private readonly untils: Until[] = [];
  private readonly assumed: Nnf | undefined;
  private readonly conditions: readonly { text: string; goal: Nnf }[];
  /** An `always` of a atom, with no assumption. One pass settles it, so the graph need keep no edges. */
  private readonly isInvariant: boolean;
  private readonly ceiling: number;

  constructor(
    system: System,
    lists: Lists,
    claim: Syntax,
    assumption: Syntax | undefined,
    maxStates: number,
  ) {
    // The graph notes the value of every atom, so all the goals are made first.
    const formulas = { claim: new Atoms(), assumption: new Atoms() };
    this.assumed = assumption && toNnf(assumption, true, formulas.assumption, this.untils);
    const negation = toNnf(claim, false, formulas.claim, this.untils);
    this.conditions = conditionsIn(claim).map(({ text, occurs }) => ({
      text,
      goal: toNnf(occurs, true, formulas.claim, this.untils),
    }));
    this.isInvariant = !assumption && isEventually(negation) && negation.goal.kind === "atom";
    this.ceiling = Math.max(maxStates, MAX_STATES);
    const clock = claim.needsClock || assumption?.needsClock ? clockOf(system) : undefined;
    const budget = this.newBudget();
    this.graph = new StateGraph(system, lists, { ...formulas, clock, keepsEdges: !this.isInvariant }, budget);
    this.product = this.productFor(negation, maxStates, budget);
  }

  /** A shortest run that fails or throws, or else a loop that breaks the claim. */
  counterexample(onProgress: ((progress: Progress) => void) | undefined): Witness | undefined {
    const { product } = this;
    const cycles = this.explore(product, onProgress);
    const { found } = product;
    if (!this.assumed && found !== undefined) return this.witness(product.pathTo(found));
    if (!cycles) return undefined;
    for (let node = found ?? product.size; node < product.size; node++)
      if (product.isFound(node) && cycles.isLive(node)) return this.witness(product.pathTo(node));
    const [stem, lap] = [product.pathTo(cycles.entry), loopOf(product, cycles)];
    // The automaton may come round later than the program does.
    let early = 0;
    while (early < stem.length && isSameHop(stem.at(-1 - early)!, lap.at(-1 - (early % lap.length))!))
      early++;
    const loop = stem.length - early;
    return this.witness([...stem, ...lap].slice(0, loop + lap.length), loop);
  }

  /** Whether no run meets the assumption and a goal. After a whole search, it steps the program no more. */
  isImpossible(sought?: Nnf): boolean | Inconclusive {
    const product = this.productFor(sought, this.ceiling, this.newBudget());
    const cycles = this.explore(product);
    return cycles || (!this.assumed && product.found !== undefined) ? false : (product.stop ?? true);
  }

  /** The text of each `implies` whose condition never occurs. */
  vacuous(): string[] {
    const { letters } = this.graph.alphabet;
    const isAbsent = (goal: Nnf) => {
      const atom = this.isInvariant && isEventually(goal) && goal.goal.kind === "atom" && goal.goal;
      return atom ? letters.every(({ claimed }) => !claimed![atom.index]) : this.isImpossible(goal) === true;
    };
    return this.conditions.filter(({ goal }) => isAbsent(goal)).map(({ text }) => text);
  }

  private explore(product: Product, onProgress?: (progress: Progress) => void): Cycles | undefined {
    product.explore(!this.assumed, onProgress);
    const isSettled = this.isInvariant || (!this.assumed && product.found !== undefined);
    return isSettled ? undefined : cyclesOf(product);
  }

  private productFor(sought: Nnf | undefined, maxStates: number, budget: Budget): Product {
    const { assumed, untils, graph } = this;
    const automaton = new BuchiAutomaton({ assumed, sought, untils }, graph.alphabet.letters, budget);
    return new Product(graph, automaton, maxStates, budget);
  }

  private newBudget(): Budget {
    return new Budget(Math.min(this.ceiling * BYTES_PER_STATE, MAX_BYTES));
  }

  private witness(hops: readonly Hop[], loop?: number): Witness {
    return { inputs: hops.map(({ choice }) => this.graph.choices[choice]!.inputs), loop };
  }
}
