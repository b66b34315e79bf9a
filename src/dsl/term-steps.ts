// The types of the steps of a `proc` that run terms. proc.ts explains their type parameters.
import type { ArgumentError, FallbackReads } from "../typelevel/argument-errors.js";
import type { Guard, Mistake, NameGuard, Overlap, Postponed, Undecided } from "../typelevel/guards.js";
import type {
  Bind,
  BindVerdict,
  ModeVerdict,
  NameOr,
  NamesCallback,
  OnceInferred,
  ValueIn,
} from "../typelevel/names.js";
import type {
  AlreadyReported,
  ReadOf,
  ReadVerdict,
  UseVerdict,
  ValueOf,
} from "../typelevel/resource-verdicts.js";
import type { NeedsValue, WrongSelection } from "../typelevel/sentences.js";
import type { Hint, ListHint, Through } from "../typelevel/values.js";
import type { Pipeline } from "./pipeline.js";
import type { Proc } from "./proc.js";
import type { Resource } from "./resources.js";
import type { Term } from "./term.js";

/** `Then`, if `.from` was given a resource, or a declaration in its place. */
type IfResource<Given, Then, Else = never> = [Given] extends [never]
  ? Else
  : Given extends { readonly "~counted": unknown } | { readonly "~declares": unknown }
    ? Then
    : Else;

export interface TermSteps {
  /** Starts a pipeline from a callback, a bound name, or a resource, which it reads. */
  from<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Name extends string,
    Source extends Resource,
    Value = never,
    Given = never,
    Deferred extends Undecided = IfResource<Given, UseVerdict<"input", Source, Reads>>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    source:
      | NameOr<
          NamesCallback<Names, Value | Hint | ListHint> & IfResource<Given, never, unknown>,
          Names,
          Name,
          Given
        >
      | IfResource<
          Given,
          Guard<
            Source | AlreadyReported<Reads>,
            ReadVerdict<Source, Reads> | ModeVerdict<Flags, ReadOf<Source>, never>
          >
        >
      | ([Given] extends [never] ? Given : never),
  ): Pipeline<
    A,
    Names,
    Reads | IfResource<Given, ReadOf<Source>>,
    Writes,
    Pending | Postponed<Deferred>,
    Flags,
    IfResource<Given, ValueOf<Source>, string extends Name ? Value : ValueIn<Names, Name>>
  >;

  /** Runs a term on the selected value, and binds its result: `.from(select).pipe(term).as(name)` in one step. */
  feed<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Name extends string,
    From extends string,
    Selected = void,
    Passes = never,
    Value = never,
    Given = never,
    Arity = never,
    MoreReads extends string = FallbackReads<Given>,
    MoreWrites extends string = never,
    Deferred extends Undecided = Overlap<Reads, Writes, MoreReads, MoreWrites>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    name: NameGuard<Name, BindVerdict<Name, keyof Names | Flags>>,
    term:
      | Guard<
          Term<Selected, Value, MoreReads, MoreWrites> | Through<true, Passes>,
          Overlap<Reads, Writes, MoreReads, MoreWrites> | ModeVerdict<Flags, MoreReads, MoreWrites>
        >
      | ArgumentError<Given>,
    select: NameOr<
      OnceInferred<Name, NamesCallback<Names, NoInfer<Selected>>>,
      Names,
      From,
      Arity,
      NoInfer<Selected>,
      WrongSelection<From>
    >,
  ): Proc<
    A,
    Names & Bind<keyof Names, Name, Value | (Passes extends true ? Selected : never)>,
    Reads | NoInfer<MoreReads>,
    Writes | NoInfer<MoreWrites>,
    Pending | Postponed<Deferred>,
    Flags
  >;

  /** Runs a term that needs no value, such as a timer, and binds its result. */
  feed<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Name extends string,
    Value = never,
    Given = never,
    MoreReads extends string = FallbackReads<Given>,
    MoreWrites extends string = never,
    Deferred extends Undecided = Overlap<Reads, Writes, MoreReads, MoreWrites>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    name: NameGuard<Name, BindVerdict<Name, keyof Names | Flags>>,
    term: Guard<
      Term<void, Value, MoreReads, MoreWrites> | ArgumentError<Given, void, Mistake<NeedsValue>>,
      Overlap<Reads, Writes, MoreReads, MoreWrites> | ModeVerdict<Flags, MoreReads, MoreWrites>
    >,
  ): Proc<
    A,
    Names & Bind<keyof Names, Name, Value>,
    Reads | NoInfer<MoreReads>,
    Writes | NoInfer<MoreWrites>,
    Pending | Postponed<Deferred>,
    Flags
  >;
}
