// The type of a chain of steps. open-proc.ts has its run-time side.
//
// Each step is generic in all the parameters of `Proc`, and infers them from `this`. If the steps were declared
// in `Proc` itself, the compiler would instantiate each call's signature over every name so far, and checking
// a chain would take quadratic time. These type parameters recur in the steps:
// - `Deferred` is a verdict that waits for the names of generic resources (typelevel/guards.ts).
// - `Given` is the whole type of an argument, from which an error's sentence is chosen (typelevel/argument-errors.ts).
// - `From` is the bound name that a step is given, or `string` for a callback.
// - `Arity` is inferred only from a callback, and so tells one from other arguments (typelevel/names.ts).
import type { StillOpen } from "../typelevel/sentences.js";
import type { Exactly } from "../typelevel/values.js";
import type { StepsWithNoPipeline } from "./misplaced-steps.js";
import type { ResourceSteps } from "./resource-steps.js";
import type { TermSteps } from "./term-steps.js";
import type { ValueSteps } from "./value-steps.js";
import { refuseExtraArguments } from "../support/arguments.js";
import { OpenProc } from "./open-proc.js";

/**
 * A chain of steps that `.returns` has not closed yet. `Names` is what is bound so far, `Pending` holds checks
 * that wait for the names of generic resources, and `Flags` says which states still need their `.next`.
 */
export interface Proc<
  in A,
  out Names,
  in out Reads extends string = never,
  in out Writes extends string = never,
  in out Pending extends string = never,
  in out Flags extends string = never,
>
  extends ResourceSteps, ValueSteps, TermSteps, StepsWithNoPipeline {
  readonly "~unfinished": StillOpen;
  readonly "~takes": (a: A) => void;
  readonly "~names": Names;
  readonly "~reads": Exactly<Reads | Pending>;
  readonly "~writes": Exactly<Writes>;
  readonly "~flags": Exactly<Flags>;
}

/**
 * Starts a chain of steps. The incoming value, of type `A`, is bound as `arg`.
 * @example const double = proc<number>().let("twice", ({ arg }) => 2 * arg).returns("twice");
 */
export function proc<A = void>(): Proc<A, Record<"arg", A>> {
  refuseExtraArguments("proc()", arguments, 0);
  return new OpenProc() as never;
}
