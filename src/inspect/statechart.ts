// Draws each automaton as a statechart in a frame of its own. Mermaid lays out a frame badly if an arrow
// touches it, so a chart stands apart from the steps, and from the mode that holds it.
import type { Node } from "../dsl/node.js";
import type { Arrow } from "../dsl/structure.js";
import type { Core, PlacedStructure } from "../runtime/lowering/layout.js";
import { conditionOf } from "./condition.js";
import { label } from "./labels.js";

interface Statechart {
  /** The snapshot keys of the structures around the automaton, and then its own. */
  readonly keys: readonly string[];
  readonly start: number;
  readonly arrows: readonly Arrow[];
  readonly modes: readonly { name: string; body: Node; holdsAutomaton: boolean }[];
}

/** The outermost structures of a term, in the order in which they run. */
function* structuresIn(body: Core): Generator<PlacedStructure> {
  const pending = [body];
  for (let term; (term = pending.pop());) {
    if (term.kind === "nest") yield term.placed;
    else if (term.kind === "comp") pending.push(term.right, term.left);
    else if ("body" in term) pending.push(term.body);
  }
}

/** The automata of a term, each before those inside it. */
function chartsIn(body: Core, outerKeys: readonly string[]): Statechart[] {
  return [...structuresIn(body)].flatMap(({ node, cell, children }) => {
    const { chart, labels } = node.structure;
    const keys = [...outerKeys, cell.key];
    const inner = children.map((child) => chartsIn(child.body, keys));
    const modes = labels.map((name, index) => ({
      name,
      body: node.children[index]!,
      holdsAutomaton: inner[index]!.length > 0,
    }));
    return [...(chart ? [{ ...chart, keys, modes }] : []), ...inner.flat()];
  });
}

/** The names that the body of a mode binds. */
function namesIn(body: Node): string[] {
  const [bound, pending]: [(readonly string[])[], Node[]] = [[], [body]];
  for (let node; (node = pending.pop());) {
    if (node.kind === "comp") pending.push(node.right, node.left);
    else if (node.kind === "local") pending.push(node.body);
    else if (node.kind === "arr" && node.binds) bound.push(node.binds);
  }
  // The first are `arg` and `payload`, which every mode has.
  return bound.slice(1).flat();
}

function textOf({ kind, test, seconds, resume }: Arrow): string {
  const wait = seconds === undefined ? "" : ` ${seconds} s`;
  const trigger = (test && conditionOf(test, kind === "when")) ?? kind + wait;
  return resume ? `${trigger}, resuming` : trigger;
}

/** The texts of the transitions, by source and target. Mermaid may draw two such arrows on top of each other. */
function bundled(arrows: readonly Arrow[]) {
  const bundles = new Map<number | undefined, Map<number, string[]>>();
  for (const arrow of arrows) {
    const targets = bundles.get(arrow.from) ?? new Map<number, string[]>();
    bundles.set(arrow.from, targets.set(arrow.to, [...(targets.get(arrow.to) ?? []), textOf(arrow)]));
  }
  return bundles;
}

function* draw({ keys, start, arrows, modes }: Statechart, newId: () => string): Generator<string> {
  const [frame, dot, any, ids] = [newId(), newId(), newId(), modes.map(newId)];
  const bundles = bundled(arrows);
  yield* [`subgraph ${frame}[${label(keys.at(-1)!)}]`, "direction TB", `${dot}((${label("")}))`];
  if (bundles.has(undefined)) yield `${any}([${label("any mode")}])`;
  for (const [index, { name, body, holdsAutomaton }] of modes.entries()) {
    const [id, names] = [ids[index], namesIn(body)];
    // Mermaid draws an arrow from a box to itself over the others, so that transition is a line in the box.
    const selfTransitions = (bundles.get(index)?.get(index) ?? []).map((text) => `↻ ${text}`);
    const text = label(name, ...(names.length > 0 ? [`› ${names.join(", ")}`] : []), ...selfTransitions);
    yield `%% ${id} ${[...keys, name].map((part) => label(part)).join(" ")}`;
    yield* [holdsAutomaton ? `${id}[[${text}]]` : `${id}(${text})`, `class ${id} mode`];
  }
  yield `${dot} ==> ${ids[start]}`;
  for (const [from, targets] of bundles)
    for (const [to, lines] of targets)
      if (to !== from) yield `${from === undefined ? any : ids[from]} ==>|${label(...lines)}| ${ids[to]}`;
  yield "end";
}

/** The lines that draw a term's automata, or none. */
export function statecharts(body: Core): string[] {
  let count = 0;
  const lines = chartsIn(body, []).flatMap((chart) => [...draw(chart, () => `m${count++}`)]);
  return lines.length > 0 ? ["%% statecharts", ...lines] : [];
}
