// The types of an automaton's transitions. types.ts explains the type parameters.
import type { CallbackMistake } from "../../typelevel/argument-errors.js";
import type { NamesCallback } from "../../typelevel/names.js";
import type { AfterTooEarly, NotATest } from "../../typelevel/sentences.js";
import type {
  IfPayload,
  ModeExists,
  ModeName,
  NeedsNoPayload,
  PayloadFor,
  PayloadSource,
} from "./payload-types.js";
import type { Automaton } from "./types.js";

type TransitionOptions = { readonly resume?: boolean };

type Seconds<Seen, Defined> = [Defined] extends [never]
  ? CallbackMistake<AfterTooEarly, Seen>
  : number | NamesCallback<Seen, number>;

/** `_Sentence` is there only for the compiler to print. */
type Condition<_Sentence, Seen> = (names: { readonly [Key in keyof Seen]: Seen[Key] }) => unknown;

type EventTest<Seen, Payloads, Target extends string> = IfPayload<
  Payloads,
  Target,
  NamesCallback<Seen, PayloadFor<Payloads, Target> | false | undefined>,
  NamesCallback<Seen, unknown>
>;

// `.when` is deprecated only for some tests, and only an overload can be deprecated. If two overloads both refuse
// an argument, the error is "No overload matches this call", with the sentence buried in it. But an overload that
// needs more arguments is skipped in silence. So each one that does not apply asks for too many.

type Applies = [options?: TransitionOptions];
type Skipped = [never, never, never];

/** Applies if `Result` mixes a boolean with a falsy value on which `.when` goes, as that of `user && user.admin` does. */
type IfMixed<Result> = [Extract<Result, boolean>] extends [never]
  ? Skipped
  : [Extract<Result, null | 0 | "">] extends [never]
    ? Skipped
    : unknown extends Result
      ? Skipped
      : Applies;

/** `Test` is `never` until the compiler has looked at an inline test. A target with a payload is ruled out before that. */
type IfDeprecated<Payloads, Target extends string, Test> = [NeedsNoPayload<Target, Payloads>] extends [never]
  ? [Test] extends [never]
    ? [options?: unknown]
    : Test extends (names: never) => infer Result
      ? IfMixed<Result>
      : Skipped
  : Skipped;

export interface TransitionSteps {
  /**
   * Goes to `target` when `test` is truthy. It is a transition of the mode above it, or of every mode if it comes
   * before the first.
   * @example automaton<number, "cold" | "hot">().mode("cold").if(({ arg }) => arg > 30, "hot").mode("hot").start("cold");
   */
  if<Arg, Payloads, Defined extends string, Results, Seen, Target extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    test: Condition<NotATest, Seen>,
    target: ModeName<Target, Payloads, NeedsNoPayload<Target, Payloads>>,
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  /**
   * Goes to `target` when `test` is truthy, with a payload or a callback that gives one. With `resume`, the target
   * goes on from where it was left. To resume a mode that has no payload, pass `undefined` for it.
   */
  if<Arg, Payloads, Defined extends string, Results, Seen, Target extends string, Resume = never>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    test: Condition<NotATest, Seen>,
    target: ModeName<Target, Payloads, ModeExists<Target, Payloads>>,
    payload: PayloadSource<Seen, Payloads, NoInfer<Target>, Resume>,
    options?: TransitionOptions,
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  // Editors take the first overload for a call that is unfinished or wrong, which must not be struck through.
  // So this one comes first. It applies only while the target is not written.
  /** Goes to `target` when `test` gives an event, which is any value but `false` and `undefined`. For a condition, use `.if`. */
  when<Arg, Payloads, Defined extends string, Results, Seen, Target extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    test: NamesCallback<Seen, unknown>,
    target: ModeName<Target, Payloads, ModeExists<Target, Payloads>>,
    ...options: string extends Target ? Applies : Skipped
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  /** @deprecated This test can give `null`, `0` or `""`, on which `.when` goes to the target. For a condition, use `.if`. */
  when<Arg, Payloads, Defined extends string, Results, Seen, Target extends string, Test = never>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    test: NamesCallback<Seen, unknown> | ([Test] extends [never] ? Test : never),
    target: Target,
    ...options: IfDeprecated<Payloads, Target, Test>
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  /**
   * Goes to `target` when `test` gives an event, which is any value but `false` and `undefined`. The event is the
   * target's payload. For a condition, use `.if`. With `resume`, the target goes on from where it was left.
   */
  when<Arg, Payloads, Defined extends string, Results, Seen, Target extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    test: EventTest<Seen, Payloads, NoInfer<Target>>,
    target: ModeName<Target, Payloads, ModeExists<Target, Payloads>>,
    options?: TransitionOptions,
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  /** Leaves the mode above it once the time in it reaches `seconds`. */
  after<Arg, Payloads, Defined extends string, Results, Seen, Target extends string>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    seconds: Seconds<Seen, Defined>,
    target: ModeName<Target, Payloads, NeedsNoPayload<Target, Payloads>>,
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;

  /** Leaves the mode above it once the time in it reaches `seconds`. `payload` and `resume` are as in `.if`. */
  after<Arg, Payloads, Defined extends string, Results, Seen, Target extends string, Resume = never>(
    this: Automaton<Arg, Payloads, Defined, Results, Seen>,
    seconds: Seconds<Seen, Defined>,
    target: ModeName<Target, Payloads, ModeExists<Target, Payloads>>,
    payload: PayloadSource<Seen, Payloads, NoInfer<Target>, Resume>,
    options?: TransitionOptions,
  ): Automaton<Arg, Payloads, Defined, Results, Seen>;
}
