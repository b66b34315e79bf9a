// Finds the step of a program to which a function belongs.
import type { Node } from "../../dsl/node.js";
import type { Wire, Wires } from "../../dsl/wiring.js";
import { childPath } from "../../verify/model/paths.js";
import { nodesWithPaths } from "../system/steps.js";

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
  const note = (f: unknown, path: string) => paths.has(f) || paths.set(f, path);
  for (const [node, path] of nodesWithPaths(root)) {
    if (node.kind === "arr") for (const f of functionsOf(node)) note(f, path + (node.step ?? ""));
    if (node.kind !== "nest") continue;
    const { structure } = node;
    note(Reflect.get(structure, "step"), path);
    for (const { test, from } of structure.chart?.arrows ?? [])
      note(test, from === undefined ? path : childPath(path, structure, from));
  }
  return paths;
}
