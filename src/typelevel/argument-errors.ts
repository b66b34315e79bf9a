// Sentences for an argument that is the wrong kind of thing. Each joins the parameter's type in a union,
// so it changes only what the compiler says, and never what it accepts.
import type { Mistake } from "./guards.js";
import type { IsAFunction, IsAProgram, NotATerm, Uncalled } from "./sentences.js";

/**
 * A `Mistake` that also gives an inline function the type of its parameter. Without that, the function would get
 * a second error, for an implicit `any`. The sentence comes first, since the compiler cuts long types short.
 */
export interface CallbackMistake<Sentence, A> extends Mistake<Sentence> {
  (a: A): unknown;
}

/** The sentence for passing `Given` as a term, or `never` if it is one. */
export type NotATermVerdict<Given> = Given extends { readonly "~gives": unknown }
  ? never
  : Given extends { readonly "~unfinished": infer Sentence }
    ? Sentence
    : Given extends (...args: never) => infer Result
      ? Result extends { readonly "~gives": unknown }
        ? Uncalled
        : IsAFunction
      : Given extends { readonly "~step": unknown }
        ? IsAProgram
        : NotATerm;

/**
 * For a parameter that takes a term from `A`. The first branch mentions `Given` so that the compiler infers it, as
 * the whole type of the argument. For an inline function it stays `never`, because the call fails before the
 * function is looked at. `Otherwise` is for a term that does not fit.
 */
export type ArgumentError<Given, A = never, Otherwise = never> = [Given] extends [never]
  ? Given | CallbackMistake<IsAFunction, A>
  : Given extends { readonly "~gives": unknown }
    ? Otherwise
    : CallbackMistake<NotATermVerdict<Given>, A>;

/** The names that an argument reads, if they cannot be inferred: any names for `any`, and otherwise none. */
export type FallbackReads<Given> = unknown extends Given ? string : never;
