// The product of the state graph and the Büchi automaton, explored breadth first. So nodes are numbered in
// order of their distance from the start, and the path to each is a shortest one.
import { Inconclusive } from "../model/inconclusive.js";
import type { ProgressTimer } from "../report/progress.js";
import type { BuchiAutomaton } from "./buchi.js";
import type { Budget } from "./budget.js";
import type { StateGraph } from "./graph.js";
import { Column, Ints, KeyTable } from "./packed.js";

/** A tick: a state of the graph, and a choice of inputs. */
export interface PathStep {
  readonly state: number;
  readonly choice: number;
}

type Visit = (target: number, marks: bigint, edge: number) => void;

export class Product {
  /** The nodes below this have had their edges followed. */
  expanded = 0;
  depth = 0;
  /** The first node at which the sought formula is true whatever follows. */
  found: number | undefined;
  stop: Inconclusive | undefined;
  // For each node.
  private readonly states: Column;
  private readonly buchiStates: Column;
  private readonly parents: Column;
  /** The choice of inputs that leads to it from its parent. */
  private readonly arrivals: Column;
  /**
   * For each state of the graph, its first node plus 1. Most states have no other, and the rest are in `pairs`
   * and `others`.
   */
  private readonly firsts: Column;
  private readonly pairs: KeyTable;
  private readonly others: Column;
  private readonly pair = new Ints();

  constructor(
    readonly graph: StateGraph,
    readonly automaton: BuchiAutomaton,
    private readonly maxStates: number,
    private readonly timer: ProgressTimer,
    budget: Budget,
  ) {
    this.states = new Column(budget);
    this.buchiStates = new Column(budget);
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
    return this.automaton.isFound[this.buchiStates.at(node)]!;
  }

  /** Goes on until no node is left, a limit is hit or, if `untilFound`, a node is `found`. */
  explore(untilFound: boolean): void {
    const { graph } = this;
    let levelEnd = 1;
    try {
      for (; this.expanded < this.size && !(untilFound && this.found !== undefined); this.expanded++) {
        if (this.expanded === levelEnd) {
          this.depth++;
          levelEnd = this.size;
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

  stepFrom(node: number, choice: number): PathStep {
    return { state: this.states.at(node), choice };
  }

  pathTo(node: number): PathStep[] {
    const steps = [];
    for (let at = node; at > 0; at = this.parents.at(at))
      steps.push(this.stepFrom(this.parents.at(at), this.arrivals.at(at)));
    return steps.reverse();
  }

  private follow(node: number, visit: Visit | undefined): void {
    const { automaton } = this;
    const { edges } = this.graph;
    this.timer.poll();
    const state = this.states.at(node);
    const buchiState = this.buchiStates.at(node);
    for (let edge = edges.startOf(state), end = edges.endOf(state); edge < end; edge++) {
      const moves = automaton.movesOf(buchiState, edges.letterOf(edge));
      const choice = edges.choiceOf(edge);
      for (let index = 0; index < moves.length; index++) {
        const { target, marks } = moves[index]!;
        const next = this.nodeOf(edges.targetOf(edge), target, node, choice);
        visit?.(next, marks, edge);
      }
    }
  }

  private nodeOf(state: number, buchiState: number, parent: number, choice: number): number {
    const { firsts, pair, others } = this;
    while (firsts.length <= state) firsts.push(0);
    const first = firsts.at(state) - 1;
    if (first < 0) {
      firsts.set(state, this.add(state, buchiState, parent, choice) + 1);
      return this.size - 1;
    }
    if (this.buchiStates.at(first) === buchiState) return first;
    pair.length = 0;
    pair.push(state);
    pair.push(buchiState);
    const number = this.pairs.numberOf(pair);
    if (number === others.length) others.push(this.add(state, buchiState, parent, choice));
    return others.at(number);
  }

  private add(state: number, buchiState: number, parent: number, choice: number): number {
    const node = this.size;
    if (node >= this.maxStates) throw new Inconclusive(`the search reached maxStates, ${this.maxStates}`);
    this.states.push(state);
    this.buchiStates.push(buchiState);
    this.parents.push(parent);
    this.arrivals.push(choice);
    if (this.automaton.isFound[buchiState]) this.found ??= node;
    return node;
  }
}
