// The types of the steps of a `proc` that read and write resources. proc.ts explains their type parameters.
import type { Clash, Guard, NameGuard, Poisoned, Postponed, Undecided } from "../typelevel/guards.js";
import type { Bind, BindVerdict, ModeVerdict, SourceOf } from "../typelevel/names.js";
import type {
  AlreadyReported,
  PoisonOf,
  ReadOf,
  ReadVerdict,
  UseVerdict,
  ValueOf,
  WritableTo,
  WriteOf,
  WriteVerdict,
} from "../typelevel/resource-verdicts.js";
import type { NotASet, WrongValue } from "../typelevel/sentences.js";
import type { Proc } from "./proc.js";
import type { Resource } from "./resources.js";

/** After an argument that is not a resource, any name counts as bound, so that later steps add no errors. */
type GuessedNames<Source extends Resource> =
  Poisoned extends PoisonOf<Source> ? Record<string, never> : unknown;

type Members<Resources> = Resources[keyof Resources];

/**
 * `Then` for a set of resources. For a record of anything else, the compiler infers the constraint in its place,
 * whose members are `Resource` itself. `any` gets no error here, so it counts as a set, which `program` refuses.
 */
type IfSet<Resources, Then, Else> = [keyof Resources] extends [never]
  ? {} extends Resources
    ? Then
    : Else
  : Resource extends Members<Resources>
    ? unknown extends Members<Resources>
      ? Then
      : Else
    : Then;

type InputsIn<Resources> = Extract<Members<Resources>, Resource & { readonly kind: "input" }>;

/** The verdict that `.read` would give. A second read of an input is not also reported as a name bound twice. */
type ReadStepVerdict<Source extends Resource, Reads extends string, Bound, Flags> = [
  ReadVerdict<Source, Reads>,
] extends [never]
  ? BindVerdict<Source["name"], Bound | Flags> | ModeVerdict<Flags, ReadOf<Source>, never>
  : ReadVerdict<Source, Reads>;

type ReadAllVerdict<Resources, Reads extends string, Bound, Flags> = Members<{
  [Key in keyof Resources]: "input" extends (Resources[Key] & Resource)["kind"]
    ? ReadStepVerdict<Resources[Key] & Resource, Reads, Bound, Flags>
    : never;
}>;

type ByName<Sources extends Resource> = { [Source in Sources as Source["name"]]: Source["~value"] };

/**
 * What `.readAll` adds to the names. `ByName` itself would do, but the compiler evaluates an `as` clause again for
 * each `keyof`, which would make every later step cost as much as the whole set.
 */
type BindAll<Bound, Sources extends Resource, Values extends Record<string, unknown> = ByName<Sources>> = {
  [Name in Exclude<Sources["name"], Bound>]: Values[Name];
} & {};

export interface ResourceSteps {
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
    resource: Guard<Source | AlreadyReported<Reads>, ReadStepVerdict<Source, Reads, keyof Names, Flags>>,
  ): Proc<
    A,
    Names & Bind<keyof Names, Source["name"], ValueOf<Source>> & GuessedNames<Source>,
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
    name: NameGuard<Name, BindVerdict<Name, keyof Names | Flags>>,
  ): Proc<
    A,
    Names & Bind<keyof Names, Name, ValueOf<Source>>,
    Reads | ReadOf<Source>,
    Writes,
    Pending | Postponed<Deferred>,
    Flags
  >;

  /**
   * Reads each input of a set, and binds it under the input's name. Clocks, outputs and internals are skipped.
   * @example proc().readAll(io).write(io.heater, ({ temperature }) => temperature < 20);
   */
  readAll<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Flags extends string,
    Resources extends Record<keyof Resources, Resource> | null | undefined,
    Deferred extends Undecided = Clash<"input", Reads, InputsIn<Resources>["~counted"]>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    resources: Guard<
      Resources,
      IfSet<Resources, ReadAllVerdict<Resources, Reads, keyof Names, Flags>, NotASet>
    >,
  ): Proc<
    A,
    Names & IfSet<Resources, BindAll<keyof Names, InputsIn<Resources>>, Record<string, never>>,
    Reads | IfSet<Resources, InputsIn<Resources>["~counted"], Poisoned>,
    Writes,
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
    Arity = never,
    Deferred extends Undecided = UseVerdict<"output", Target, Writes>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending, Flags>,
    resource: Guard<
      Target | AlreadyReported<Reads>,
      WriteVerdict<Target, Writes, Reads> | ModeVerdict<Flags, never, WriteOf<Target>>
    >,
    source: SourceOf<Names, From, Arity, WritableTo<Target>, WrongValue<Target["kind"], Target["name"]>>,
  ): Proc<A, Names, Reads | PoisonOf<Target>, Writes | WriteOf<Target>, Pending | Postponed<Deferred>, Flags>;
}
