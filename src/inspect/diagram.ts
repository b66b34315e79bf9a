import { type Access, type Nest, type Node, nodesIn, type State } from "../dsl/node.js";
import { ProgramValue } from "../dsl/program.js";
import { type Recursion, trampoline } from "../support/trampoline.js";
import type { Ref } from "../dsl/resources.js";
import { refuseExtraArguments } from "../support/arguments.js";
import { allocate, layoutOf } from "../runtime/lowering/layout.js";
import { label } from "./labels.js";
import { bodyOf, type Showable } from "../dsl/show.js";
import { statecharts } from "./statechart.js";

const shapes = { input: ["[/", "/]"], clock: ["[/", "/]"], output: ["[\\", "\\]"], internal: ["[(", ")]"] };

/** The nodes of a term that is only state, time and arithmetic, which one box can stand for. */
function simpleParts(root: Node): Node[] | undefined {
  const parts = [root];
  for (const node of parts) {
    if (node.kind === "comp") parts.push(node.left, node.right);
    else if (node.kind === "first" || node.kind === "loop") parts.push(node.body);
    else if (node.kind === "arr" ? !node.glue : node.kind !== "get" || !node.ref.standIn) return undefined;
    // Giving up on large terms keeps the whole drawing linear.
    if (parts.length > 64) return undefined;
  }
  return parts;
}

/** The term that owns a field of state: `pid` for `pid.sum`. */
const ownerOf = (state: State) => state.name.split(".")[0]!;

/** The ids of the boxes that the next step follows. */
type Ends = readonly string[];

/**
 * A term or program as a Mermaid flowchart. Solid arrows give the order of the steps, and dotted ones
 * the reads and writes of resources and state. Callbacks are opaque, so what each one uses is not drawn.
 * An automaton is one step, and a statechart beside the steps, whose thick arrows quote their tests.
 * Each mode has the class `mode`, and a comment with its id, the snapshot keys that lead to it, and its name.
 * @example toMermaid(thermostat); // "flowchart TD …"
 */
export function toMermaid(subject: Showable): string {
  refuseExtraArguments("toMermaid()", arguments, 1);
  const body = bodyOf("toMermaid()", subject);
  const [resources, steps, edges]: [string[], string[], string[]] = [[], [], []];
  const ids = new Map<Ref | "clock", string | undefined>();
  let count = 0;

  function resource(ref: Ref): string {
    const key = ref.kind === "clock" ? "clock" : ref;
    if (!ids.get(key)) {
      const [open, close] = shapes[ref.kind];
      ids.set(key, `r${resources.length}`);
      resources.push(
        `${ids.get(key)}${open}${label(ref.standIn ? "clock" : ref.name)}${close}:::${ref.kind === "clock" ? "input" : ref.kind}`,
      );
    }
    return ids.get(key)!;
  }

  function box(text: string, after: Ends, [open, close] = ["(", ")"]): string {
    const id = `n${count++}`;
    steps.push(`${id}${open}${label(text)}${close}`);
    for (const end of after) edges.push(`${end} --> ${id}`);
    return id;
  }

  function state(name: string, readers: Ends): void {
    const id = box(name, [], ["[(", ")]"]);
    steps.push(`class ${id} internal`);
    for (const reader of readers) edges.push(`${reader} <-.-> ${id}`);
  }

  function* framed(title: string, node: Node, after: Ends): Recursion<Ends> {
    steps.push(`subgraph n${count++}[${label(title)}]`);
    const before = count;
    const ends = yield visit(node, after);
    const result = count === before ? [box("arr", after)] : ends;
    steps.push("end");
    return result;
  }

  /** One box for a simple term, with a cylinder if it has state. */
  function summary(title: string, parts: readonly Node[], after: Ends): Ends {
    const id = box(title, after);
    const owners = new Set(parts.flatMap((part) => (part.kind === "loop" ? [ownerOf(part.state)] : [])));
    const clock = parts.find((part) => part.kind === "get") as Access | undefined;
    if (clock) edges.push(`${resource(clock.ref)} -.-> ${id}`);
    if (owners.size > 0) state(`${[...owners].join(", ")} state`, [id]);
    return [id];
  }

  /** An arrow for each resource that an automaton shares with the steps around it. */
  function drawAccesses(id: string, automaton: Node): void {
    const nodes = [...nodesIn(automaton)];
    const local = new Set(nodes.flatMap((node) => (node.kind === "local" ? [...node.refs.keys()] : [])));
    const shared = nodes.filter((node): node is Access => "ref" in node && !local.has(node.ref));
    const arrows = shared.map(({ kind, ref }) =>
      kind === "get" ? `${resource(ref)} -.-> ${id}` : `${id} -.-> ${resource(ref)}`,
    );
    edges.push(...new Set(arrows));
  }

  /** `term` is the structure together with any bookkeeping before it. */
  function* branching(nest: Nest, title: string, after: Ends, term: Node = nest): Recursion<Ends> {
    const { structure, children } = nest;
    const fork = box(title, after, ["{{", "}}"]);
    if (structure.chart) {
      drawAccesses(fork, term);
      return [fork];
    }
    const ends: string[] = [];
    for (const [index, child] of children.entries()) {
      const head = children.length > 1 ? box(structure.labels[index]!, [fork], ["([", "])"]) : fork;
      ends.push(...(yield visit(child, [head])));
    }
    return [box(`end of ${structure.name}`, ends, ["{{", "}}"])];
  }

  function* visit(node: Node, after: Ends): Recursion<Ends> {
    switch (node.kind) {
      case "arr":
        return node.glue ? after : [box(node.label ?? "arr", after)];
      case "get":
      case "set": {
        const id = box(`${node.kind} ${node.ref.standIn ? "clock" : node.ref.name}`, after);
        edges.push(
          node.kind === "get" ? `${resource(node.ref)} -.-> ${id}` : `${id} -.-> ${resource(node.ref)}`,
        );
        return [id];
      }
      case "comp":
        return yield visit(node.right, yield visit(node.left, after));
      case "first":
        return yield node.body.kind === "named" ? visit(node.body, after) : framed("first", node.body, after);
      case "local": {
        // Each use has resources of its own.
        const outer = [...node.refs.keys()].map((ref) => [ref, ids.get(ref)] as const);
        for (const [ref] of outer) ids.delete(ref);
        const ends = yield visit(node.body, after);
        for (const [ref, id] of outer) ids.set(ref, id);
        return ends;
      }
      case "named": {
        const { name, body } = node;
        // A structure may follow bookkeeping, such as a read of the clock.
        const last =
          body.kind === "comp" && simpleParts(body.left)?.every(({ kind }) => kind !== "loop")
            ? body.right
            : body;
        if (last.kind === "nest")
          return yield branching(last, `${name}, ${last.structure.name}`, after, body);
        const parts = simpleParts(body);
        return parts ? summary(name, parts, after) : yield framed(name, body, after);
      }
      case "loop": {
        const parts = simpleParts(node);
        if (parts) return summary(ownerOf(node.state), parts, after);
        const ends = yield framed(node.state.name, node.body, after);
        state(`${node.state.name} state`, ends);
        return ends;
      }
      case "nest":
        return yield branching(node, node.structure.name, after);
    }
  }

  if (subject instanceof ProgramValue)
    [...subject.inputs, ...subject.internals.keys(), ...subject.outputs].forEach(resource);
  trampoline(visit(body, []));
  if (count === 0) box("arr", []);
  const styles = [
    "classDef input fill:#dbeafe,stroke:#2563eb,color:#111",
    "classDef output fill:#dcfce7,stroke:#16a34a,color:#111",
    "classDef mode fill:#ede9fe,stroke:#7c3aed,color:#111",
    "classDef internal fill:#fef3c7,stroke:#d97706,color:#111",
  ];
  const layout = subject instanceof ProgramValue ? layoutOf(subject) : allocate(body);
  // Steps come first, so that Mermaid follows their order and bends the arrows of feedback instead.
  return ["flowchart TD", ...steps, ...resources, ...edges, ...styles, ...statecharts(layout.body)].join(
    "\n  ",
  );
}
