// The endless runs that the automaton accepts. Each ends up in a strongly connected component in which no
// promise is made by every edge.
import { ALL_MARKS } from "./buchi.js";
import { Ints } from "./packed.js";
import type { Hop, Product } from "./product.js";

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
  /** `calls` has the nodes being visited, and `work` their edges that are left, above a -1 for each. */
  const [calls, work, unplaced] = [new Ints(), new Ints(), new Ints()];
  const schedule = (target: number) => work.push(target);
  let [visited, count, entry] = [0, 0, size];

  function enter(node: number) {
    order[node] = low[node] = ++visited;
    calls.push(node);
    unplaced.push(node);
    work.push(-1);
    product.edgesOf(node, schedule);
  }

  /** Components are completed after all those that they lead to. */
  function complete(root: number) {
    const component = ++count;
    const end = unplaced.length;
    do components[unplaced.pop()] = component;
    while (components[root] === 0);
    let [commonMarks, nearest] = [ALL_MARKS, size];
    const inspect = (target: number, marks: bigint) => {
      if (components[target] !== component) live[component] ||= live[components[target]!]!;
      else if (commonMarks !== marks && commonMarks !== 0n) commonMarks &= marks;
    };
    for (let index = unplaced.length; index < end; index++) {
      nearest = Math.min(nearest, unplaced.at(index));
      product.edgesOf(unplaced.at(index), inspect);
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

/** The ticks of an accepted cycle from the entry: to each promise in turn, and back. */
export function loopOf(product: Product, { components, entry }: Cycles): Hop[] {
  const loop: Hop[] = [];
  let [at, commonMarks] = [entry, ALL_MARKS];

  /** Takes a shortest way within the component that ends in such an edge. */
  function walk(isWanted: (target: number, marks: bigint) => boolean) {
    type Way = { node: number; marks: bigint; hop: Hop; before: Way } | undefined;
    const ways = new Map<number, Way>([[at, undefined]]);
    let best: Way;
    for (const [from, before] of ways) {
      product.edgesOf(from, (node, marks, choice) => {
        if (components[node] !== components[entry]) return;
        const way = { node, marks, hop: product.hopFrom(from, choice), before };
        if (isWanted(node, marks) && (!best || node === entry)) best = way;
        if (!ways.has(node)) ways.set(node, way);
      });
      if (best) break;
    }
    const hops = [];
    at = best!.node;
    for (let way: Way = best; way; way = way.before) {
      hops.push(way.hop);
      commonMarks &= way.marks;
    }
    for (const hop of hops.reverse()) loop.push(hop);
  }

  while (commonMarks !== 0n) walk((_, marks) => (commonMarks & marks) !== commonMarks);
  if (at !== entry) walk((target) => target === entry);
  return loop;
}
