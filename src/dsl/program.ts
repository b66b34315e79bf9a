import type { ArgumentError } from "../typelevel/argument-errors.js";
import type { Guard, Mistake, Poisoned } from "../typelevel/guards.js";
import type { MissingNext } from "../typelevel/names.js";
import type { ClockVerdict, ProgramVerdict } from "../typelevel/resource-verdicts.js";
import type { IsAProgram, NotAProgram, NotAResource, TakesValue } from "../typelevel/sentences.js";
import type { Exactly, Flat, Footprint, Phantom } from "../typelevel/values.js";
import { checkProgram } from "./check.js";
import { refuseExtraArguments, requireName, throwInvalidArgument } from "../support/arguments.js";
import { isObject } from "../support/values.js";
import type { Node } from "./node.js";
import { expand } from "./expand.js";
import { OpenProc } from "./open-proc.js";
import { type Ref, refOf, type Resource } from "./resources.js";
import { nodeOf, Unfinished } from "./term.js";

/** A checked program, from a record of inputs to a record of outputs on each tick. `Clock` names its clock. */
export interface Program<in Inputs, out Outputs, out Clock extends string = string> {
  readonly "~step": (inputs: Inputs) => Outputs;
  readonly "~clock": Clock;
}

/**
 * For parameters: a program, with a sentence for anything else. Without the condition, errors would print this
 * alias in place of the sentence.
 */
export type AProgram<Inputs, Outputs, Clock extends string = string> = [Clock] extends [unknown]
  ? Program<Inputs, Outputs, Clock> | Mistake<NotAProgram>
  : never;

export type ResourceSet<Resources> = Record<keyof Resources, Resource>;

type NameIf<Member, Shape> = Member extends Shape ? Member["name" & keyof Member] & string : never;
type Raw<Member> = Member extends { "~raw": Phantom<infer Value> } ? Value : never;
type Optional = { "~optional": true };

/** The record that `step` takes for a set of resources. */
export type InputsOf<Resources> = Flat<
  {
    -readonly [
      Key in keyof Resources as Resources[Key] extends Optional
        ? never
        : NameIf<Resources[Key], { kind: "input" | "clock" }>
    ]: Raw<Resources[Key]>;
  } & { -readonly [Key in keyof Resources as NameIf<Resources[Key], Optional>]?: Raw<Resources[Key]> }
>;

export type ClockOf<Resources> = NameIf<Resources[keyof Resources], { kind: "clock" }>;

/** The values of the resources of one kind. */
export type ValuesOf<Resources, Kind> = {
  -readonly [Key in keyof Resources as NameIf<Resources[Key], { kind: Kind }>]: Resources[Key]["~value" &
    keyof Resources[Key]];
} & {};

type CountedNames<Member, Kind> = Member extends { kind: Kind; "~counted": unknown }
  ? Member["~counted"] & string
  : never;

/** A term or an open `proc` that needs no incoming value. */
interface ProgramBody<Reads, Writes, Flags> extends Footprint<Reads, Writes> {
  readonly "~takes": (a: void) => void;
  readonly "~flags"?: Exactly<Flags>;
}

type BodyError<Given> = [Given] extends [never]
  ? ArgumentError<Given, void>
  : Given extends { readonly "~takes": infer Takes }
    ? Takes extends (a: void) => void
      ? never
      : Mistake<TakesValue>
    : ArgumentError<Given, void>;

type MemberVerdict<Member> = Member extends Resource ? never : NotAResource;

/** The paper's `Prog`. */
export class ProgramValue extends Unfinished {
  get problem() {
    return `no term, since ${"a program is not a term: wrap it in asTerm()" satisfies IsAProgram}`;
  }

  constructor(
    /** The clock is among them. */
    readonly inputs: readonly Ref[],
    readonly outputs: readonly Ref[],
    /** Each with its key in snapshots. */
    readonly internals: ReadonlyMap<Ref, string>,
    readonly body: Node,
  ) {
    super();
  }
}

export function programOf(where: string, value: unknown): ProgramValue {
  return value instanceof ProgramValue
    ? value
    : throwInvalidArgument(where, "a program, which program() makes", value);
}

/** The members of a resource set, each with its key. */
export function declaredIn(where: string, resources: unknown): Map<Ref, string> {
  if (!isObject(resources)) throwInvalidArgument(where, "a set of resources", resources);
  return new Map(
    Object.entries(resources).map(([key, resource]) => {
      requireName(where, key);
      return [refOf(`${where}, for '${key}',`, resource), key];
    }),
  );
}

export const isInput = (ref: Ref) => ref.kind === "input" || ref.kind === "clock";

/** Checks a body against the declared resources, and makes the program. */
export function assemble(declared: ReadonlyMap<Ref, string>, body: Node): never {
  const refs = [...declared.keys()];
  checkProgram(new Set(refs), body);
  const outputs = refs.filter((ref) => ref.kind === "output");
  const internals = new Map([...declared].filter(([ref]) => ref.kind === "internal"));
  return Object.freeze(new ProgramValue(refs.filter(isInput), outputs, internals, body)) as never;
}

/**
 * Checks that `body` reads each input and writes each output exactly once. The compiler checks it
 * first; the same check at run time throws a `ProgramError` with every fault.
 * @example program(io, proc().read(io.temperature).write(io.heater, ({ temperature }) => temperature < 20))
 */
export function program<
  Resources extends Record<keyof Resources, Resource | { "~declares": unknown }>,
  Reads extends string = never,
  Writes extends string = never,
  Flags = never,
  Given = never,
>(
  resources: Guard<
    Resources,
    Poisoned extends Reads
      ? never
      : MemberVerdict<Resources[keyof Resources]> | ClockVerdict<ClockOf<Resources>>
  >,
  body:
    | Guard<
        ProgramBody<Reads, Writes, Flags>,
        [Given] extends [{ readonly "~takes": unknown }]
          ? | ProgramVerdict<
                CountedNames<Resources[keyof Resources], "input">,
                CountedNames<Resources[keyof Resources], "output">,
                Reads,
                Writes
              >
            | MissingNext<Flags>
          : never
      >
    | BodyError<Given>,
): Program<InputsOf<Resources>, ValuesOf<Resources, "output">, ClockOf<Resources>> {
  refuseExtraArguments("program()", arguments, 2);
  const declared = declaredIn("program()", resources);
  return assemble(declared, body instanceof OpenProc ? expand(body).node : nodeOf("program()", body));
}
