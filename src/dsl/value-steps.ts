// The types of the steps of a `proc` that compute and keep values. proc.ts explains their type parameters.
import type { Mistake, NameGuard } from "../typelevel/guards.js";
import type {
  AfterNext,
  AwaitingNext,
  Bind,
  BindVerdict,
  Completions,
  HasArity,
  MissingNext,
  NameOr,
  NamesCallback,
  NeedsNext,
  NextVerdict,
  SourceOf,
  ValueIn,
} from "../typelevel/names.js";
import type { NotAFold, WrongFold, WrongValue } from "../typelevel/sentences.js";
import type { Hint, PairHint } from "../typelevel/values.js";
import type { Proc } from "./proc.js";
import type { Term } from "./term.js";

type Reducer<Sentence, Names, Value> = (
  previous: Value,
  names: { readonly [Key in keyof Names]: Names[Key] },
) => Value | Mistake<Sentence>;

/** The last parameter of `.fold`. It has one sentence for an argument that is not a function, and one for a wrong result. */
type FoldCallback<Names, Name extends string, Value, Arity> = [Arity] extends [never]
  ? Reducer<NotAFold<Name>, Names, Value> | HasArity<Arity>
  : Reducer<WrongFold<Name>, Names, Value>;

/** As `CallbackMistake`, for a function of two parameters. */
interface IncompleteFold<Sentence, Names> extends Mistake<Sentence> {
  (previous: never, names: Names): unknown;
}

/**
 * A fold whose initial value is missing binds `never`, so that later steps add no errors. `Value` is also `never`
 * while the compiler skips an inline function in the initial value, and anything must pass until then.
 */
type UntilInferred<Value, Names> = [Value] extends [never] ? {} | IncompleteFold<never, Names> : never;

/** Refuses to close a chain with a state that lacks its `.next`. It waits for the argument, so that completion works. */
type Closable<Flags, From, Arity> = [MissingNext<Flags>] extends [never]
  ? unknown
  : [string, Arity] extends [From, never]
    ? unknown
    : Mistake<MissingNext<Flags>>;

export interface ValueSteps {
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
    name: NameGuard<Name, BindVerdict<Name, keyof Names | Flags>>,
    compute: NamesCallback<Names, Value | Hint>,
  ): Proc<A, Names & Bind<keyof Names, Name, Value>, Reads, Writes, Pending, Flags>;

  /**
   * Keeps a value from tick to tick, and binds its new value. `next` gets the previous value, which is `initial`
   * on the first tick, and the names so far.
   * @example proc<boolean>().fold("presses", 0, (presses, { arg }) => presses + Number(arg)).returns("presses");
   */
  fold<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Name extends string,
    Value = never,
    Arity = never,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    name: NameGuard<Name, BindVerdict<Name, keyof Names | Flags>>,
    initial: Value | UntilInferred<Value, Names>,
    next: FoldCallback<Names, Name, Value, Arity>,
  ): Proc<A, Names & Bind<keyof Names, Name, Value>, Reads, Writes, Pending, Flags>;

  /** Always an error: `.fold` needs both an initial value and a function. */
  fold<Names, Name extends string>(
    this: { readonly "~names": Names },
    name: Name,
    missing: IncompleteFold<NotAFold<Name>, Names>,
  ): never;

  /**
   * Feeds a value back from a later step: binds what `.next` gave on the previous tick, or `initial` on the first.
   * For state that one step can update, use `.fold`.
   */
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
    name: NameGuard<Name, BindVerdict<Name, keyof Names | Flags>>,
    initial: Value,
  ): Proc<A, Names & Bind<keyof Names, Name, Value>, Reads, Writes, Pending, Flags | NeedsNext<Name>>;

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
    Arity = never,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    name: NameGuard<Name, NextVerdict<Name, Flags>> | Completions<Name, AwaitingNext<Flags>>,
    source: SourceOf<Names, From, Arity, ValueIn<Names, Name>, WrongValue<"state", Name>>,
  ): Proc<A, Names, Reads, Writes, Pending, AfterNext<Name, Flags>>;

  /** Closes the chain into a term, whose result comes from a callback or a bound name. */
  returns<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    From extends string,
    B,
    Arity = never,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    source: NameOr<NamesCallback<Names, B | PairHint>, Names, From, Arity> & Closable<Flags, From, Arity>,
  ): Term<A, string extends From ? B : ValueIn<Names, From>, Reads | Pending, Writes>;
}
