// Finds the step of a program to which a function belongs.
import type { Node } from "../../dsl/node.js";
import type { Wire, Wires } from "../../dsl/wiring.js";
import { childPath } from "../../verify/model/paths.js";

/** The functions that a node calls. A wiring is run on stand-ins, to see them. */
function functionsOf(node: Extract<Node, { kind: "arr" }>): unknown[] {
  const found: unknown[] = [node.f];
  const wire = {} as Wire<never>;
  const [pass, note] = [() => wire, (f: unknown, ..._args: unknown[]) => (found.push(f), wire)];
  const wires: Wires = {
    pair: pass,
    split: () => [wire, wire],
    scope: pass,
    bind: pass,
    pick: pass,
    call: note,
    callOnScope: note,
    foldOnScope: note,
  };
  node.wiring?.(wires, wire);
  return found;
}

/** The path of each function's step, as `explain` spells it. One that several steps share has the first. */
export function pathsOfFunctions(root: Node): Map<unknown, string> {
  const paths = new Map<unknown, string>();
  const note = (f: unknown, path: string) => paths.has(f) || paths.set(f, path.replace(/\/$/, ""));
  const pending: [Node, string][] = [[root, ""]];
  while (pending.length > 0) {
    const [node, path] = pending.pop()!;
    if (node.kind === "arr") for (const f of functionsOf(node)) note(f, path + (node.step ?? ""));
    else if (node.kind === "comp") pending.push([node.right, path], [node.left, path]);
    else if (node.kind === "named") pending.push([node.body, `${path}${node.name}/`]);
    else if ("body" in node) pending.push([node.body, path]);
    else if (node.kind === "nest") {
      const { structure, children } = node;
      note(Reflect.get(structure, "step"), path);
      for (const { test, from } of structure.chart?.arrows ?? [])
        note(test, from === undefined ? path : childPath(path, structure, from));
      children.forEach((child, index) => pending.push([child, childPath(path, structure, index)]));
    }
  }
  return paths;
}
