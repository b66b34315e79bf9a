import type { Codec } from "./codec.js";
import { type Fault, UsageError } from "../support/errors.js";
import type { Ref } from "./resources.js";
import type { Structure } from "./structure.js";
import type { Timing } from "./timing.js";
import { asFunction, type Wiring } from "./wiring.js";

/** The syntax of terms: the paper's `RSF`, with private state, a label and control structures added. */
export type Node = Arr | Access | First | Comp | Loop | Local | Named | Nest;

interface Measured {
  /** The number of nodes other than `comp`. A shared node counts once for each use. */
  readonly size: number;
  /** How deeply control structures are nested in it. */
  readonly depth: number;
}

export interface Arr extends Measured {
  readonly kind: "arr";
  readonly f: (x: unknown) => unknown;
  /** The same function, in a form that the flattener sees through. */
  readonly wiring?: Wiring;
  /** What diagrams call it. */
  readonly label?: string;
  /** Bookkeeping of a notation, which `show` and diagrams leave out. */
  readonly glue?: boolean;
  /** Mistakes found while a `proc` was closed, which `program` reports with the rest. */
  readonly faults?: readonly Fault[];
  /** For explanations: the `proc` step whose callback it calls, and the names that it binds. */
  readonly step?: string;
  readonly binds?: readonly string[];
}

export interface Access extends Measured {
  readonly kind: "get" | "set";
  readonly ref: Ref;
  /** For a read of the clock: the term that reads it behaves the same for every `dt` above this. */
  readonly horizon?: number | undefined;
}

interface First extends Measured {
  readonly kind: "first";
  readonly body: Node;
}

interface Comp extends Measured {
  readonly kind: "comp";
  readonly left: Node;
  readonly right: Node;
}

interface Loop extends Measured {
  readonly kind: "loop";
  readonly state: State;
  readonly body: Node;
}

/** Each use of this node gets its own copies of `refs`. Inputs and outputs become variables of the tick. */
interface Local extends Measured {
  readonly kind: "local";
  /** Each resource, with the last part of its snapshot key. */
  readonly refs: ReadonlyMap<Ref, string>;
  readonly body: Node;
  /** The body is a whole program's, which has been checked. */
  readonly isChecked: boolean;
}

interface Named extends Measured {
  readonly kind: "named";
  readonly name: string;
  readonly body: Node;
}

export interface Nest extends Measured {
  readonly kind: "nest";
  readonly structure: Structure;
  readonly children: readonly Node[];
  /**
   * Lays the structure out. The node carries this so that a program with no structures does not bundle it.
   * The full signature needs the runtime's types: it is `LowerNest` in runtime/lowering/layout.ts.
   */
  readonly lower: (node: Nest, ...context: never[]) => unknown;
}

/** Private state. Its name is part of the snapshot format. */
export interface State<Value = unknown> {
  readonly name: string;
  readonly initial: Value;
  readonly codec?: Codec | undefined;
  readonly timing?: Timing | undefined;
}

const MAX_SIZE = 1_000_000;
const MAX_DEPTH = 200;

export function requireSize(size: number): void {
  if (size > MAX_SIZE)
    throw new UsageError(
      "term-too-large",
      "a term may have at most 1,000,000 nodes, and a term used twice counts twice: share less, or use keyed()",
    );
}

function sealed<Built extends Node>(node: Built): Built {
  requireSize(node.size);
  return Object.freeze(node);
}

export const arrNode = (f: Arr["f"], extras?: Partial<Omit<Arr, "kind" | "f">>): Node =>
  sealed({ kind: "arr", size: 1, depth: 0, f, ...extras });

type ArrNotes = Pick<Arr, "label" | "glue" | "faults" | "step" | "binds">;

export const wiredNode = (wiring: Wiring, extras?: ArrNotes): Node =>
  arrNode(asFunction(wiring), { wiring, ...extras });

export const glueNode = (wiring: Wiring, extras?: ArrNotes): Node =>
  wiredNode(wiring, { glue: true, ...extras });

export const accessNode = (kind: "get" | "set", ref: Ref, horizon?: number): Node =>
  sealed({ kind, size: 1, depth: 0, ref, horizon });

export const firstNode = (body: Node): Node =>
  sealed({ kind: "first", size: body.size + 1, depth: body.depth, body });

export const loopNode = (state: State, body: Node): Node =>
  sealed({ kind: "loop", size: body.size + 1, depth: body.depth, state, body });

export const localNode = (refs: Local["refs"], body: Node, isChecked = false): Node =>
  sealed({ kind: "local", size: body.size + refs.size, depth: body.depth, refs, body, isChecked });

export const namedNode = (name: string, body: Node): Node =>
  sealed({ kind: "named", size: body.size + 1, depth: body.depth, name, body });

export const compNode = (left: Node, right: Node): Node =>
  sealed({
    kind: "comp",
    size: left.size + right.size,
    depth: Math.max(left.depth, right.depth),
    left,
    right,
  });

/** One or more nodes in sequence. */
export const chain = (nodes: readonly Node[]): Node => nodes.reduce((left, right) => compNode(left, right));

export function nestNode(structure: Structure, children: readonly Node[], lower: Nest["lower"]): Node {
  const size = children.reduce((sum, child) => sum + child.size, 1);
  const depth = children.reduce((deepest, child) => Math.max(deepest, child.depth), 0) + 1;
  if (depth > MAX_DEPTH)
    throw new UsageError(
      "term-too-deep",
      `choices, resets, modes and collections nest at most ${MAX_DEPTH} deep`,
    );
  return sealed({ kind: "nest", size, depth, structure, children, lower });
}

/** Every node of a term. A shared node appears once. */
export function nodesIn(root: Node): Set<Node> {
  const nodes = new Set([root]);
  for (const node of nodes) {
    if (node.kind === "comp") nodes.add(node.left).add(node.right);
    else if (node.kind === "nest") node.children.forEach((child) => nodes.add(child));
    else if ("body" in node) nodes.add(node.body);
  }
  return nodes;
}
