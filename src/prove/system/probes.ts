// Adds probes to a program, through which the interpreter sees the names that a tick binds and the modes that it runs.
import { type Node, wiredNode } from "../../dsl/node.js";
import type { Structure } from "../../dsl/structure.js";
import { ACTIVE } from "../../signals/automaton/chart.js";
import { type Recursion, trampoline } from "../../support/trampoline.js";
import { childPath } from "../../verify/model/paths.js";
import { isUndefined } from "../javascript/conversions.js";
import type { Executor } from "../javascript/executor.js";
import { ABSENT, HeapObject } from "../javascript/heap.js";
import { getProperty } from "../javascript/properties.js";
import { not, or } from "../smt/boolean.js";
import { FALSE, type Expr, TRUE } from "../smt/term.js";
import type { JsValue } from "../values/value.js";

export class SymbolicProbes {
  /** The term with the probes in it. */
  readonly body: Node;
  /** What `inside` sees of the current tick. */
  names!: HeapObject;
  /** The condition under which the current tick runs each mode, by path. */
  readonly modes = new Map<string, Expr>();
  private readonly paths = new Set<string>();

  constructor(
    private readonly executor: Executor,
    body: Node,
    private readonly recordsNames: boolean,
  ) {
    this.body = trampoline(this.visit(body, ""));
  }

  startTick(): void {
    this.names = Object.assign(new HeapObject(this.executor, null), { isOpen: true });
    for (const path of this.paths) this.names.define(path, ABSENT);
    for (const path of this.modes.keys()) this.modes.set(path, FALSE);
  }

  /** A step that passes its value on, and shows `observe` these names of it. */
  private probe(names: readonly string[], observe: (values: readonly JsValue[]) => void): Node {
    const marker = (..._values: unknown[]) => {};
    this.executor.overrides.set(marker, observe);
    return wiredNode(
      ({ call, pick }, value) => (call(marker, ...names.map((name) => pick(value, name))), value),
    );
  }

  private *visit(node: Node, path: string): Recursion<Node> {
    // Probes do not count towards the limit on size.
    const sequence = (left: Node, right: Node): Node => ({ ...node, kind: "comp", left, right });
    if (node.kind === "comp")
      return sequence(yield this.visit(node.left, path), yield this.visit(node.right, path));
    if (node.kind === "named") return { ...node, body: yield this.visit(node.body, `${path}${node.name}/`) };
    if ("body" in node) return { ...node, body: yield this.visit(node.body, path) };
    if (node.kind === "arr" && node.binds && this.recordsNames)
      return sequence(node, this.nameProbe(node.binds, path));
    if (node.kind !== "nest") return node;

    const { structure } = node;
    const children: Node[] = [];
    for (const [index, child] of node.children.entries()) {
      const probed: Node = yield this.visit(child, childPath(path, structure, index));
      const hasModes = structure.name === "automaton" || structure.name === "modes";
      children.push(hasModes ? sequence(this.modeProbe(path + structure.labels[index]), probed) : probed);
    }
    if (structure.name === "automaton") this.separateModes(structure);
    return { ...node, children };
  }

  private nameProbe(names: readonly string[], path: string): Node {
    const { executor } = this;
    for (const name of names) this.paths.add(path + name);
    return this.probe(names, (values) => {
      for (const [index, name] of names.entries()) {
        const value = values[index];
        const isBound = name === "arg" ? not(isUndefined(value)) : TRUE;
        executor.choose(isBound, () => this.names.properties.get(path + name)!.write(executor, value));
      }
    });
  }

  private modeProbe(path: string): Node {
    this.modes.set(path, FALSE);
    return this.probe([], () => this.modes.set(path, or(this.modes.get(path)!, this.executor.path)));
  }

  /** Each mode of an automaton gets state variables of its own, since its payload and timer mean nothing in another. */
  private separateModes(structure: Structure): void {
    const { executor } = this;
    executor.overrides.set(Reflect.get(structure, "step"), ([argument, states, ...rest], run) =>
      executor.split(states, (state) => {
        const result = run([argument, state, ...rest]);
        executor.split(getProperty(executor, result, "1"), (next) => {
          if (next instanceof HeapObject) next.tag = String(ACTIVE);
        });
        return result;
      }),
    );
  }
}
