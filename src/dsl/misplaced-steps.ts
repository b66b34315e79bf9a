// The types of steps that are called in the wrong place: a step of a `proc` while a pipeline is open, or a step of
// a pipeline while none is. Each refuses its argument with a sentence. Its result is a guess at what was meant, in
// which every name is bound, so that the rest of the chain adds no errors.
import type { CallbackMistake } from "../typelevel/argument-errors.js";
import type { Poisoned } from "../typelevel/guards.js";
import type { NoPipeline, OpenPipeline } from "../typelevel/sentences.js";
import type { Pipeline } from "./pipeline.js";
import type { Proc } from "./proc.js";
import type { Term } from "./term.js";

/** Any other name is taken for the one that the missing `.as` would have bound to `Value`. */
type AnyName<Names, Value> = Names & Record<string, Value>;

// With `string` for its flags, any name may be a state.
type GuessedProc<Names, Value> = Proc<unknown, AnyName<Names, Value>, Poisoned, never, never, string>;
type GuessedPipeline<Names, Value, Carried> = Pipeline<
  unknown,
  AnyName<Names, Value>,
  Poisoned,
  never,
  never,
  string,
  Carried
>;

/** Refuses any argument, and infers its type as `Given`. */
type Refused<Given, Seen, Sentence> =
  CallbackMistake<Sentence, Seen> | ([Given] extends [never] ? Given : never);

/** The value that an argument would have given. The result of a callback is not inferred in a call that fails. */
type ValueFrom<Given, Otherwise = never> = Given extends
  { readonly "~gives": infer Value } | { readonly "~value": infer Value }
  ? Value
  : Given extends (...args: never) => unknown
    ? never
    : Otherwise;

type Widened<Value> = Value extends number ? number : Value extends boolean ? boolean : Value;

/** Binds a name, or the name of a resource. */
type Bound<Name, Value> = Name extends string
  ? { [Key in Name]: Value }
  : Name extends { readonly name: infer Own extends string }
    ? { [Key in Own]: Value }
    : unknown;

/** What a step would have bound, judging by its first two arguments. */
type GuessedBinding<First, Second> = [First] extends [string]
  ? Bound<First, ValueFrom<Second, Widened<Second>>>
  : Bound<[Second] extends [never] ? First : Second, ValueFrom<First>>;

interface AnyPipeline<Names, Value> {
  readonly "~proc": [unknown, Names, unknown];
  readonly "~value": [Value];
}

type MisplacedStep<Binds extends boolean> = <Names, Value, const First = never, Second = never>(
  this: AnyPipeline<Names, Value>,
  first: Refused<First, AnyName<Names, Value>, OpenPipeline>,
  second?: Refused<Second, AnyName<Names, Value>, OpenPipeline>,
  third?: ((names: AnyName<Names, Value>) => unknown) | {} | null,
) => GuessedProc<Names & (Binds extends true ? GuessedBinding<First, Second> : unknown), Value>;

/** The steps of a `proc`, on a pipeline that was not ended. */
export interface StepsInOpenPipeline
  extends
    Record<"read" | "let" | "feed" | "state", MisplacedStep<true>>,
    Record<"readAll" | "write" | "next", MisplacedStep<false>> {
  fold<Names, Value, State, const Name = never>(
    this: AnyPipeline<Names, Value>,
    name: Refused<Name, never, OpenPipeline>,
    initial: State,
    next: (previous: State, names: AnyName<Names, Value>) => unknown,
  ): GuessedProc<Names & Bound<Name, State>, Value>;

  from<Names, Value, const Source = never>(
    this: AnyPipeline<Names, Value>,
    source: Refused<Source, AnyName<Names, Value>, OpenPipeline>,
  ): GuessedPipeline<Names, Value, Source extends keyof Names ? Names[Source] : ValueFrom<Source, Value>>;

  returns<Names, Value>(
    this: AnyPipeline<Names, Value>,
    source: CallbackMistake<OpenPipeline, AnyName<Names, Value>>,
  ): Term<unknown, never, Poisoned>;
}

/** The steps of a pipeline, on a `proc` that has none open. */
export interface StepsWithNoPipeline {
  pipe<Names, Given = never>(
    this: { readonly "~names": Names },
    term: Refused<Given, never, NoPipeline>,
  ): GuessedPipeline<Names, never, ValueFrom<Given>>;
  as<Names>(
    this: { readonly "~names": Names },
    name: CallbackMistake<NoPipeline, never>,
  ): GuessedProc<Names, never>;
  to<Names>(
    this: { readonly "~names": Names },
    resource: CallbackMistake<NoPipeline, never>,
  ): GuessedProc<Names, never>;
}
