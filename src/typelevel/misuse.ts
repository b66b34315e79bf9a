// Sentences for an argument that is the wrong kind of thing. Each joins the parameter's type in a union,
// so it changes only what the compiler says, and never what it accepts.
import type { Mistake } from "./guards.js";
import type { IsAFunction, IsAProgram, NotAProgram, NotATerm, Uncalled } from "./sentences.js";

/** Matches no value, but gives a function that is written in place the type of its parameter. */
export interface Never<A, Sentence> extends Mistake<Sentence> {
  (a: A): unknown;
}

/**
 * For a parameter that takes a term from `A`. It infers `Given`, the whole type of the argument, which
 * stays `never` for a function that is written in place. `Otherwise` is for a term that does not fit.
 */
export type Misgiven<Given, A = never, Otherwise = never> = [Given] extends [never]
  ? Given | Never<A, IsAFunction>
  : Given extends { readonly "~gives": unknown }
    ? Otherwise
    : Given extends { readonly "~unfinished": infer Sentence }
      ? Mistake<Sentence>
      : Given extends (...args: never) => { readonly "~gives": unknown }
        ? Mistake<Uncalled>
        : Given extends (...args: never) => unknown
          ? Never<A, IsAFunction>
          : Mistake<Given extends { readonly "~step": unknown } ? IsAProgram : NotATerm>;

/** Indexing drops the alias, behind whose name the compiler would hide the sentence. */
export type OrNoProgram<Accepted> = { it: Accepted | Mistake<NotAProgram> }["it"];
