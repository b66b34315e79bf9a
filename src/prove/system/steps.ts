// The steps of a program by path, and the library's terms that no proof can take.
import type { Node } from "../../dsl/node.js";
import { childPath } from "../../verify/model/paths.js";
import { UnsupportedError } from "../javascript/executor.js";

/** Every node in the order in which it runs, with the path around it. A path is empty or ends in a slash. */
export function* nodesWithPaths(root: Node): Generator<readonly [Node, string]> {
  const pending: [Node, string][] = [[root, ""]];
  while (pending.length > 0) {
    const [node, path] = pending.pop()!;
    yield [node, path];
    if (node.kind === "comp") pending.push([node.right, path], [node.left, path]);
    else if (node.kind === "named") pending.push([node.body, `${path}${node.name}/`]);
    else if ("body" in node) pending.push([node.body, path]);
    else if (node.kind === "nest")
      node.children.forEach((child, index) => pending.push([child, childPath(path, node.structure, index)]));
  }
}

export const describeStep = (path: string) =>
  path ? `The step '${path.replace(/\/$/, "")}'` : "A step of the program";

const QUEUE = [
  "keeps a queue",
  "Use verify() or falsify(), or keep a short array in .fold, as in [...list, x].slice(-5).",
];
const INSTANCES = [
  "keeps an instance for each key",
  "Prove the rule of a program that runs one instance, or use verify() or falsify().",
];

const REFUSED = new Map([
  ...["delayBy", "delayEvents", "movingAverage", "timeAverage"].map((name) => [name, QUEUE] as const),
  ...["keyed", "perKey"].map((name) => [name, INSTANCES] as const),
]);

/** The interpreter would give up on these too, but later, and with a report about the library's own code. */
export function refuseUnboundedTerms(root: Node): void {
  for (const [node, path] of nodesWithPaths(root)) {
    const name =
      node.kind === "nest" ? node.structure.name : node.kind === "loop" ? node.state.name.split(".")[0]! : "";
    const [problem, advice] = REFUSED.get(name) ?? [];
    if (advice)
      throw new UnsupportedError({
        subject: describeStep(path),
        construct: `uses ${name}(), which ${problem}`,
        advice,
      });
  }
}
