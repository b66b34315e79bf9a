import type { ArgumentError, FallbackReads } from "../typelevel/argument-errors.js";
import type { Guard, Overlap, Postponed, Undecided } from "../typelevel/guards.js";
import type {
  PoisonOf,
  ReadOf,
  ReadVerdict,
  UseVerdict,
  ValueOf,
  WritableTo,
  WriteOf,
  WriteVerdict,
  WrongOutputValue,
} from "../typelevel/resource-verdicts.js";
import type { Exactly, Footprint, PairHint } from "../typelevel/values.js";
import {
  refuseExtraArguments,
  throwInvalidArgument,
  throwUsageError,
  requireFunction,
  requireName,
} from "../support/arguments.js";
import { Branded } from "../support/brand.js";
import { accessNode, arrNode, compNode, firstNode, namedNode, type Node } from "./node.js";
import { refOf, type Resource } from "./resources.js";

/**
 * A piece of a program that turns an `A` into a `B` on each tick, and may keep state: the paper's `RSF A B`.
 * `Reads` and `Writes` are the names of the inputs and outputs that it uses.
 */
export interface Term<
  in A,
  out B,
  in out Reads extends string = never,
  in out Writes extends string = never,
> {
  readonly "~takes": (a: A) => void;
  readonly "~gives": B;
  readonly "~reads": Exactly<Reads>;
  readonly "~writes": Exactly<Writes>;

  /** Runs `next` on the result of this term. */
  pipe<
    C = never,
    OwnReads extends string = never,
    OwnWrites extends string = never,
    Given = never,
    MoreReads extends string = FallbackReads<Given>,
    MoreWrites extends string = never,
    Deferred extends Undecided = Overlap<OwnReads, OwnWrites, MoreReads, MoreWrites>,
  >(
    // Inferring from `this` keeps the cost of a call independent of the number of names so far.
    this: Footprint<OwnReads, OwnWrites>,
    next:
      | Guard<
          Term<B, C, MoreReads, MoreWrites> | WrongOutputValue<MoreWrites>,
          Overlap<OwnReads, OwnWrites, MoreReads, MoreWrites>
        >
      | ArgumentError<Given, NoInfer<B>>,
  ): Term<A, C, OwnReads | NoInfer<MoreReads> | Postponed<Deferred>, OwnWrites | NoInfer<MoreWrites>>;
}

/** The base of what users may mistake for a term: an open `proc`, a pipeline, an automaton or a program. */
export abstract class Unfinished extends Branded {
  /** Completes "… got ", and says how to make it a term. */
  abstract get problem(): string;
}

class TermValue extends Branded {
  constructor(readonly node: Node) {
    super();
  }

  pipe(next: unknown): unknown {
    refuseExtraArguments("pipe()", arguments, 1);
    return termOf(compNode(this.node, nodeOf("pipe()", next)));
  }
}

// The only two casts between the typed API and the untyped syntax tree.

export const termOf = (node: Node): never => Object.freeze(new TermValue(node)) as never;

export function nodeOf(where: string, term: unknown): Node {
  if (term instanceof TermValue) return term.node;
  if (term instanceof Unfinished) throwUsageError(`${where} got ${term.problem}`);
  return throwInvalidArgument(where, "a term", term);
}

/**
 * Makes a term of a function, which must not change its argument.
 * @example const half = arr((x: number) => x / 2);
 */
export function arr<A, B>(f: (a: A) => B | PairHint): Term<A, B>;
export function arr(f: (a: unknown) => unknown) {
  refuseExtraArguments("arr()", arguments, 1);
  requireFunction("arr()", f);
  return termOf(arrNode(f));
}

/** Runs a term on the first half of a pair. */
export function first<A, B, C, Reads extends string = never, Writes extends string = never, Given = never>(
  term: Term<A, B, Reads, Writes> | ArgumentError<Given, NoInfer<A>>,
): Term<readonly [A, C], [B, C], Reads, Writes> {
  refuseExtraArguments("first()", arguments, 1);
  return termOf(firstNode(nodeOf("first()", term)));
}

/** Runs `right` on the result of `left`, as `left.pipe(right)` does. */
export function comp<
  A,
  B,
  C,
  Reads extends string = never,
  Writes extends string = never,
  MoreReads extends string = never,
  MoreWrites extends string = never,
  Deferred extends Undecided = Overlap<Reads, Writes, MoreReads, MoreWrites>,
  Given = never,
  GivenRight = never,
>(
  left: Term<A, B, Reads, Writes> | ArgumentError<Given, NoInfer<A>>,
  right:
    | Guard<Term<B, C, MoreReads, MoreWrites>, Overlap<Reads, Writes, MoreReads, MoreWrites>>
    | ArgumentError<GivenRight, NoInfer<B>>,
): Term<A, C, Reads | NoInfer<MoreReads> | Postponed<Deferred>, Writes | NoInfer<MoreWrites>> {
  refuseExtraArguments("comp()", arguments, 2);
  return termOf(compNode(nodeOf("comp()", left), nodeOf("comp()", right)));
}

/** Reads a resource: `a` becomes `[a, value]`. */
export function get<
  Source extends Resource,
  A = void,
  Deferred extends Undecided = UseVerdict<"input", Source, never>,
>(
  resource: Guard<Source, ReadVerdict<Source, never>>,
): Term<A, [A, ValueOf<Source>], ReadOf<Source> | Postponed<Deferred>> {
  refuseExtraArguments("get()", arguments, 1);
  return termOf(accessNode("get", refOf("get()", resource)));
}

/** Writes a resource: `[a, value]` becomes `a`. */
export function set<
  Target extends Resource,
  A = void,
  Deferred extends Undecided = UseVerdict<"output", Target, never>,
>(
  resource: Guard<Target, WriteVerdict<Target, never>>,
): Term<readonly [A, WritableTo<Target>], A, Postponed<Deferred> | PoisonOf<Target>, WriteOf<Target>> {
  refuseExtraArguments("set()", arguments, 1);
  return termOf(accessNode("set", refOf("set()", resource)));
}

/** Labels a term in diagrams, and its private state in snapshots, as `.feed` does in a `proc`. */
export function named<A, B, Reads extends string = never, Writes extends string = never, Given = never>(
  name: string,
  term: Term<A, B, Reads, Writes> | ArgumentError<Given, NoInfer<A>>,
): Term<A, B, Reads, Writes> {
  refuseExtraArguments("named()", arguments, 2);
  requireName("named()", name);
  return termOf(namedNode(name, nodeOf("named()", term)));
}
