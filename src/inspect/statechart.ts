// Draws each automaton as a statechart in a frame of its own. Mermaid lays out a frame badly if an arrow
// touches it, so a chart stands apart from the steps, and from the mode that holds it.
import type { Node } from "../dsl/node.js";
import { type Recursion, trampoline } from "../support/trampoline.js";
import type { Arrow } from "../dsl/structure.js";
import { MAX_PATH } from "../runtime/lowering/layout.js";
import { conditionOf } from "./condition.js";
import { label } from "./labels.js";

interface Place {
  readonly path: readonly string[];
  /** The snapshot keys of the structures around it. */
  readonly around: readonly string[];
  /** How often the innermost of those has used each key. */
  readonly uses: Map<string, number>;
}

interface Automaton {
  /** The keys around it, then its own. */
  readonly keys: readonly string[];
  readonly start: number;
  readonly arrows: readonly Arrow[];
  readonly modes: { name: string; body: Node; holdsAutomaton: boolean }[];
}

const inside = ({ path }: Place, name: string) => (path.length < MAX_PATH ? [...path, name] : path);

/** Adds the automata of a term to `found`, each before those inside it. */
function* find(node: Node, place: Place, found: Automaton[]): Recursion<void> {
  if (node.kind === "comp") {
    yield find(node.left, place, found);
    yield find(node.right, place, found);
  } else if (node.kind === "named") {
    yield find(node.body, { ...place, path: inside(place, node.name) }, found);
  } else if (node.kind === "nest") {
    const { name, labels, chart } = node.structure;
    const key = [...place.path, name].join("/");
    const use = (place.uses.get(key) ?? 0) + 1;
    place.uses.set(key, use);
    const keys = [...place.around, use > 1 ? `${key}#${use}` : key];
    const modes: Automaton["modes"] = [];
    if (chart) found.push({ ...chart, keys, modes });
    for (const [index, body] of node.children.entries()) {
      const [mode, before] = [labels[index]!, found.length];
      yield find(body, { path: inside(place, mode), around: keys, uses: new Map() }, found);
      modes.push({ name: mode, body, holdsAutomaton: found.length > before });
    }
  } else if ("body" in node) yield find(node.body, place, found);
}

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

/** The text of the transitions from each mode to each other. Mermaid may draw two arrows as one. */
function bundled(arrows: readonly Arrow[]) {
  const bundles = new Map<number | undefined, Map<number, string[]>>();
  for (const arrow of arrows) {
    const targets = bundles.get(arrow.from) ?? new Map<number, string[]>();
    bundles.set(arrow.from, targets.set(arrow.to, [...(targets.get(arrow.to) ?? []), textOf(arrow)]));
  }
  return bundles;
}

function* draw({ keys, start, arrows, modes }: Automaton, fresh: () => string): Generator<string> {
  const [frame, dot, any, ids] = [fresh(), fresh(), fresh(), modes.map(fresh)];
  const bundles = bundled(arrows);
  yield* [`subgraph ${frame}[${label(keys.at(-1)!)}]`, "direction TB", `${dot}((${label("")}))`];
  if (bundles.has(undefined)) yield `${any}([${label("any mode")}])`;
  for (const [index, { name, body, holdsAutomaton }] of modes.entries()) {
    const [id, names] = [ids[index], namesIn(body)];
    // Mermaid draws an arrow from a box to itself over the others, so that transition is a line in the box.
    const own = (bundles.get(index)?.get(index) ?? []).map((text) => `↻ ${text}`);
    const text = label(name, ...(names.length > 0 ? [`› ${names.join(", ")}`] : []), ...own);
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
export function statecharts(body: Node): string[] {
  const found: Automaton[] = [];
  trampoline(find(body, { path: [], around: [], uses: new Map() }, found));
  let count = 0;
  const lines = found.flatMap((automaton) => [...draw(automaton, () => `m${count++}`)]);
  return found.length > 0 ? ["%% statecharts", ...lines] : [];
}
