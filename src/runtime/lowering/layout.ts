import type { Access, Arr, Node, State } from "../../dsl/node.js";
import type { ProgramValue } from "../../dsl/program.js";
import { type Recursion, trampoline } from "../../support/trampoline.js";
import { makeRef, type Ref } from "../../dsl/resources.js";
import type { Memory } from "./memory.js";
import type { Cell } from "./cells.js";
import type { IrBuilder, Value } from "./flatten.js";
import { memoize } from "../../support/memoize.js";

/** The paper's five constructors, with variables and structures. All state in it is a resource. */
export type Core =
  | Arr
  | Pick<Access, "kind" | "ref">
  | { readonly kind: "first"; readonly body: Core }
  | { readonly kind: "comp"; readonly left: Core; readonly right: Core }
  | { readonly kind: "local"; readonly variables: readonly Ref[]; readonly body: Core }
  | CoreNest;

/** A structure. It brings its own meaning for each engine, so a program with none does not bundle them. */
export interface CoreNest {
  readonly kind: "nest";
  readonly interpret: (x: unknown, memory: Memory) => unknown;
  readonly plan: (x: Value, planner: IrBuilder) => Value;
}

/** What `allocate` lends to a structure, which lays itself out. */
export interface Site {
  /** Lays out a child, whose state goes to `owner`. */
  readonly visit: (child: Node, label: string, owner: Owner) => Recursion<Core>;
  readonly fresh: (state: State) => Cell;
  readonly clock: () => Ref | undefined;
}

export interface Lowerable {
  readonly lower: (site: Site) => Recursion<Core>;
}

/** A term with the state that it owns. A child of a structure owns its private state only. */
export interface Allocated {
  readonly body: Core;
  readonly cells: readonly Cell[];
}

/** A program as the engines take it. */
export interface Layout extends Allocated {
  readonly inputs: readonly Ref[];
  readonly outputs: readonly Ref[];
}

/** Deeper names are left out of keys, so that keys stay linear in the size of the term. */
export const MAX_PATH = 16;

/** The state of one owner, under distinct keys. */
export class Owner {
  readonly cells: Cell[] = [];
  private readonly uses = new Map<string, number>();

  add(name: string, make: (key: string) => Ref): Ref {
    let key = name;
    while (this.uses.has(key)) {
      const count = this.uses.get(name)! + 1;
      this.uses.set(name, count);
      key = `${name}#${count}`;
    }
    this.uses.set(key, 1);
    const ref = make(key);
    this.cells.push({ ref, key });
    return ref;
  }
}

interface Place {
  readonly owner: Owner;
  readonly path: string;
  readonly depth: number;
}

const inside = (place: Place, name: string): Place =>
  place.depth < MAX_PATH ? { ...place, path: `${place.path}${name}/`, depth: place.depth + 1 } : place;

function fresh({ owner, path }: Place, { name, ...state }: State): Ref {
  return owner.add(path + name, (key) => makeRef(key, { kind: "internal", ...state }));
}

/** `Loop v t` is `Get r >>> t >>> Set r`, for a fresh `r` that starts as `v`. */
const feedback = (ref: Ref, body: Core): Core => ({
  kind: "comp",
  left: { kind: "get", ref },
  right: { kind: "comp", left: body, right: { kind: "set", ref } },
});

/** Gives each place that has private state a fresh internal, and points all timed terms at one clock. */
export function allocate(term: Node, declared?: ReadonlyMap<Ref, string>, clock?: Ref): Allocated {
  const top = new Owner();
  const known = new Set(declared?.keys());
  /** What stands for each resource of the `local` nodes around the place that is being visited. */
  const locals = new Map<Ref, Ref | undefined>();
  declared?.forEach((key, ref) => top.add(key, () => ref));

  function* visit(node: Node, place: Place): Recursion<Core> {
    switch (node.kind) {
      case "arr":
        return node;
      case "get":
      case "set": {
        const { ref } = node;
        const local = locals.get(ref);
        if (local) return { kind: node.kind, ref: local };
        if (ref.kind === "clock") return { kind: "get", ref: (clock ??= ref) };
        if (ref.kind === "internal" && !known.has(ref)) known.add(top.add(place.path + ref.name, () => ref));
        return node;
      }
      case "comp":
        return { kind: "comp", left: yield visit(node.left, place), right: yield visit(node.right, place) };
      case "first":
        return { kind: "first", body: yield visit(node.body, place) };
      case "named":
        return yield visit(node.body, inside(place, node.name));
      case "loop":
        return feedback(fresh(place, node.state), yield visit(node.body, place));
      case "local": {
        const outer = [...node.refs.keys()].map((ref) => [ref, locals.get(ref)] as const);
        const variables: Ref[] = [];
        node.refs.forEach((name, ref) => {
          const isState = ref.kind === "internal";
          locals.set(
            ref,
            isState ? fresh(place, { ...(ref as State), name }) : makeRef(name, { kind: "internal" }),
          );
          if (!isState) variables.push(locals.get(ref)!);
        });
        const body = yield visit(node.body, place);
        for (const entry of outer) locals.set(...entry);
        return { kind: "local", variables, body };
      }
      case "nest":
        return yield (node as Node & Lowerable).lower({
          visit: (child, label, owner) => visit(child, { ...inside(place, label), owner }),
          fresh: (state) => (fresh(place, state), place.owner.cells.at(-1)!),
          clock: () => clock,
        });
    }
  }

  return { body: trampoline(visit(term, { owner: top, path: "", depth: 0 })), cells: top.cells };
}

export const layoutOf = /* @__PURE__ */ memoize(
  ({ inputs, outputs, internals, body }: ProgramValue): Layout => {
    const clock = inputs.find((ref) => ref.kind === "clock");
    return { inputs, outputs, ...allocate(body, internals, clock) };
  },
);
