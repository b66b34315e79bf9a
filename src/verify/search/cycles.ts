// Finds the endless runs that the Büchi automaton accepts. Each ends up in a strongly connected component that
// has no acceptance mark on all of its edges.
import { ALL_MARKS } from "./buchi.js";
import { Ints } from "./packed.js";
import type { PathStep, Product } from "./product.js";

export interface Cycles {
  /** For each node, the number of its component. */
  readonly components: Int32Array;
  /** Whether an accepted run goes through a node. */
  readonly isLive: (node: number) => boolean;
  /** The nearest node that lies on an accepted cycle. */
  readonly entry: number;
}

/** Tarjan's algorithm, with its recursion in typed arrays. Gives `undefined` if no run is accepted. */
export function cyclesOf(product: Product): Cycles | undefined {
  if (product.automaton.commonMarks !== 0n) return undefined;
  const { size } = product;
  const [order, low, components] = [new Int32Array(size), new Int32Array(size), new Int32Array(size)];
  const live = new Uint8Array(size + 1);
  /**
   * `calls` has the nodes being visited, and `work` the edges that each has left, above a -1. `stack` has the
   * nodes that are in no component yet.
   */
  const [calls, work, stack] = [new Ints(), new Ints(), new Ints()];
  const schedule = (target: number) => work.push(target);
  let [visited, count, entry] = [0, 0, size];

  function enter(node: number) {
    order[node] = low[node] = ++visited;
    calls.push(node);
    stack.push(node);
    work.push(-1);
    product.edgesOf(node, schedule);
  }

  /** Components are completed after all those that they lead to. */
  function complete(root: number) {
    const component = ++count;
    const end = stack.length;
    do components[stack.pop()] = component;
    while (components[root] === 0);
    let [commonMarks, nearest] = [ALL_MARKS, size];
    const inspect = (target: number, marks: bigint) => {
      if (components[target] !== component) live[component] ||= live[components[target]!]!;
      else if (commonMarks !== marks && commonMarks !== 0n) commonMarks &= marks;
    };
    for (let index = stack.length; index < end; index++) {
      nearest = Math.min(nearest, stack.at(index));
      product.edgesOf(stack.at(index), inspect);
    }
    if (commonMarks !== 0n) return;
    live[component] = 1;
    entry = Math.min(entry, nearest);
  }

  for (enter(0); calls.length > 0;) {
    const node = calls.at(calls.length - 1);
    const target = work.pop();
    if (target < 0) {
      calls.pop();
      if (low[node] === order[node]) complete(node);
      else {
        const caller = calls.at(calls.length - 1);
        low[caller] = Math.min(low[caller]!, low[node]!);
      }
    } else if (order[target] === 0) enter(target);
    else if (components[target] === 0) low[node] = Math.min(low[node]!, order[target]!);
  }
  return entry < size ? { components, entry, isLive: (node) => live[components[node]!] === 1 } : undefined;
}

/** The ticks of an accepted cycle from the entry: for each mark, to an edge that lacks it, and then back. */
export function loopOf(product: Product, { components, entry }: Cycles): PathStep[] {
  const loop: PathStep[] = [];
  let [at, commonMarks] = [entry, ALL_MARKS];

  /** Takes a shortest path within the component that ends in such an edge. */
  function walk(isWanted: (target: number, marks: bigint) => boolean) {
    type Path = { node: number; marks: bigint; step: PathStep; before: Path } | undefined;
    const paths = new Map<number, Path>([[at, undefined]]);
    let best: Path;
    for (const [from, before] of paths) {
      product.edgesOf(from, (node, marks, edge) => {
        if (components[node] !== components[entry]) return;
        const path = {
          node,
          marks,
          step: product.stepFrom(from, product.graph.edges.choiceOf(edge)),
          before,
        };
        if (isWanted(node, marks) && (!best || node === entry)) best = path;
        if (!paths.has(node)) paths.set(node, path);
      });
      if (best) break;
    }
    const steps = [];
    at = best!.node;
    for (let path: Path = best; path; path = path.before) {
      steps.push(path.step);
      commonMarks &= path.marks;
    }
    for (const step of steps.reverse()) loop.push(step);
  }

  while (commonMarks !== 0n) walk((_, marks) => (commonMarks & marks) !== commonMarks);
  if (at !== entry) walk((target) => target === entry);
  return loop;
}
