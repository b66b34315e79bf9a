// The checks on a parameter that names a mode, and on the payload that goes with it.
// `Payloads` is the record from each mode's name to the type of its payload, which is `void` if it has none.
import type { Mistake, NameGuard } from "../../typelevel/guards.js";
import type { Completions } from "../../typelevel/names.js";
import type {
  LacksPayload,
  OptionsAsPayload,
  TakesNoPayload,
  UndefinedMode,
} from "../../typelevel/sentences.js";

/** What a payload may be: anything but `false` and `undefined`, with which a `.when` stays in its mode. */
export type PayloadValue = true | number | string | bigint | symbol | object | null;

/** `Then` for a mode that takes a payload. */
export type IfPayload<Payloads, Name, Then, Else> = Name extends keyof Payloads
  ? (() => Payloads[Name]) extends () => undefined | PayloadValue
    ? (() => Payloads[Name]) extends () => PayloadValue
      ? Then
      : Else
    : Else
  : Else;

/** The verdict on naming a mode. */
export type ModeExists<Name extends string, Payloads> = Name extends keyof Payloads
  ? never
  : UndefinedMode<Name>;

/** The verdict on naming a mode and giving it no payload. */
export type NeedsNoPayload<Name extends string, Payloads> =
  ModeExists<Name, Payloads> | IfPayload<Payloads, Name, LacksPayload<Name>, never>;

/** A parameter that names a mode. */
export type ModeName<Name extends string, Payloads, Verdict> =
  NameGuard<Name, Verdict> | Completions<Name, keyof Payloads>;

/** The payload of a mode. An unknown mode has its own error, so it takes anything. */
export type PayloadFor<
  Payloads,
  Name extends string,
  Sentence = LacksPayload<Name>,
> = Name extends keyof Payloads ? Payloads[Name] | Mistake<Sentence> : {} | null | undefined;

/** The sentence for a wrong payload. `Resume` is `never` unless the payload has a `resume` field. */
type PayloadSentence<Payloads, Name extends string, Resume> = IfPayload<
  Payloads,
  Name,
  LacksPayload<Name>,
  [Resume] extends [never] ? TakesNoPayload<Name> : OptionsAsPayload<Name>
>;

/** `_Sentence` is there only for the compiler to print. It comes first, since the compiler cuts long types short. */
type PayloadCallback<_Sentence, Seen, Payload> = (names: {
  readonly [Key in keyof Seen]: Seen[Key];
}) => Payload;

/** A parameter that takes a payload, or a callback that gives one. */
export type PayloadSource<
  Seen,
  Payloads,
  Name extends string,
  Resume,
  Sentence = PayloadSentence<Payloads, Name, Resume>,
> = Name extends unknown
  ? | PayloadFor<Payloads, Name, Sentence>
    | PayloadCallback<Sentence, Seen, PayloadFor<Payloads, Name, Sentence>>
    | ([Resume] extends [never] ? { readonly resume: Resume } : never)
  : never;
