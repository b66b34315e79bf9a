// Sentences for an argument that is the wrong kind of thing. Each joins the parameter's type in a union,
// so it changes only what the compiler says, and never what it accepts.
import type { Mistake, Poisoned } from "./guards.js";
import type { IsAFunction, IsAProgram, NotATerm, Uncalled } from "./sentences.js";

/** Matches no value, but gives a function that is written in place the type of its parameter. The sentence comes first, since long types are cut short. */
export interface CallbackMistake<Sentence, A> extends Mistake<Sentence> {
  (a: A): unknown;
}

/** What is wrong with `Given` as a term. */
export type Problem<Given> = Given extends { readonly "~gives": unknown }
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
 * For a parameter that takes a term from `A`. It infers `Given`, the whole type of the argument, which
 * stays `never` for a function that is written in place. `Otherwise` is for a term that does not fit.
 */
export type ArgumentError<Given, A = never, Otherwise = never> = [Given] extends [never]
  ? Given | CallbackMistake<IsAFunction, A>
  : Given extends { readonly "~gives": unknown }
    ? Otherwise
    : CallbackMistake<Problem<Given>, A>;

/** What an argument reads if that cannot be inferred: anything if it is `any`, and nothing if it is no term. */
export type FallbackReads<Given> = unknown extends Given ? string : never;

/** After an unnamed declaration has been reported, others pass. */
export type AlreadyReported<Reads> = Poisoned extends Reads ? { readonly "~declares": unknown } : never;
