// The type of the named notation. open-proc.ts has its run-time side.
import type {
  BindVerdict,
  Clash,
  Guard,
  Mistake,
  Overlap,
  Postponed,
  ReadOf,
  ReadVerdict,
  PoisonOf,
  Poisoned,
  Undecided,
  UseVerdict,
  ValueOf,
  WritableTo,
  WriteOf,
  WriteVerdict,
} from "../typelevel/guards.js";
import type { AlreadyReported, ArgumentError, FallbackReads } from "../typelevel/argument-errors.js";
import type {
  AfterNext,
  Bind,
  ModeVerdict,
  NameOr,
  NextVerdict,
  MissingNext,
  NamesCallback,
  ValueIn,
} from "../typelevel/names.js";
import type {
  NeedsValue,
  OpenProc as StillOpen,
  WrongSelection,
  WrongValue,
} from "../typelevel/sentences.js";
import type { Exactly, Hint, ListHint, PairHint, Through } from "../typelevel/values.js";
import type { Resource } from "./resources.js";
import type { Term } from "./term.js";
import type { StepsWithNoPipeline } from "./misplaced-steps.js";
import { OpenProc } from "./open-proc.js";
import type { Pipeline } from "./pipeline.js";

/**
 * `Callback`, once `Known` is inferred. The compiler fills in a conditional type before it looks at the
 * argument, so the callback's literals and tuples are read against the type that they must have.
 */
type After<Known, Callback> = [Known] extends [never] ? Callback : Callback;

/**
 * The named notation, still open. `Names` is what is bound so far, `Pending` holds checks that wait
 * for the names of generic resources, and `Flags` keeps track of `.state`.
 */
export interface Proc<
  in A,
  out Names,
  in out Reads extends string = never,
  in out Writes extends string = never,
  in out Pending extends string = never,
  in out Flags extends string = never,
>
  extends Steps, StepsWithNoPipeline {
  readonly "~unfinished": StillOpen;
  readonly "~takes": (a: A) => void;
  readonly "~names": Names;
  readonly "~reads": Exactly<Reads | Pending>;
  readonly "~writes": Exactly<Writes>;
  readonly "~flags": Exactly<Flags>;
}

/** `Then`, if `.from` was given a resource, or a declaration in its place. */
type IfResource<Given, Then, Else = never> = [Given] extends [never]
  ? Else
  : Given extends { readonly "~counted": unknown } | { readonly "~declares": unknown }
    ? Then
    : Else;

/** What a resource that is not one may have been meant to bind. */
type Guessed<Source extends Resource> = Poisoned extends PoisonOf<Source> ? Record<string, never> : unknown;

type InputsIn<Resources> = Extract<Resources[keyof Resources], Resource & { readonly kind: "input" }>;

type EachRead<Source extends Resource, Reads extends string, Bound, Flags> = Source extends unknown
  ? [ReadVerdict<Source, Reads>] extends [never]
    ? BindVerdict<Source["name"], Bound> | ModeVerdict<Flags, ReadOf<Source>, never>
    : ReadVerdict<Source, Reads>
  : never;

// The steps infer the proc's parameters from `this`. As members of the generic interface, each call
// would instantiate its signature over every name so far, and a chain would cost quadratic time.
interface Steps {
  /** Binds the value of a resource under the resource's name. */
  read<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Source extends Resource,
    Deferred extends Undecided = UseVerdict<"input", Source, Reads>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    resource: Guard<
      Source | AlreadyReported<Reads>,
      [ReadVerdict<Source, Reads>] extends [never]
        ? BindVerdict<Source["name"], keyof Names | Flags> | ModeVerdict<Flags, ReadOf<Source>, never>
        : ReadVerdict<Source, Reads>
    >,
  ): Proc<
    A,
    Names & Bind<keyof Names, Source["name"], ValueOf<Source>> & Guessed<Source>,
    Reads | ReadOf<Source>,
    Writes,
    Pending | Postponed<Deferred>,
    Flags
  >;

  /** Binds the value of a resource under `name`. */
  read<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Source extends Resource,
    Name extends string,
    Deferred extends Undecided = UseVerdict<"input", Source, Reads>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    resource: Guard<
      Source | AlreadyReported<Reads>,
      ReadVerdict<Source, Reads> | ModeVerdict<Flags, ReadOf<Source>, never>
    >,
    name: Guard<Name, BindVerdict<Name, keyof Names | Flags>>,
  ): Proc<
    A,
    Names & Bind<keyof Names, Name, ValueOf<Source>>,
    Reads | ReadOf<Source>,
    Writes,
    Pending | Postponed<Deferred>,
    Flags
  >;

  /** Reads each input of a set, and binds it under the input's name. Clocks, outputs and internals are skipped. */
  readAll<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Resources extends Record<keyof Resources, Resource>,
    Deferred extends Undecided = Clash<"input", Reads, InputsIn<Resources>["~counted"]>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    resources: Guard<Resources, EachRead<InputsIn<Resources>, Reads, keyof Names | Flags, Flags>>,
  ): Proc<
    A,
    Names & { [Source in InputsIn<Resources> as Exclude<Source["name"], keyof Names>]: Source["~value"] },
    Reads | InputsIn<Resources>["~counted"],
    Writes,
    Pending | Postponed<Deferred>,
    Flags
  >;

  /** Keeps private state, and binds its new value: what `next` makes of the previous one, or of `initial`. */
  fold<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Name extends string,
    Value,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    name: Guard<Name, BindVerdict<Name, keyof Names | Flags>>,
    initial: Value,
    next: (previous: Value, names: { readonly [Key in keyof Names]: Names[Key] }) => Value | Hint,
  ): Proc<A, Names & Bind<keyof Names, Name, Value>, Reads, Writes, Pending, Flags>;

  /** Binds a computed value. */
  let<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Name extends string,
    Value,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    name: Guard<Name, BindVerdict<Name, keyof Names | Flags>>,
    compute: NamesCallback<Names, Value | Hint>,
  ): Proc<A, Names & Bind<keyof Names, Name, Value>, Reads, Writes, Pending, Flags>;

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
    Deferred extends Undecided = UseVerdict<"input", Source, Reads>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    source:
      | NameOr<NamesCallback<Names, Value | Hint | ListHint> & IfResource<Given, never, unknown>, Names, Name>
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
    MoreReads extends string = FallbackReads<Given>,
    MoreWrites extends string = never,
    Deferred extends Undecided = Overlap<Reads, Writes, MoreReads, MoreWrites>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    name: Guard<Name, BindVerdict<Name, keyof Names | Flags>>,
    term:
      | Guard<
          Term<Selected, Value, MoreReads, MoreWrites> | Through<true, Passes>,
          Overlap<Reads, Writes, MoreReads, MoreWrites> | ModeVerdict<Flags, MoreReads, MoreWrites>
        >
      | ArgumentError<Given>,
    select: NameOr<
      After<Name, NamesCallback<Names, NoInfer<Selected>>>,
      Names,
      From,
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
    name: Guard<Name, BindVerdict<Name, keyof Names | Flags>>,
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

  /** Writes a resource, from a callback or a bound name. */
  write<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Target extends Resource,
    From extends string,
    Deferred extends Undecided = UseVerdict<"output", Target, Writes>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    resource: Guard<
      Target | AlreadyReported<Reads>,
      WriteVerdict<Target, Writes, Reads> | ModeVerdict<Flags, never, WriteOf<Target>>
    >,
    source: Writer<Names, From, WritableTo<Target>, WrongValue<Target["kind"], Target["name"]>>,
  ): Proc<A, Names, Reads | PoisonOf<Target>, Writes | WriteOf<Target>, Pending | Postponed<Deferred>, Flags>;

  /** Binds what `.next` gave on the previous tick, or `initial` on the first. Each use of the term has its own. */
  state<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Name extends string,
    Value,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    name: Guard<Name, BindVerdict<Name, keyof Names | Flags>>,
    initial: Value,
  ): Proc<
    A,
    Names & Bind<keyof Names, Name, Value>,
    Reads,
    Writes,
    Pending,
    Flags | `~state ${Name}` | `~owed ${Name}`
  >;

  /** Gives a state its value for the next tick, from a callback or a bound name. Each state needs exactly one. */
  next<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Name extends string,
    From extends string,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    name: Guard<Name, NextVerdict<Name, Flags>>,
    source: Writer<Names, From, ValueIn<Names, Name>, WrongValue<"state", Name>>,
  ): Proc<A, Names, Reads, Writes, Pending, AfterNext<Name, Flags>>;

  /** Closes the notation into a term, whose result comes from a callback or a bound name. */
  returns<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    From extends string,
    B,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    source: NameOr<NamesCallback<Names, B | PairHint>, Names, From> &
      ([MissingNext<Flags>] extends [never] ? unknown : Mistake<MissingNext<Flags>>),
  ): Term<A, string extends From ? B : ValueIn<Names, From>, Reads | Pending, Writes>;
}

/** A callback or a bound name that gives a `Value`. */
type Writer<Names, From extends string, Value, Unfit> = string extends From
  ? NamesCallback<Names, Value | Mistake<Unfit>>
  : NameOr<never, Names, From, Value, Unfit>;

/**
 * Opens the named notation. The incoming value, of type `A`, is bound as `arg`.
 * @example const double = proc<number>().let("twice", ({ arg }) => 2 * arg).returns("twice");
 */
export function proc<A = void>(): Proc<A, { arg: A }> {
  return new OpenProc() as never;
}
