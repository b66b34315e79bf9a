// Gives each piece of state an internal resource and its key in snapshots. No other code derives those keys.
import type { Access, Arr, Nest, Node, State } from "../../dsl/node.js";
import type { ProgramValue } from "../../dsl/program.js";
import { type Recursion, trampoline } from "../../support/trampoline.js";
import { makeRef, type Ref } from "../../dsl/resources.js";
import type { Timings } from "../../dsl/timing.js";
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

/** A structure. It brings its own code for each engine, so a program with none does not bundle that code. */
interface CoreNest {
  readonly kind: "nest";
  readonly placed: PlacedStructure;
  readonly interpret: (x: unknown, memory: Memory) => unknown;
  readonly plan: (x: Value, builder: IrBuilder) => Value;
}

/** One use of a structure in a program. */
export interface PlacedStructure {
  readonly node: Nest;
  readonly children: readonly Allocated[];
  readonly timings: readonly Timings[];
  /** The internal that holds its state, which includes that of its children. */
  readonly cell: Cell;
  readonly clock: Ref | undefined;
}

/** Lays out a structure. `visit` lays out a child, and `clock` gives the program's clock, once one is known. */
export type LowerNest = (
  node: Nest,
  place: Place,
  visit: (child: Node, place: Place) => Recursion<Core>,
  clock: () => Ref | undefined,
) => Recursion<Core>;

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

/** Deeper names are left out of keys, so that the keys' total length stays linear in the size of the term. */
const MAX_PATH = 16;

/** The state of a program, or of one child of a structure. A key that is taken gets the suffix `#2`, `#3`… */
export class CellTable {
  readonly cells: Cell[] = [];
  private readonly uses = new Map<string, number>();

  add(name: string, make: (key: string) => Ref): Cell {
    let key = name;
    while (this.uses.has(key)) {
      const count = this.uses.get(name)! + 1;
      this.uses.set(name, count);
      key = `${name}#${count}`;
    }
    this.uses.set(key, 1);
    const cell = { ref: make(key), key };
    this.cells.push(cell);
    return cell;
  }
}

/** A place in a term: the table that its state goes into, and the start of that state's keys. */
interface Place {
  readonly table: CellTable;
  readonly path: string;
  readonly depth: number;
}

export const inside = (place: Place, name: string): Place =>
  place.depth < MAX_PATH ? { ...place, path: `${place.path}${name}/`, depth: place.depth + 1 } : place;

export const addCell = ({ table, path }: Place, { name, ...state }: State) =>
  table.add(path + name, (key) => makeRef(key, { kind: "internal", ...state }));

/** `Loop v t` is `Get r >>> t >>> Set r`, for a fresh `r` that starts as `v`. */
const feedback = (ref: Ref, body: Core): Core => ({
  kind: "comp",
  left: { kind: "get", ref },
  right: { kind: "comp", left: body, right: { kind: "set", ref } },
});

/** Gives each place that has private state a fresh internal, and points all timed terms at one clock. */
export function allocate(term: Node, declared?: ReadonlyMap<Ref, string>, clock?: Ref): Allocated {
  const top = new CellTable();
  const known = new Set(declared?.keys());
  /** The replacement for each resource that an enclosing `local` node declares. */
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
        if (ref.kind === "internal" && !known.has(ref))
          known.add(top.add(place.path + ref.name, () => ref).ref);
        return node;
      }
      case "comp":
        return { kind: "comp", left: yield visit(node.left, place), right: yield visit(node.right, place) };
      case "first":
        return { kind: "first", body: yield visit(node.body, place) };
      case "named":
        return yield visit(node.body, inside(place, node.name));
      case "loop":
        return feedback(addCell(place, node.state).ref, yield visit(node.body, place));
      case "local": {
        const outer = [...node.refs.keys()].map((ref) => [ref, locals.get(ref)] as const);
        const variables: Ref[] = [];
        node.refs.forEach((name, ref) => {
          const isState = ref.kind === "internal";
          locals.set(
            ref,
            isState ? addCell(place, { ...(ref as State), name }).ref : makeRef(name, { kind: "internal" }),
          );
          if (!isState) variables.push(locals.get(ref)!);
        });
        const body = yield visit(node.body, place);
        for (const entry of outer) locals.set(...entry);
        return { kind: "local", variables, body };
      }
      case "nest":
        return yield (node.lower as LowerNest)(node, place, visit, () => clock);
    }
  }

  return { body: trampoline(visit(term, { table: top, path: "", depth: 0 })), cells: top.cells };
}

export const layoutOf = /* @__PURE__ */ memoize(
  ({ inputs, outputs, internals, body }: ProgramValue): Layout => {
    const clock = inputs.find((ref) => ref.kind === "clock");
    return { inputs, outputs, ...allocate(body, internals, clock) };
  },
);
