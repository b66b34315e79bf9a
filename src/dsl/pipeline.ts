// The type of a pipeline. open-proc.ts has its run-time side, and proc.ts explains the type parameters.
import type { ArgumentError, FallbackReads } from "../typelevel/argument-errors.js";
import type {
  Guard,
  Mismatch,
  Mistake,
  NameGuard,
  Overlap,
  Postponed,
  Undecided,
} from "../typelevel/guards.js";
import type { Bind, BindVerdict, IfFits, ModeVerdict } from "../typelevel/names.js";
import type {
  AlreadyReported,
  PoisonOf,
  UseVerdict,
  WritableTo,
  WriteOf,
  WriteVerdict,
} from "../typelevel/resource-verdicts.js";
import type { NotAnEvent, OpenPipeline, WrongArgument, WrongValue } from "../typelevel/sentences.js";
import type { Exactly } from "../typelevel/values.js";
import type { StepsInOpenPipeline } from "./misplaced-steps.js";
import type { Proc } from "./proc.js";
import type { Resource } from "./resources.js";
import type { Term } from "./term.js";

/** A `proc` in which a pipeline is open, and carries a `Value`. End it with `.as` or `.to`. */
export interface Pipeline<
  in A,
  out Names,
  in out Reads extends string,
  in out Writes extends string,
  in out Pending extends string,
  in out Flags extends string,
  out Value,
>
  extends PipelineSteps, StepsInOpenPipeline {
  readonly "~unfinished": OpenPipeline;
  readonly "~proc": [(a: A) => void, Names, Exactly<[Reads, Writes, Pending, Flags]>];
  readonly "~value": [Value];
}

/**
 * The verdict on piping a boolean into a term that takes events. `Plain` is inferred as the pipeline's type. For any
 * type but a boolean, generic ones included, that fails its constraint, and so `Plain` includes "other".
 */
type EventVerdict<Given, Plain> = "other" extends Plain
  ? never
  : false extends Plain
    ? [Given] extends [never]
      ? never
      : "~events" extends keyof Given
        ? NotAnEvent
        : never
    : never;

/** Infers `Plain` from a pipeline, and accepts any pipeline. */
interface Carrying<Plain> {
  readonly "~value": [Plain] | {};
}

interface PipelineSteps {
  /** Runs a term on the pipeline's value. */
  pipe<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Value,
    Plain extends boolean | "other",
    Result = never,
    Given = never,
    MoreReads extends string = FallbackReads<Given>,
    MoreWrites extends string = never,
    Deferred extends Undecided = Overlap<Reads, Writes, MoreReads, MoreWrites>,
  >(
    this: Pipeline<A, Names, Reads, Writes, Pending, Flags, Value> & Carrying<Plain>,
    term: Guard<
      | Term<NoInfer<Value>, Result, MoreReads, MoreWrites>
      | ArgumentError<Given, NoInfer<Value>, Mistake<WrongArgument>>,
      | Overlap<Reads, Writes, MoreReads, MoreWrites>
      | ModeVerdict<Flags, MoreReads, MoreWrites>
      | EventVerdict<Given, Plain>
    >,
  ): Pipeline<
    A,
    Names,
    Reads | NoInfer<MoreReads>,
    Writes | NoInfer<MoreWrites>,
    Pending | Postponed<Deferred>,
    Flags,
    Result
  >;

  /** Ends the pipeline, and binds its value. The snapshot keys of its terms start with the name. */
  as<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Value,
    Name extends string,
  >(
    this: Pipeline<A, Names, Reads, Writes, Pending, Flags, Value>,
    name: NameGuard<Name, BindVerdict<Name, keyof Names | Flags>>,
  ): Proc<A, Names & Bind<keyof Names, Name, Value>, Reads, Writes, Pending, Flags>;

  /** Ends the pipeline, and writes its value. The snapshot keys of its terms start with the resource's name. */
  to<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Value,
    Target extends Resource,
    Deferred extends Undecided = UseVerdict<"output", Target, Writes>,
  >(
    this: Pipeline<A, Names, Reads, Writes, Pending, Flags, Value>,
    resource: Guard<
      IfFits<
        Value,
        WritableTo<Target>,
        Target | AlreadyReported<Reads>,
        Mismatch<WrongValue<Target["kind"], Target["name"]>, { given: Value; wanted: WritableTo<Target> }>
      >,
      WriteVerdict<Target, Writes, Reads> | ModeVerdict<Flags, never, WriteOf<Target>>
    >,
  ): Proc<A, Names, Reads | PoisonOf<Target>, Writes | WriteOf<Target>, Pending | Postponed<Deferred>, Flags>;
}
