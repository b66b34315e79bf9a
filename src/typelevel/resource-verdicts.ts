// The verdicts on reading or writing a resource, and on a whole program. guards.ts explains verdicts.
import type { IntersectOf } from "ts-toolbelt/out/Union/IntersectOf.js";
import type { Clash, IsWide, Mistake, Poisoned, Undecided } from "./guards.js";
import type {
  Ambiguous,
  NeverRead,
  NeverWritten,
  NotAResource,
  ReadsOutput,
  ReadTwice,
  TwoClocks,
  Undeclared,
  Uneven,
  UnknownNames,
  WritesInput,
  WrittenTwice,
  WrongValue,
} from "./sentences.js";

/** What the checks need to know of a resource. `"~counted"` is its name if its uses are counted, or else `never`. */
interface ResourceType {
  readonly kind: string;
  readonly name: string;
  readonly "~counted": string;
  readonly "~value": unknown;
}

/**
 * If an argument is not a resource, the compiler infers the constraint `Resource` in its place. That is
 * the only resource type with every kind, so `AnyKind extends Resource["kind"]` detects this mistake.
 */
type AnyKind = "input" | "output" | "internal" | "clock";

/** `Poisoned` for an argument that is not a resource. `any` gets no error here, so it must not silence `program`. */
export type PoisonOf<Resource extends ResourceType> = AnyKind extends Resource["kind"]
  ? unknown extends Resource
    ? never
    : Poisoned
  : never;

/** What a read adds to the footprint. A refused read adds nothing, so that `program` does not report it again. */
export type ReadOf<Resource extends ResourceType> = Resource["kind"] extends "output"
  ? never
  : Poisoned extends PoisonOf<Resource>
    ? Poisoned
    : Resource["~counted"];

/** What a write adds to the footprint. */
export type WriteOf<Resource extends ResourceType> = Resource["kind"] extends "input"
  ? never
  : Poisoned extends PoisonOf<Resource>
    ? never
    : Resource["~counted"];

/** The value that a read gives. After a mistake it is `never`, which every later step accepts. */
export type ValueOf<Resource extends ResourceType> = AnyKind extends Resource["kind"]
  ? never
  : Resource["~value"];

/** What may be written. If `Resource` is a union of internals, the value must fit them all. */
export type WritableTo<Resource extends ResourceType> = Resource["kind"] extends "output"
  ? Resource["~value"]
  : FitsAll<Resource>["it"];

/** The values are wrapped so that a union inside one of them, such as `boolean`, stays whole. */
type FitsAll<Resource extends ResourceType> = IntersectOf<
  Resource extends unknown ? { it: Resource["~value"] } : never
> & { it: unknown };

/** Names the outputs of a term in the compiler's message, if the term's argument does not fit. */
export type WrongOutputValue<Writes extends string> = [Writes] extends [never]
  ? never
  : Mistake<WrongValue<"output", Writes>>;

/** The verdict on a resource that is only one member of a union, as in `coin ? io.a : io.b`. */
export type Single<Name extends string, Names, Kinds> = Name extends unknown
  ? IsWide<Name> extends true
    ? Undecided
    : [Names, Kinds] extends [Name, "input"] | [Name, "output"]
      ? never
      : Ambiguous<Name>
  : never;

/** The verdict on one more use of `Resource`, after uses of the names in `Used`. */
export type UseVerdict<Kind, Resource extends ResourceType, Used extends string> =
  Single<Resource["~counted"], Resource["name"], Resource["kind"]> | Clash<Kind, Used, Resource["~counted"]>;

type NotAResourceOnce<Reads> = Poisoned extends Reads ? never : NotAResource;

/** Lets a declaration pass for a resource once one has been reported, since one fix will mend them all. */
export type AlreadyReported<Reads> = Poisoned extends Reads ? { readonly "~declares": unknown } : never;

export type ReadVerdict<
  Resource extends ResourceType,
  Reads extends string,
> = "output" extends Resource["kind"]
  ? AnyKind extends Resource["kind"]
    ? NotAResourceOnce<Reads>
    : ReadsOutput<Resource["name"]>
  : UseVerdict<"input", Resource, Reads>;

export type WriteVerdict<Resource extends ResourceType, Writes extends string, Reads = never> = [
  Resource["kind"] & ("input" | "clock"),
] extends [never]
  ? UseVerdict<"output", Resource, Writes>
  : AnyKind extends Resource["kind"]
    ? NotAResourceOnce<Reads>
    : WritesInput<Resource["name"]>;

type SomeWide<Name extends string> = Name extends unknown
  ? IsWide<Name> extends true
    ? true
    : never
  : never;

/** A read that the program does not declare. It may be a sentence that `Postponed` left among the names. */
type ExtraRead<Name extends string> = Name extends
  ReadTwice<string> | WrittenTwice<string> | Ambiguous<string> | Uneven<string, string, string>
  ? Name
  : Undeclared<"input", Name>;

/** The verdict on the names of a program's clocks, of which there may be one. */
export type ClockVerdict<Name extends string, All = Name> = Name extends unknown
  ? [All] extends [Name]
    ? never
    : TwoClocks<Name>
  : never;

/** The verdict on a whole program. */
export type ProgramVerdict<
  Inputs extends string,
  Outputs extends string,
  Reads extends string,
  Writes extends string,
> = [SomeWide<Inputs | Outputs | Reads | Writes>] extends [never]
  ? Poisoned extends Reads
    ? never
    : | NeverRead<Exclude<Inputs, Reads>>
      | NeverWritten<Exclude<Outputs, Writes>>
      | ExtraRead<Exclude<Reads, Inputs>>
      | Undeclared<"output", Exclude<Writes, Outputs>>
  : UnknownNames;
