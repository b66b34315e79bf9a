import type { ArgumentError } from "../typelevel/argument-errors.js";
import type { Guard, Overlap, Postponed, Undecided } from "../typelevel/guards.js";
import type { Through } from "../typelevel/values.js";
import { refuseExtraArguments } from "../support/arguments.js";
import { chain, firstNode, type Node, wiredNode } from "./node.js";
import { nodeOf, type Term, termOf } from "./term.js";
import type { Wiring } from "./wiring.js";

/** A term that only moves values around, which the engines can see through. */
const wiredTerm = (label: string, wiring: Wiring) => termOf(wiredNode(wiring, { label }));

export const swapped: Wiring = ({ pair, split }, x) => {
  const [a, b] = split(x);
  return pair(b, a);
};

export const doubled: Wiring = ({ pair }, x) => pair(x, x);

export const secondHalf: Wiring = ({ split }, x) => split(x)[1];

/** Passes its value on. It starts a chain by naming the type: `identity<number>().pipe(…)`. */
export function identity<A = void, IsFed = false>(): [IsFed] extends [true] ? Through<IsFed> : Term<A, A> {
  refuseExtraArguments("identity()", arguments, 0);
  return wiredTerm("identity", (_, x) => x);
}

/** Gives the same value on every tick. */
export function constant<B>(value: B): Term<unknown, B> {
  refuseExtraArguments("constant()", arguments, 1);
  const give = () => value;
  return wiredTerm("constant", ({ call }) => call(give));
}

/** `a` becomes `[a, a]`. */
export function dup<A>(): Term<A, [A, A]> {
  refuseExtraArguments("dup()", arguments, 0);
  return wiredTerm("dup", doubled);
}

/** `[a, b]` becomes `[[a, b], b]`. */
export function sdup<A, B>(): Term<readonly [A, B], [[A, B], B]> {
  refuseExtraArguments("sdup()", arguments, 0);
  return wiredTerm("sdup", ({ pair, split }, x) => {
    const [a, b] = split(x);
    return pair(pair(a, b), b);
  });
}

/** `[a, b]` becomes `[b, a]`. */
export function swap<A, B>(): Term<readonly [A, B], [B, A]> {
  refuseExtraArguments("swap()", arguments, 0);
  return wiredTerm("swap", swapped);
}

/** `[a, b]` becomes `a`. */
export function fst<A>(): Term<readonly [A, unknown], A> {
  refuseExtraArguments("fst()", arguments, 0);
  return wiredTerm("fst", ({ split }, x) => split(x)[0]);
}

/** `[a, b]` becomes `b`. */
export function snd<B>(): Term<readonly [unknown, B], B> {
  refuseExtraArguments("snd()", arguments, 0);
  return wiredTerm("snd", secondHalf);
}

/** `[[a, b], c]` becomes `[a, [b, c]]`. */
export function assoc<A, B, C>(): Term<readonly [readonly [A, B], C], [A, [B, C]]> {
  refuseExtraArguments("assoc()", arguments, 0);
  return wiredTerm("assoc", ({ pair, split }, x) => {
    const [ab, c] = split(x);
    const [a, b] = split(ab);
    return pair(a, pair(b, c));
  });
}

/** `[a, [b, c]]` becomes `[[a, b], c]`. */
export function unassoc<A, B, C>(): Term<readonly [A, readonly [B, C]], [[A, B], C]> {
  refuseExtraArguments("unassoc()", arguments, 0);
  return wiredTerm("unassoc", ({ pair, split }, x) => {
    const [a, bc] = split(x);
    const [b, c] = split(bc);
    return pair(pair(a, b), c);
  });
}

/** `[[a, b], c]` becomes `[[a, c], b]`. */
export function perm<A, B, C>(): Term<readonly [readonly [A, B], C], [[A, C], B]> {
  refuseExtraArguments("perm()", arguments, 0);
  return wiredTerm("perm", ({ pair, split }, x) => {
    const [ab, c] = split(x);
    const [a, b] = split(ab);
    return pair(pair(a, c), b);
  });
}

const secondNode = (body: Node) => {
  const exchange = wiredNode(swapped, { label: "swap" });
  return chain([exchange, firstNode(body), exchange]);
};

/** Runs a term on the second half of a pair. */
export function second<A, B, C, Reads extends string = never, Writes extends string = never, Given = never>(
  term: Term<A, B, Reads, Writes> | ArgumentError<Given, NoInfer<A>>,
): Term<readonly [C, A], [C, B], Reads, Writes> {
  refuseExtraArguments("second()", arguments, 1);
  return termOf(secondNode(nodeOf("second()", term)));
}

/** Runs two terms side by side on the halves of a pair, `left` first: Haskell's `***`. */
export function parallel<
  A,
  B,
  C,
  D,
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
    | Guard<Term<C, D, MoreReads, MoreWrites>, Overlap<Reads, Writes, MoreReads, MoreWrites>>
    | ArgumentError<GivenRight, NoInfer<C>>,
): Term<
  readonly [A, C],
  [B, D],
  Reads | NoInfer<MoreReads> | Postponed<Deferred>,
  Writes | NoInfer<MoreWrites>
> {
  refuseExtraArguments("parallel()", arguments, 2);
  return termOf(chain([firstNode(nodeOf("parallel()", left)), secondNode(nodeOf("parallel()", right))]));
}

/** Runs two terms on the same value, `left` first, and pairs their results: Haskell's `&&&`. */
export function fanout<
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
    | Guard<Term<A, C, MoreReads, MoreWrites>, Overlap<Reads, Writes, MoreReads, MoreWrites>>
    | ArgumentError<GivenRight, NoInfer<A>>,
): Term<A, [B, C], Reads | NoInfer<MoreReads> | Postponed<Deferred>, Writes | NoInfer<MoreWrites>> {
  refuseExtraArguments("fanout()", arguments, 2);
  const both = [firstNode(nodeOf("fanout()", left)), secondNode(nodeOf("fanout()", right))];
  return termOf(chain([wiredNode(doubled, { label: "dup" }), ...both]));
}
