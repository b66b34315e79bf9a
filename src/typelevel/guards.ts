import type { IntersectOf } from "ts-toolbelt/out/Union/IntersectOf.js";
import type {
  Ambiguous,
  BoundTwice,
  NeverRead,
  NeverWritten,
  NotAResource,
  ReadsOutput,
  ReadTwice,
  Repeated,
  TwoClocks,
  Undeclared,
  Uneven,
  UnknownBinding,
  UnknownNames,
  WritesInput,
  WrittenTwice,
  WrongValue,
} from "./sentences.js";

// A check yields `never` (sound), sentences (unsound) or `Undecided`. docs/architecture.md explains how
// the third verdict lets components be generic in their resources.

/** The verdict on a name that is `string` or a type parameter. No sentence is assignable to it. */
export type Undecided = `${number}?`;

/** True of `string`, of patterns and of `Undecided` itself. */
type IsWide<Name extends string> = {} extends Record<Name, 0> ? true : false;

/** A parameter's type: `Accepted`, unless `Verdict` holds sentences, which then are the error. */
export type Guard<Accepted, Verdict> = [Verdict] extends [never]
  ? Accepted
  : { pass: Accepted; fail: `${Verdict & string}` }[Verdict extends Undecided ? "pass" : "fail"];

/** A verdict on type parameters, kept in the footprint until they are known. `program` reports it. */
export type Postponed<Verdict> = Verdict extends Undecided
  ? never
  : Verdict extends `${infer Sentence}`
    ? Sentence
    : never;

/** Matches no value. It joins a union only to put a sentence in the compiler's message. */
export interface Mistake<Sentence> {
  readonly "~mistake": [Sentence, never];
}

/** Names the outputs of a term in the message that the compiler gives if its argument does not fit. */
export type WrongOutputValue<Writes extends string> = [Writes] extends [never]
  ? never
  : Mistake<WrongValue<"output", Writes>>;

type Twice<Kind, Name extends string> = Kind extends "input"
  ? ReadTwice<Exclude<Name, Poisoned>>
  : WrittenTwice<Name>;

type ClashWith<Kind, Used extends string, Name extends string> = Used extends unknown
  ? IsWide<Used> extends true
    ? Undecided
    : Twice<Kind, Used & Name>
  : never;

/** The names in both sets. The cost of a sound step does not depend on the size of `Used`. */
export type Clash<Kind, Used extends string, Added extends string> = Added extends unknown
  ? IsWide<Added> extends true
    ? Undecided
    : Added extends Used
      ? ClashWith<Kind, Used, Added>
      : never
  : never;

/** The verdict on running two terms in the same tick. */
export type Overlap<
  Reads extends string,
  Writes extends string,
  MoreReads extends string,
  MoreWrites extends string,
> = Clash<"input", Reads, MoreReads> | Clash<"output", Writes, MoreWrites>;

/** What the checks need to know of a resource. */
export interface ResourceType {
  readonly kind: string;
  readonly name: string;
  readonly "~counted": string;
}

/** Refuses a name that is one member of the union `Names`. */
export type Single<Name extends string, Names, Kinds> = Name extends unknown
  ? IsWide<Name> extends true
    ? Undecided
    : [Names, Kinds] extends [Name, "input"] | [Name, "output"]
      ? never
      : Ambiguous<Name>
  : never;

/** Joins what a term reads after a mistake that leaves its footprint unknown, so that it is reported once. */
export type Poisoned = "~poisoned";

/** An argument that is no resource is judged as the constraint, which has every kind. */
type Kinds = "input" | "output" | "internal" | "clock";

/** `any` gets no error where it is used, so it must not keep `program` from giving one. */
export type PoisonOf<Resource extends ResourceType> = Kinds extends Resource["kind"]
  ? unknown extends Resource
    ? never
    : Poisoned
  : never;

export type ReadOf<Resource extends ResourceType> = Resource["kind"] extends "output"
  ? never
  : Poisoned extends PoisonOf<Resource>
    ? Poisoned
    : Resource["~counted"];
export type WriteOf<Resource extends ResourceType> = Resource["kind"] extends "input"
  ? never
  : Poisoned extends PoisonOf<Resource>
    ? never
    : Resource["~counted"];

type TypedResource = ResourceType & { readonly "~value": unknown };

export type ValueOf<Resource extends TypedResource> = Kinds extends Resource["kind"]
  ? never
  : Resource["~value"];

/** What may be written: to one of several resources, only what fits them all. An output is one, or is refused. */
export type WritableTo<Resource extends TypedResource> = Resource["kind"] extends "output"
  ? Resource["~value"]
  : FitsAll<Resource>["it"];

type FitsAll<Resource extends TypedResource> = IntersectOf<
  Resource extends unknown ? { it: Resource["~value"] } : never
> & { it: unknown };

/** The verdict on one more use of `Resource`, where the names in `Used` are spent. */
export type UseVerdict<Kind, Resource extends ResourceType, Used extends string> =
  Single<Resource["~counted"], Resource["name"], Resource["kind"]> | Clash<Kind, Used, Resource["~counted"]>;

type Unnamed<Reads> = Poisoned extends Reads ? never : NotAResource;

export type ReadVerdict<
  Resource extends ResourceType,
  Reads extends string,
> = "output" extends Resource["kind"]
  ? Kinds extends Resource["kind"]
    ? Unnamed<Reads>
    : ReadsOutput<Resource["name"]>
  : UseVerdict<"input", Resource, Reads>;

export type WriteVerdict<Resource extends ResourceType, Writes extends string, Reads = never> = [
  Resource["kind"] & ("input" | "clock"),
] extends [never]
  ? UseVerdict<"output", Resource, Writes>
  : Kinds extends Resource["kind"]
    ? Unnamed<Reads>
    : WritesInput<Resource["name"]>;

/** The verdict on binding `Name` in a `proc`. */
export type BindVerdict<Name extends string, Bound, Whole = Name> = Name extends unknown
  ? IsWide<Name> extends true
    ? Undecided
    : [Whole] extends [Name]
      ? Name extends Bound
        ? Rebound<Name, Bound>
        : never
      : UnknownBinding
  : never;

type Rebound<Name extends string, Bound> = Bound extends string
  ? IsWide<Bound> extends true
    ? Undecided
    : BoundTwice<Name & Bound>
  : never;

type EachRepeated<Kind extends string, Name extends string, Owner extends string> = Name extends Poisoned
  ? never
  : Repeated<Kind, Name, Owner>;

/** The verdict on a term that `Owner` may run any number of times in a tick. */
export type RepeatVerdict<Reads extends string, Writes extends string, Owner extends string> =
  EachRepeated<"input", Reads, Owner> | EachRepeated<"output", Writes, Owner>;

/** The verdict on a branch that uses `Own`, where the branches together use `All`. */
export type Lacking<
  Kind extends string,
  All extends string,
  Own extends string,
  Branch extends string,
> = All extends unknown
  ? IsWide<All> extends true
    ? Undecided
    : All extends Own | Poisoned
      ? never
      : Uneven<Kind, All, Branch>
  : never;

/** The verdict on two branches, which are called `Own` and `Else`. */
export type Balance<
  Reads extends string,
  Writes extends string,
  ElseReads extends string,
  ElseWrites extends string,
  Own extends string,
  Else extends string,
> =
  | Lacking<"input", ElseReads, Reads, Own>
  | Lacking<"output", ElseWrites, Writes, Own>
  | Lacking<"input", Reads, ElseReads, Else>
  | Lacking<"output", Writes, ElseWrites, Else>;

type Wide<Name extends string> = Name extends unknown ? (IsWide<Name> extends true ? true : never) : never;

/** Sentences that `Postponed` left in a footprint. */
type Reported<Name extends string> = Name extends
  ReadTwice<string> | WrittenTwice<string> | Ambiguous<string> | Uneven<string, string, string>
  ? Name
  : Undeclared<"input", Name>;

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
> = [Wide<Inputs | Outputs | Reads | Writes>] extends [never]
  ? Poisoned extends Reads
    ? never
    : | NeverRead<Exclude<Inputs, Reads>>
      | NeverWritten<Exclude<Outputs, Writes>>
      | Reported<Exclude<Reads, Inputs>>
      | Undeclared<"output", Exclude<Writes, Outputs>>
  : UnknownNames;
