// Records what a tick does, by running a copy of the term that has probes in it. Other ticks pay nothing.
import { glueNode, type Node } from "../dsl/node.js";
import type { Child, Structure } from "../dsl/structure.js";
import type { Recursion } from "../support/trampoline.js";
import type { Values } from "../support/values.js";

/** For each structure that wraps a term, the label of that child. It adds nothing to a path. */
export const WRAPPED: Record<string, string> = { reset: "reset", recover: "term" };

export class Tracer {
  /** The value of each name that has been bound, by path. */
  readonly names = new Map<string, unknown>();
  /** The path of the step that is running. After a throw, that is the step that threw. */
  path: string[] = [];

  /** The result keeps the size of `node`, so that probes do not count towards the limit on size. */
  private around(node: Node, before: () => unknown, after: (result: unknown) => unknown): Node {
    // An opaque `arr` would hide the record of a `proc` from the flattener.
    const probe = (f: (x: unknown) => unknown) => glueNode(({ call }, x) => (call(f, x), x));
    const comp = (left: Node, right: Node): Node => ({ ...node, kind: "comp", left, right });
    return comp(probe(before), comp(node, probe(after)));
  }

  private within(name: string, node: Node): Node {
    return this.around(
      node,
      () => this.path.push(name),
      () => this.path.pop(),
    );
  }

  private recording(names: readonly string[], node: Node): Node {
    return this.around(
      node,
      () => {},
      (record) => {
        for (const name of names) {
          const value = (record as Values)[name];
          if (name !== "arg" || value !== undefined) this.names.set([...this.path, name].join("/"), value);
        }
      },
    );
  }

  private traced(structure: Structure): Structure {
    const { name, labels, chart } = structure;
    const step: Structure["step"] = (x, state, children, ...rest) => {
      const { path } = this;
      const tracedChildren = children.map(
        (child, index): Child =>
          (y, instance, shared, dt, key = labels[index]) => {
            this.path = WRAPPED[name] === key ? [...path] : [...path, String(key)];
            const result = child(y, instance, shared, dt);
            // An automaton's transitions belong to the mode that has just run.
            if (!chart) this.path = path;
            return result;
          },
      );
      const result = structure.step(x, state, tracedChildren, ...rest);
      this.path = path;
      return result;
    };
    return { ...structure, step };
  }

  /** A copy of the term that reports to this tracer as it runs. */
  *probed(node: Node): Recursion<Node> {
    switch (node.kind) {
      case "get":
      case "set":
        return node;
      case "arr": {
        const step = node.step === undefined ? node : this.within(node.step, node);
        return node.binds ? this.recording(node.binds, step) : step;
      }
      case "comp":
        return { ...node, left: yield this.probed(node.left), right: yield this.probed(node.right) };
      case "named":
        return this.within(node.name, { ...node, body: yield this.probed(node.body) });
      case "nest": {
        const children: Node[] = [];
        for (const child of node.children) children.push(yield this.probed(child));
        return { ...node, children, structure: this.traced(node.structure) };
      }
      default:
        return { ...node, body: yield this.probed(node.body) };
    }
  }
}
