import type { ArgumentError } from "../typelevel/argument-errors.js";
import type { Guard, Overlap, Postponed, Undecided } from "../typelevel/guards.js";
import type { Through } from "../typelevel/values.js";
import { chain, firstNode, type Node, wiredNode } from "./node.js";
import { nodeOf, type Term, termOf } from "./term.js";
import type { Wiring } from "./wiring.js";

const plumbing = (label: string, wiring: Wiring) => termOf(wiredNode(wiring, { label }));

export const swapped: Wiring = ({ pair, split }, x) => {
  const [a, b] = split(x);
  return pair(b, a);
};

export const doubled: Wiring = ({ pair }, x) => pair(x, x);

export const secondHalf: Wiring = ({ split }, x) => split(x)[1];

/** Passes its value on. It starts a chain by naming the type: `identity<number>().pipe(…)`. */
export function identity<A = void, IsFed = false>(): [IsFed] extends [true] ? Through<IsFed> : Term<A, A> {
  return plumbing("identity", (_, x) => x);
}

/** Gives the same value on every tick. */
export function constant<B>(value: B): Term<unknown, B> {
  const give = () => value;
  return plumbing("constant", ({ call }) => call(give));
}

/** `a` becomes `[a, a]`. */
export function dup<A>(): Term<A, [A, A]> {
  return plumbing("dup", doubled);
}

/** `[a, b]` becomes `[[a, b], b]`. */
export function sdup<A, B>(): Term<readonly [A, B], [[A, B], B]> {
  return plumbing("sdup", ({ pair, split }, x) => {
    const [a, b] = split(x);
    return pair(pair(a, b), b);
  });
}

/** `[a, b]` becomes `[b, a]`. */
export function swap<A, B>(): Term<readonly [A, B], [B, A]> {
  return plumbing("swap", swapped);
}

/** `[a, b]` becomes `a`. */
export function fst<A>(): Term<readonly [A, unknown], A> {
  return plumbing("fst", ({ split }, x) => split(x)[0]);
}

/** `[a, b]` becomes `b`. */
export function snd<B>(): Term<readonly [unknown, B], B> {
  return plumbing("snd", secondHalf);
}

/** `[[a, b], c]` becomes `[a, [b, c]]`. */
export function assoc<A, B, C>(): Term<readonly [readonly [A, B], C], [A, [B, C]]> {
  return plumbing("assoc", ({ pair, split }, x) => {
    const [ab, c] = split(x);
    const [a, b] = split(ab);
    return pair(a, pair(b, c));
  });
}

/** `[a, [b, c]]` becomes `[[a, b], c]`. */
export function unassoc<A, B, C>(): Term<readonly [A, readonly [B, C]], [[A, B], C]> {
  return plumbing("unassoc", ({ pair, split }, x) => {
    const [a, bc] = split(x);
    const [b, c] = split(bc);
    return pair(pair(a, b), c);
  });
}

/** `[[a, b], c]` becomes `[[a, c], b]`. */
export function perm<A, B, C>(): Term<readonly [readonly [A, B], C], [[A, C], B]> {
  return plumbing("perm", ({ pair, split }, x) => {
    const [ab, c] = split(x);
    const [a, b] = split(ab);
    return pair(pair(a, c), b);
  });
}

const secondNode = (body: Node) => {
  const turn = wiredNode(swapped, { label: "swap" });
  return chain([turn, firstNode(body), turn]);
};

/** Runs a term on the second half of a pair. */
export function second<A, B, C, Reads extends string = never, Writes extends string = never, Given = never>(
  term: Term<A, B, Reads, Writes> | ArgumentError<Given, NoInfer<A>>,
): Term<readonly [C, A], [C, B], Reads, Writes> {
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
  const both = [firstNode(nodeOf("fanout()", left)), secondNode(nodeOf("fanout()", right))];
  return termOf(chain([wiredNode(doubled, { label: "dup" }), ...both]));
}
