// The type of a pipeline. open-proc.ts has its run-time side.
import type {
  BindVerdict,
  Guard,
  Mistake,
  Overlap,
  Postponed,
  Poisons,
  Undecided,
  Use,
  Wanted,
  WriteOf,
  WriteVerdict,
} from "../typelevel/guards.js";
import type { Excused, ArgumentError, Uninferred } from "../typelevel/argument-errors.js";
import type { Bind, Confined, IfFits } from "../typelevel/names.js";
import type { NotAnEvent, OpenPipeline, WrongArgument, WrongValue } from "../typelevel/sentences.js";
import type { Exactly } from "../typelevel/values.js";
import type { Resource } from "./resources.js";
import type { Term } from "./term.js";
import type { StepsTooEarly } from "./missteps.js";
import type { Proc } from "./proc.js";

/** A `proc` in which a pipeline is open, and carries a `Value`. End it with `.as` or `.to`. */
export interface Pipeline<
  in A,
  out Names,
  in out Reads extends string,
  in out Writes extends string,
  in out Pending extends string,
  in out Notes extends string,
  out Value,
>
  extends PipelineSteps, StepsTooEarly {
  readonly "~unfinished": OpenPipeline;
  readonly "~proc": [(a: A) => void, Names, Exactly<[Reads, Writes, Pending, Notes]>];
  readonly "~value": [Value];
}

/** `Plain` is inferred as the pipeline's type, and falls back to its constraint unless that is a boolean. */
type EventVerdict<Given, Plain> = "other" extends Plain
  ? never
  : false extends Plain
    ? [Given] extends [never]
      ? never
      : "~events" extends keyof Given
        ? NotAnEvent
        : never
    : never;

interface PipelineSteps {
  /** Runs a term on the pipeline's value. */
  pipe<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Notes extends string,
    Value,
    Plain extends boolean | "other",
    Result = never,
    Given = never,
    MoreReads extends string = Uninferred<Given>,
    MoreWrites extends string = never,
    Late extends Undecided = Overlap<Reads, Writes, MoreReads, MoreWrites>,
  >(
    this: Pipeline<A, Names, Reads, Writes, Pending, Notes, Value> & { readonly "~value": [Plain] | {} },
    term: Guard<
      | Term<NoInfer<Value>, Result, MoreReads, MoreWrites>
      | ArgumentError<Given, NoInfer<Value>, Mistake<WrongArgument>>,
      | Overlap<Reads, Writes, MoreReads, MoreWrites>
      | Confined<Notes, MoreReads, MoreWrites>
      | EventVerdict<Given, Plain>
    >,
  ): Pipeline<
    A,
    Names,
    Reads | NoInfer<MoreReads>,
    Writes | NoInfer<MoreWrites>,
    Pending | Postponed<Late>,
    Notes,
    Result
  >;

  /** Ends the pipeline, and binds its value. The name starts the snapshot keys of its terms. */
  as<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Notes extends string,
    Value,
    Name extends string,
  >(
    this: Pipeline<A, Names, Reads, Writes, Pending, Notes, Value>,
    name: Guard<Name, BindVerdict<Name, keyof Names | Notes>>,
  ): Proc<A, Names & Bind<keyof Names, Name, Value>, Reads, Writes, Pending, Notes>;

  /** Ends the pipeline, and writes its value. The resource's name starts the snapshot keys of its terms. */
  to<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Notes extends string,
    Value,
    Target extends Resource,
    Late extends Undecided = Use<"output", Target, Writes>,
  >(
    this: Pipeline<A, Names, Reads, Writes, Pending, Notes, Value>,
    resource: Guard<
      IfFits<Value, Wanted<Target>, Target | Excused<Reads>, WrongValue<Target["kind"], Target["name"]>>,
      WriteVerdict<Target, Writes, Reads> | Confined<Notes, never, WriteOf<Target>>
    >,
  ): Proc<A, Names, Reads | Poisons<Target>, Writes | WriteOf<Target>, Pending | Postponed<Late>, Notes>;
}
