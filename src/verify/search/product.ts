// The graph and the automaton in step, explored breadth first. So nodes are numbered by their distance from
// the start, and the path to each is a shortest one.
import type { BuchiAutomaton } from "./buchi.js";
import { type Budget, Inconclusive } from "./budget.js";
import type { StateGraph } from "./graph.js";
import { Column, Ints, KeyTable } from "./packed.js";

/** How far a search has come. */
export interface Progress {
  readonly states: number;
  /** Every run has been followed for this many ticks. */
  readonly depth: number;
}

/** A tick: a state of the graph, and a choice of inputs. */
export interface Hop {
  readonly state: number;
  readonly choice: number;
}

type Visit = (target: number, marks: bigint, choice: number) => void;

/** Progress is reported after about this many ticks. */
const REPORT_EVERY = 100_000;

export class Product {
  /** The nodes below this have had their edges followed. */
  expanded = 0;
  depth = 0;
  /** The first node at which the goal is met whatever follows. */
  found: number | undefined;
  stop: Inconclusive | undefined;
  // For each node.
  private readonly states: Column;
  private readonly debts: Column;
  private readonly parents: Column;
  /** The choice of inputs that leads to it from its parent. */
  private readonly arrivals: Column;
  /** For each state of the graph, its first node plus 1. Most have no other. */
  private readonly firsts: Column;
  private readonly pairs: KeyTable;
  private readonly others: Column;
  private readonly pair = new Ints();

  constructor(
    readonly graph: StateGraph,
    readonly automaton: BuchiAutomaton,
    private readonly maxStates: number,
    budget: Budget,
  ) {
    this.states = new Column(budget);
    this.debts = new Column(budget);
    this.parents = new Column(budget);
    this.arrivals = new Column(budget);
    this.firsts = new Column(budget);
    this.others = new Column(budget);
    this.pairs = new KeyTable(budget);
    this.nodeOf(0, 0, -1, -1);
  }

  get size(): number {
    return this.arrivals.length;
  }

  isFound(node: number): boolean {
    return this.automaton.isFound[this.debts.at(node)]!;
  }

  /** Goes on until no node is left, a limit is hit or, if `untilFound`, the goal is met. */
  explore(untilFound: boolean, onProgress?: (progress: Progress) => void): void {
    const { graph } = this;
    let [levelEnd, work] = [1, 0];
    try {
      for (; this.expanded < this.size && !(untilFound && this.found !== undefined); this.expanded++) {
        if (this.expanded === levelEnd) {
          this.depth++;
          levelEnd = this.size;
        }
        if ((work += graph.choices.length) >= REPORT_EVERY) {
          work = 0;
          onProgress?.({ states: this.size, depth: this.depth });
        }
        graph.expand(this.states.at(this.expanded));
        this.follow(this.expanded, undefined);
      }
    } catch (error) {
      if (!(error instanceof Inconclusive)) throw error;
      this.stop = error;
    }
  }

  /** Calls `visit` for each edge that leaves a node. */
  edgesOf(node: number, visit: Visit): void {
    if (node < this.expanded) this.follow(node, visit);
  }

  hopFrom(node: number, choice: number): Hop {
    return { state: this.states.at(node), choice };
  }

  pathTo(node: number): Hop[] {
    const hops = [];
    for (let at = node; at > 0; at = this.parents.at(at))
      hops.push(this.hopFrom(this.parents.at(at), this.arrivals.at(at)));
    return hops.reverse();
  }

  private follow(node: number, visit: Visit | undefined): void {
    const { automaton } = this;
    const { edges } = this.graph;
    const state = this.states.at(node);
    const debt = this.debts.at(node);
    for (let edge = edges.startOf(state), end = edges.endOf(state); edge < end; edge++) {
      const moves = automaton.movesOf(debt, edges.letterOf(edge));
      const choice = edges.choiceOf(edge);
      for (let index = 0; index < moves.length; index++) {
        const { target, marks } = moves[index]!;
        const next = this.nodeOf(edges.targetOf(edge), target, node, choice);
        visit?.(next, marks, choice);
      }
    }
  }

  private nodeOf(state: number, debt: number, parent: number, choice: number): number {
    const { firsts, pair, others } = this;
    while (firsts.length <= state) firsts.push(0);
    const first = firsts.at(state) - 1;
    if (first < 0) {
      firsts.set(state, this.add(state, debt, parent, choice) + 1);
      return this.size - 1;
    }
    if (this.debts.at(first) === debt) return first;
    pair.length = 0;
    pair.push(state);
    pair.push(debt);
    const number = this.pairs.numberOf(pair);
    if (number === others.length) others.push(this.add(state, debt, parent, choice));
    return others.at(number);
  }

  private add(state: number, debt: number, parent: number, choice: number): number {
    const node = this.size;
    if (node >= this.maxStates) throw new Inconclusive(`the search reached maxStates, ${this.maxStates}`);
    this.states.push(state);
    this.debts.push(debt);
    this.parents.push(parent);
    this.arrivals.push(choice);
    if (this.automaton.isFound[debt]) this.found ??= node;
    return node;
  }
}
