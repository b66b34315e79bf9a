// The paths in a program, as `explain` spells them.
import type { Node } from "../../dsl/node.js";
import type { Structure } from "../../dsl/structure.js";
import { WRAPPED } from "../../inspect/tracer.js";

/** Stands in a path for the key of an instance, which is known only when the program runs. */
export const ANY_KEY = "*";

const hasKeys = ({ name }: Structure) => name === "keyed" || name === "perKey";

/** The path of a structure's child. Like `path`, it is empty or ends in a slash. */
export function childPath(path: string, structure: Structure, index: number): string {
  const label = structure.labels[index]!;
  return WRAPPED[structure.name] === label ? path : `${path}${hasKeys(structure) ? ANY_KEY : label}/`;
}

/** The path of every name that a term can bind. */
export function boundPaths(root: Node): Set<string> {
  const paths = new Set<string>();
  const pending: [Node, string][] = [[root, ""]];
  while (pending.length > 0) {
    const [node, path] = pending.pop()!;
    if (node.kind === "arr") for (const name of node.binds ?? []) paths.add(path + name);
    else if (node.kind === "comp") pending.push([node.right, path], [node.left, path]);
    else if (node.kind === "named") pending.push([node.body, `${path}${node.name}/`]);
    else if (node.kind === "nest")
      node.children.forEach((child, index) => pending.push([child, childPath(path, node.structure, index)]));
    else if ("body" in node) pending.push([node.body, path]);
  }
  return paths;
}
