// Steps that cannot come where they are. Each gives its sentence, and then guesses what was meant, so
// that the rest of the chain adds no errors.
import type { Poisoned } from "../typelevel/guards.js";
import type { CallbackMistake } from "../typelevel/argument-errors.js";
import type { NoPipeline, OpenPipeline } from "../typelevel/sentences.js";
import type { Term } from "./term.js";
import type { Pipeline } from "./pipeline.js";
import type { Proc } from "./proc.js";

/** Any name is taken for the one that `.as` should have bound. With `string` for its notes, any may be a state. */
type Guess<Names, Forgotten> = Proc<
  unknown,
  Names & Record<string, Forgotten>,
  Poisoned,
  never,
  never,
  string
>;

type Carrying<Names, Forgotten, Value> = Pipeline<
  unknown,
  Names & Record<string, Forgotten>,
  Poisoned,
  never,
  never,
  string,
  Value
>;

/** Refuses any argument, and infers it as `Given`. */
type Refused<Given, Seen, Sentence> =
  CallbackMistake<Sentence, Seen> | ([Given] extends [never] ? Given : never);

type Argument<Seen> = ((names: Seen) => unknown) | {} | null | undefined;

/** What an argument would have given. The result of a callback is lost with the failed call. */
type ValueFrom<Given, Otherwise = never> = Given extends
  { readonly "~gives": infer Value } | { readonly "~value": infer Value }
  ? Value
  : Given extends (...args: never) => unknown
    ? never
    : Otherwise;

type Bound<Name, Value> = Name extends string
  ? { [Key in Name]: Value }
  : Name extends { readonly name: infer Own extends string }
    ? { [Key in Own]: Value }
    : unknown;

interface Open<Names, Value> {
  readonly "~proc": [unknown, Names, unknown];
  readonly "~value": [Value];
}

/** The steps of a `proc` on a pipeline that was not ended. */
type MisplacedStep<Binds extends boolean> = <Names, Value, const First = never, Second = never>(
  this: Open<Names, Value>,
  first: Refused<First, Names & Record<string, Value>, OpenPipeline>,
  second?: Refused<Second, Names & Record<string, Value>, OpenPipeline>,
  third?: Argument<Names & Record<string, Value>>,
) => Guess<Names & (Binds extends true ? Binding<First, Second> : unknown), Value>;

type Binding<First, Second> = [First] extends [string]
  ? Bound<
      First,
      ValueFrom<Second, Second extends number ? number : Second extends boolean ? boolean : Second>
    >
  : Bound<[Second] extends [never] ? First : Second, ValueFrom<First>>;

export interface StepsInOpenPipeline
  extends
    Record<"read" | "let" | "fold" | "feed" | "state", MisplacedStep<true>>,
    Record<"readAll" | "write" | "next", MisplacedStep<false>> {
  from<Names, Value, const Source = never>(
    this: Open<Names, Value>,
    source: Refused<Source, Names & Record<string, Value>, OpenPipeline>,
  ): Carrying<Names, Value, Source extends keyof Names ? Names[Source] : ValueFrom<Source, Value>>;

  returns<Names, Value>(
    this: Open<Names, Value>,
    source: CallbackMistake<OpenPipeline, Names & Record<string, Value>>,
  ): Term<unknown, never, Poisoned>;
}

/** The steps of a pipeline on a `proc` that has none open. */
export interface StepsWithNoPipeline {
  pipe<Names, Given = never>(
    this: { readonly "~names": Names },
    term: Refused<Given, never, NoPipeline>,
  ): Carrying<Names, never, ValueFrom<Given>>;
  as<Names>(
    this: { readonly "~names": Names },
    name: CallbackMistake<NoPipeline, never>,
  ): Guess<Names, never>;
  to<Names>(
    this: { readonly "~names": Names },
    resource: CallbackMistake<NoPipeline, never>,
  ): Guess<Names, never>;
}
