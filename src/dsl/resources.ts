import type { Mistake } from "../typelevel/guards.js";
import type { UncalledDeclaration } from "../typelevel/sentences.js";
import type { Exactly, Schema, Phantom } from "../typelevel/values.js";
import { type Fault } from "../support/errors.js";
import {
  refuseExtraArguments,
  throwInvalidArgument,
  throwUsageError,
  requireName,
} from "../support/arguments.js";
import { Branded } from "../support/brand.js";
import { isObject } from "../support/values.js";
import { noClock } from "./faults.js";
import type { Codec } from "./codec.js";
import type { Timing } from "./timing.js";

// Members that start with "~" exist only in types. They are strings, and not symbols, so that users' declaration
// files can name them. "~counted" is the name of a resource that must be used exactly once. "~exact" keeps its
// name and value from being widened by assignment.

/** A value that comes in on each tick. `Raw` is what `step` takes for it, before any schema. */
export interface Input<in out Name extends string, out Value, Raw = Value> {
  readonly kind: "input";
  readonly name: Name;
  readonly "~counted": Name;
  readonly "~exact": Exactly<Name>;
  readonly "~value": Value;
  /** A phantom, so that a component that reads numbers also takes an input whose schema parses them from text. */
  readonly "~raw": Phantom<Raw>;
}

/** An input that `step` may leave out, in which case it reads as `undefined`. */
export interface EventInput<in out Name extends string, out Payload, Raw = Payload> extends Input<
  Name,
  Payload | undefined,
  Raw | undefined
> {
  readonly "~optional": true;
}

/** A value that goes out on each tick. */
export interface Output<in out Name extends string, in out Value> {
  readonly kind: "output";
  readonly name: Name;
  readonly "~counted": Name;
  readonly "~exact": Exactly<Name | [Value]>;
  readonly "~value": Value;
}

/** State shared by all who hold it, read and written any number of times. */
export interface Internal<out Name extends string, in out Value> {
  readonly kind: "internal";
  readonly name: Name;
  readonly initial: Value;
  readonly "~counted": never;
  readonly "~exact": Exactly<Value>;
  readonly "~value": Value;
}

/** The seconds since the previous tick. */
export interface Clock<out Name extends string> {
  readonly kind: "clock";
  readonly name: Name;
  readonly "~counted": never;
  readonly "~value": number;
  readonly "~raw": Phantom<number>;
}

/** A resource whose use is checked at run time only. */
export interface Unchecked<Checked extends Resource> {
  readonly kind: Checked["kind"];
  readonly name: Checked["name"];
  readonly "~counted": never;
  readonly "~value": Checked["~value"];
  readonly "~raw": Checked extends { "~raw": infer Raw } ? Raw : never;
  readonly "~optional": Checked extends { "~optional": true } ? true : false;
}

/** Any resource. */
export interface Resource {
  readonly kind: "input" | "output" | "internal" | "clock";
  readonly name: string;
  readonly "~counted": string;
  readonly "~value": unknown;
}

/** A resource that has no name yet: pass it to `resources`. */
export interface Declaration<Kind extends string, Value, Raw = Value> {
  readonly "~declares": [Kind, Value, Raw];
}

type WithName<Name extends string, Declared> =
  Declared extends Declaration<infer Kind, infer Value, infer Raw>
    ? {
        input: Input<Name, Value, Raw>;
        event: EventInput<Name, Value, Raw>;
        output: Output<Name, Value>;
        internal: Internal<Name, Value>;
        clock: Clock<Name>;
      }[Kind & ("input" | "event" | "output" | "internal" | "clock")]
    : Declared;

/** A function that was not called is reported by `Called`. Its result stands in for it, so that no errors follow. */
type AsIfCalled<Declared> = Declared extends () => infer Result ? Result : Declared;

type IsUncalled<Member> = Member extends Declarer ? true : never;
type Declarer = (...args: never) => { "~declares": unknown };

/** Refuses a function that was not called. The error is on the line of its key. */
type Called<Declared> = [IsUncalled<Declared[keyof Declared]>] extends [never]
  ? Declared
  : {
      readonly [key: string]: { "~declares": unknown } | Resource | Mistake<UncalledDeclaration>;
    };

interface RefDetails {
  readonly kind: Resource["kind"];
  readonly initial?: unknown;
  readonly schema?: Schema | undefined;
  readonly optional?: boolean;
  /** Marks a placeholder for the program's clock. It is the fault to report if the program has none. */
  readonly standIn?: Fault;
  readonly codec?: Codec | undefined;
  readonly timing?: Timing | undefined;
}

/** A resource at run time: the paper's `Ref`, with the object's identity for its number. */
export interface Ref extends RefDetails {
  readonly name: string;
}

class Reference extends Branded {
  constructor(name: string, details: RefDetails) {
    super();
    Object.freeze(Object.assign(this, details, { name }));
  }
}

class DeclarationValue extends Branded {
  constructor(readonly details: RefDetails) {
    super();
  }
}

export const makeRef = (name: string, details: RefDetails) => new Reference(name, details) as unknown as Ref;

export function refOf(where: string, resource: unknown): Ref {
  if (resource instanceof Reference) return resource as unknown as Ref;
  if (resource instanceof DeclarationValue)
    throwUsageError(`${where} got a resource with no name: pass it to resources() first`);
  return throwInvalidArgument(where, "a resource", resource);
}

/** The members of a set of resources, for `.readAll`. One that is under two keys is given once. */
export function membersOf(resources: unknown): Set<Ref> {
  const refuse = (got: unknown) =>
    throwInvalidArgument(".readAll()", "a set of resources, as resources() returns it", got);
  if (!isObject(resources) || Symbol.iterator in resources || resources instanceof Branded)
    return refuse(resources);
  return new Set(
    Object.values(resources).map((each) =>
      each instanceof Reference ? (each as unknown as Ref) : refuse(each),
    ),
  );
}

/** Stands for the clock of whichever program a timed term ends up in. `user` names that term in errors. */
export const anyClock = (user: string) => makeRef(user, { kind: "clock", standIn: noClock(user) });

function declareInput(where: string, schema: Schema | undefined, optional: boolean): never {
  if (
    schema !== undefined &&
    typeof (schema as Partial<Schema> | null)?.["~standard"]?.validate !== "function"
  )
    throwInvalidArgument(where, "a Standard Schema validator or no argument", schema);
  return new DeclarationValue({ kind: "input", schema, optional }) as never;
}

/**
 * Declares an input, which a program reads exactly once a tick. A Standard Schema validator
 * gives the type, and checks each value before the tick begins.
 * @example resources({ temperature: input<number>(), target: input(z.number().max(30)) })
 */
export function input<Value>(): Declaration<"input", Value>;
export function input<Raw, Value>(schema: Schema<Raw, Value>): Declaration<"input", Value, Raw>;
export function input(schema?: Schema) {
  refuseExtraArguments("input()", arguments, 1);
  return declareInput("input()", schema, false);
}

/**
 * Declares an input that `step` may leave out. A schema checks only the payloads that are present.
 * @example resources({ press: eventInput(), key: eventInput<string>() })
 */
export function eventInput<Payload = true>(): Declaration<"event", Payload>;
export function eventInput<Raw, Payload>(schema: Schema<Raw, Payload>): Declaration<"event", Payload, Raw>;
export function eventInput(schema?: Schema) {
  refuseExtraArguments("eventInput()", arguments, 1);
  return declareInput("eventInput()", schema, true);
}

/**
 * Declares an output, which a program writes exactly once a tick.
 * @example resources({ heater: output<boolean>() })
 */
export function output<Value>(): Declaration<"output", Value> {
  refuseExtraArguments("output()", arguments, 0);
  return new DeclarationValue({ kind: "output" }) as never;
}

/** Declares shared state. A read sees the latest write, this tick's included. */
export function internal<Value>(initial: Value): Declaration<"internal", Value> {
  refuseExtraArguments("internal()", arguments, 1);
  return new DeclarationValue({ kind: "internal", initial }) as never;
}

/**
 * Declares the seconds since the previous tick: an input to `step` that every timed term shares.
 * @example resources({ dt: clock() })
 */
export function clock(): Declaration<"clock", number> {
  refuseExtraArguments("clock()", arguments, 0);
  return new DeclarationValue({ kind: "clock" }) as never;
}

/**
 * Names resources after their keys. Sets combine by spreading.
 * @example const io = resources({ temperature: input<number>(), heater: output<boolean>() });
 */
export function resources<
  Declared extends Record<keyof Declared, { "~declares": unknown } | Resource | Declarer>,
>(
  declared: Called<Declared>,
): { readonly [Key in keyof Declared]: WithName<`${Key & (string | number)}`, AsIfCalled<Declared[Key]>> } {
  refuseExtraArguments("resources()", arguments, 1);
  if (!isObject(declared) || Array.isArray(declared))
    throwInvalidArgument("resources()", "a record", declared);
  // A literal `{ __proto__: input() }` has no such key: the declaration became its prototype.
  if (declared instanceof DeclarationValue && !Object.hasOwn(declared, "details"))
    requireName("resources()", "__proto__");
  const named = Reflect.ownKeys(declared as object).map((key) => {
    requireName("resources()", key);
    const name = key as string;
    const value: unknown = Reflect.get(declared as object, name);
    if (value instanceof DeclarationValue) return [name, makeRef(name, value.details)];
    if (value instanceof Reference) return [name, value];
    return throwInvalidArgument(`resource '${name}'`, "input(), output() or another declaration", value);
  });
  return Object.freeze(Object.fromEntries(named)) as never;
}

/**
 * Leaves the use of these resources to the run-time check of `program`, for programs that are
 * assembled at run time. Their values keep their types.
 * @example const io = unchecked(resources(Object.fromEntries(names.map((n) => [n, input<number>()]))));
 */
export function unchecked<Resources extends Record<keyof Resources, Resource>>(
  resources: Resources,
): { readonly [Key in keyof Resources]: Unchecked<Resources[Key]> } {
  refuseExtraArguments("unchecked()", arguments, 1);
  return resources as never;
}
