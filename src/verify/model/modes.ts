// Records which modes run, so that a proof can list those that no run enters.
import { type Node, nodesIn } from "../../dsl/node.js";
import type { Child, Structure } from "../../dsl/structure.js";
import { type Recursion, trampoline } from "../../support/trampoline.js";
import { childPath } from "./paths.js";

/** The modes that one tick ran, by index in `ModeRecorder.paths`. */
export interface ModeSet {
  readonly id: number;
  readonly modes: readonly number[];
  /** For each mode, this set with that mode added. It is filled on demand, so that a tick allocates nothing. */
  readonly with: (ModeSet | undefined)[];
}

const hasModes = (node: Node) =>
  node.kind === "nest" && (node.structure.name === "automaton" || node.structure.name === "modes");

export class ModeRecorder {
  /** The path of each mode. */
  readonly paths: string[] = [];
  /** Every set of modes that has run, by id. The first is empty. */
  readonly sets: ModeSet[] = [{ id: 0, modes: [], with: [] }];
  /** The modes that have run since `startTick`. */
  current = this.sets[0]!;
  private readonly setsByKey = new Map<string, ModeSet>();

  /** The term with a probe in each mode. */
  probed(body: Node): Node {
    return [...nodesIn(body)].some(hasModes) ? trampoline(this.visit(body, "")) : body;
  }

  startTick(): void {
    this.current = this.sets[0]!;
  }

  /** The paths of the modes that are in none of these sets. */
  pathsMissingFrom(sets: Iterable<ModeSet>): string[] {
    const entered = new Set([...sets].flatMap(({ modes }) => modes));
    return [...new Set(this.paths.filter((_, mode) => !entered.has(mode)))];
  }

  private *visit(node: Node, path: string): Recursion<Node> {
    if (node.kind === "comp")
      return { ...node, left: yield this.visit(node.left, path), right: yield this.visit(node.right, path) };
    if (node.kind === "named") return { ...node, body: yield this.visit(node.body, `${path}${node.name}/`) };
    if ("body" in node) return { ...node, body: yield this.visit(node.body, path) };
    if (node.kind !== "nest") return node;
    const structure = hasModes(node) ? this.recording(node.structure, path) : node.structure;
    const children: Node[] = [];
    for (const [index, child] of node.children.entries())
      children.push(yield this.visit(child, childPath(path, structure, index)));
    return { ...node, children, structure };
  }

  private recording(structure: Structure, path: string): Structure {
    const first = this.paths.length;
    for (const label of structure.labels) this.paths.push(path + label);
    const record =
      (child: Child, index: number): Child =>
      (x, instance, shared, dt, key) => {
        const mode = first + index;
        this.current = this.current.with[mode] ??= this.setOf([...this.current.modes, mode]);
        return child(x, instance, shared, dt, key);
      };
    // An engine passes the same children on every tick.
    let [given, recorded]: (readonly Child[] | undefined)[] = [];
    return {
      ...structure,
      step(x, state, children, shared, dt, timings) {
        if (children !== given) [given, recorded] = [children, children.map(record)];
        return structure.step(x, state, recorded!, shared, dt, timings);
      },
    };
  }

  private setOf(list: readonly number[]): ModeSet {
    const modes = [...new Set(list)].sort((a, b) => a - b);
    let set = this.setsByKey.get(modes.join());
    if (!set) {
      this.sets.push((set = { id: this.sets.length, modes, with: [] }));
      this.setsByKey.set(modes.join(), set);
    }
    return set;
  }
}
