import type { Node } from "../dsl/node.js";
import { ProgramValue } from "../dsl/program.js";
import { type Recursion, unwind } from "../dsl/recursion.js";
import type { Ref } from "../dsl/resources.js";
import { bodyOf, type Showable } from "./show.js";

/** Mermaid's entity codes leave it nothing to read as syntax, Markdown or HTML. */
const label = (text: string) =>
  `"${text.replace(/[^\p{L}\p{N} ,./]|^ | $/gu, (character) => `#${character.codePointAt(0)};`) || "#160;"}"`;

const shapes = { input: ["[/", "/]"], clock: ["[/", "/]"], output: ["[\\", "\\]"], internal: ["[(", ")]"] };

/** Whether a term has no structure worth a frame of its own: state and arithmetic, and nothing else. */
function isSimple(root: Node): boolean {
  const pending = [root];
  for (const node of pending) {
    if (node.kind === "comp") pending.push(node.left, node.right);
    else if (node.kind === "first" || node.kind === "loop") pending.push(node.body);
    else if (node.kind === "arr" ? !node.glue : node.kind !== "get" || !node.ref.standIn) return false;
  }
  return true;
}

/** The boxes from which the next step follows. */
type Ends = readonly string[];

/**
 * A term or program as a Mermaid flowchart. Solid arrows give the order of the steps, and dotted ones
 * the traffic with resources and state. Callbacks are opaque, so what each one uses is not drawn.
 */
export function toMermaid(subject: Showable): string {
  const body = bodyOf("toMermaid()", subject);
  const [resources, steps, edges]: [string[], string[], string[]] = [[], [], []];
  const ids = new Map<Ref | "clock", string>();
  let count = 0;

  function resource(ref: Ref): string {
    const key = ref.kind === "clock" ? "clock" : ref;
    if (!ids.has(key)) {
      const [open, close] = shapes[ref.kind];
      ids.set(key, `r${ids.size}`);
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
  function summary(title: string, root: Node, after: Ends): Ends {
    const id = box(title, after);
    const states = new Set<string>();
    let clock: Ref | undefined;
    const pending = [root];
    for (const node of pending) {
      if (node.kind === "loop") states.add(node.state.name.split(".")[0]!);
      if (node.kind === "get") clock = node.ref;
      if (node.kind === "comp") pending.push(node.left, node.right);
      else if ("body" in node) pending.push(node.body);
    }
    if (clock) edges.push(`${resource(clock)} -.-> ${id}`);
    if (states.size > 0) state(`${[...states].join(", ")} state`, [id]);
    return [id];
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
      case "named":
        return isSimple(node.body)
          ? summary(node.name, node.body, after)
          : yield framed(node.name, node.body, after);
      case "loop": {
        if (isSimple(node)) return summary(node.state.name.split(".")[0]!, node, after);
        const ends = yield framed(node.state.name, node.body, after);
        state(`${node.state.name} state`, ends);
        return ends;
      }
      case "nest": {
        const { name, labels } = node.structure;
        const fork = box(name, after, ["{{", "}}"]);
        const ends: string[] = [];
        for (const [index, child] of node.children.entries())
          ends.push(
            ...(yield isSimple(child)
              ? visit({ ...child, kind: "named", name: labels[index]!, body: child }, [fork])
              : framed(labels[index]!, child, [fork])),
          );
        return ends.length > 1 ? [box(`end of ${name}`, ends, ["{{", "}}"])] : ends;
      }
    }
  }

  if (subject instanceof ProgramValue)
    [...subject.inputs, ...subject.internals.keys(), ...subject.outputs].forEach(resource);
  unwind(visit(body, []));
  if (count === 0) box("arr", []);
  const styles = [
    "classDef input fill:#dbeafe,stroke:#2563eb,color:#111",
    "classDef output fill:#dcfce7,stroke:#16a34a,color:#111",
    "classDef internal fill:#fef3c7,stroke:#d97706,color:#111",
  ];
  return ["flowchart TD", ...resources, ...steps, ...edges, ...styles].join("\n  ");
}
