// YampaCore: its syntax, and its semantics under the paper's names.
import {
  refuseExtraArguments,
  throwInvalidArgument,
  requireFunction,
  requireIterable,
} from "../../../support/arguments.js";
import { Branded } from "../../../support/brand.js";
import { requireSize, type State as PrivateState } from "../../../dsl/node.js";
import { type Recursion, trampoline } from "../../../support/trampoline.js";
import { asPair } from "../../../dsl/wiring.js";
import type { PairHint } from "../../../typelevel/values.js";

/** A YampaCore term from `A` to `B`. It uses no resources. */
export interface SF<in A, out B> {
  readonly "~sf": (a: A) => B;
  /** Runs `next` on the result of this term. */
  pipe<C>(next: SF<B, C>): SF<A, C>;
}

/** `Loop v (Arr f)`. `f` is a pure reducer: any state may be stepped again. */
export interface NormalSF<in A, out B, in out State> extends SF<A, B> {
  readonly v: State;
  readonly f: (pair: readonly [A, State]) => [B, State];
}

/** The paper's `sf A B`. Calling it changes nothing. */
export type Step<A, B> = (a: A) => [B, Step<A, B>];

/** The codec and timing of a translated program's state, which `fromYampa` gives back to it. */
type StateTraits = Pick<PrivateState, "codec" | "timing">;

export type YampaSyntax = { readonly size: number } & (
  | { readonly kind: "arr"; readonly f: (x: unknown) => unknown }
  | { readonly kind: "first"; readonly body: YampaSyntax }
  | { readonly kind: "comp"; readonly left: YampaSyntax; readonly right: YampaSyntax }
  | {
      readonly kind: "loop";
      readonly v: unknown;
      readonly body: YampaSyntax;
      readonly traits?: StateTraits | undefined;
    }
);

class SFValue extends Branded {
  constructor(readonly syntax: YampaSyntax) {
    super();
    requireSize(syntax.size);
  }

  pipe(next: SF<unknown, unknown>): unknown {
    refuseExtraArguments(".pipe()", arguments, 1);
    return comp(this as never, next);
  }
}

const sfOf = (syntax: YampaSyntax, parts?: object): never =>
  Object.freeze(Object.assign(new SFValue(syntax), parts)) as never;

export function syntaxOf(where: string, sf: unknown): YampaSyntax {
  return sf instanceof SFValue ? sf.syntax : throwInvalidArgument(where, "a term of molholes/yampa", sf);
}

export function normalSF<A, B, State>(
  v: State,
  f: NormalSF<A, B, State>["f"],
  traits?: StateTraits,
): NormalSF<A, B, State> {
  return sfOf({ kind: "loop", size: 2, v, body: { kind: "arr", size: 1, f: f as never }, traits }, { v, f });
}

/** Lifts a function. */
export function arr<A, B>(f: (a: A) => B | PairHint): SF<A, B> {
  refuseExtraArguments("arr()", arguments, 1);
  requireFunction("arr()", f);
  return sfOf({ kind: "arr", size: 1, f: f as never });
}

/** Runs a term on the first half of a pair. */
export function first<A, B, C>(sf: SF<A, B>): SF<readonly [A, C], [B, C]> {
  refuseExtraArguments("first()", arguments, 1);
  const body = syntaxOf("first()", sf);
  return sfOf({ kind: "first", size: body.size + 1, body });
}

/** Runs `after` on the result of `before`. */
export function comp<A, B, C>(before: SF<A, B>, after: SF<B, C>): SF<A, C> {
  refuseExtraArguments("comp()", arguments, 2);
  const [left, right] = [syntaxOf("comp()", before), syntaxOf("comp()", after)];
  return sfOf({ kind: "comp", size: left.size + right.size, left, right });
}

/** Feeds the second half of the result back on the next tick, starting with `v`. */
export function loop<A, B, State>(
  v: State,
  sf: SF<[A, NoInfer<State>], readonly [B, NoInfer<State>]>,
): SF<A, B> {
  refuseExtraArguments("loop()", arguments, 2);
  const body = syntaxOf("loop()", sf);
  return sfOf({ kind: "loop", size: body.size + 1, v, body });
}

/** Gives the result, and the term for the next tick: the same one with new values in its loops. */
function* advance(term: YampaSyntax, x: unknown): Recursion<readonly [unknown, YampaSyntax]> {
  switch (term.kind) {
    case "arr":
      return [(0, term.f)(x), term];
    case "comp": {
      const [b, left] = yield advance(term.left, x);
      const [c, right] = yield advance(term.right, b);
      return [c, { ...term, left, right }];
    }
    case "first": {
      const [a, c] = asPair(x);
      const [b, body] = yield advance(term.body, a);
      return [[b, c], { ...term, body }];
    }
    case "loop": {
      const [pair, body] = yield advance(term.body, [x, term.v]);
      const [y, v] = asPair(pair);
      return [y, { ...term, v, body }];
    }
  }
}

const stepper =
  <A, B>(term: YampaSyntax): Step<A, B> =>
  (a) => {
    const [b, next] = trampoline(advance(term, a));
    return [b as B, stepper(next)];
  };

/** The stepwise semantics of a term. */
export function step<A, B>(sf: SF<A, B>): Step<A, B> {
  refuseExtraArguments("step()", arguments, 1);
  return stepper(syntaxOf("step()", sf));
}

/** The results for a sequence of values, lazily. */
export function run<A, B>(sf: SF<A, B>, values: Iterable<NoInfer<A>>): Generator<B, void, undefined> {
  refuseExtraArguments("run()", arguments, 2);
  let current = stepper<A, B>(syntaxOf("run()", sf));
  requireIterable("run()", values);
  return (function* () {
    for (const a of values) {
      const [b, next] = current(a);
      current = next;
      yield b;
    }
  })();
}
