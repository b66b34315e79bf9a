// The public types of `durable`.
import type { Snapshot } from "../runtime/snapshot.js";
import type { Mistake } from "../typelevel/guards.js";
import type { NoInitial, NoOutput, NoSink, NoSuchInput, SentClock, WrongInput } from "./sentences.js";
import type { Store } from "./store.js";

/** What a sink is told beside the value. */
export interface Delivery {
  readonly key: string;
  /** Unique to this output. A repeated delivery has the same one. */
  readonly id: string;
  /** The time of the tick, as `Date.now()` counts. For a missed deadline, it is that of the deadline. */
  readonly at: number;
}

/** The name of the clock, if the program's type still has it. */
type ClockName<Clock> = string extends Clock ? never : Clock;

/** The inputs that are neither events nor the clock. */
type PlainName<Inputs, Clock> = Exclude<
  { [Name in keyof Inputs]-?: {} extends Pick<Inputs, Name> ? never : Name }[keyof Inputs],
  ClockName<Clock>
>;

type Sink<Value> = (value: Exclude<Value, undefined>, delivery: Delivery) => unknown;

/** What `durable` takes beside the program. */
export interface DurableOptions<Inputs, Outputs, Clock extends string = string> {
  /** Names these instances in the store. A folder that was made under another name is refused. */
  readonly name: string;
  readonly store: Store;
  /** For each output, a function that is called with each value other than `undefined`, or `null` to go without. */
  readonly sinks: { readonly [Name in keyof Outputs]: Sink<Outputs[Name]> | null };
  /** The first value of each plain input. It is required if the program has any. */
  readonly initial?: { readonly [Name in PlainName<Inputs, Clock>]: Inputs[Name] } | undefined;
  /** Asked after every tick. If it is true, the instance is freed, and its outputs are still delivered. */
  readonly retire?: ((outputs: Outputs) => boolean | undefined) | undefined;
  /** Adapts a stored instance that does not fit the program. */
  readonly migrate?: ((snapshot: Snapshot) => Snapshot) | undefined;
  /** Hears of failed sinks and stuck keys. By default they are logged with `console.error`. */
  readonly onError?: ((error: unknown, context: { readonly key: string }) => unknown) | undefined;
}

type Sentences<Verdict> = [Verdict] extends [never] ? unknown : Mistake<Verdict>;

/** Names that the compiler does not know one by one are left to the check at run time. */
type Known<Names> = string extends Names ? never : Names & string;

type MissingSinks<Names extends string> = Names extends unknown ? NoSink<Names> : never;
type ExtraSinks<Names extends string> = Names extends unknown ? NoOutput<Names> : never;
type MissingInitials<Names extends string> = Names extends unknown ? NoInitial<Names> : never;

/** What is wrong with options whose `sinks` and `initial` have these names. */
export type OptionsVerdict<Inputs, Outputs, Clock, SinkNames, InitialNames> =
  | MissingSinks<Exclude<Known<keyof Outputs>, SinkNames>>
  | ExtraSinks<Exclude<Known<SinkNames>, keyof Outputs>>
  | MissingInitials<Exclude<Known<PlainName<Inputs, Clock>>, InitialNames>>;

/** The options, with the names in `sinks` and `initial` inferred, so that a mistake in them gets a sentence. */
export type CheckedOptions<
  Inputs,
  Outputs,
  Clock extends string,
  SinkNames extends PropertyKey,
  InitialNames extends PropertyKey,
> = NoInfer<Sentences<OptionsVerdict<Inputs, Outputs, Clock, SinkNames, InitialNames>>> &
  NoInfer<DurableOptions<Inputs, Outputs, Clock>> & {
    readonly sinks: { readonly [Name in SinkNames]?: unknown };
    readonly initial?: { readonly [Name in InitialNames]?: unknown } | undefined;
  };

/** The inputs of a send that has the names of `Given`. */
type Sent<Inputs, Clock, Given> = {
  readonly [Name in keyof Given]: Name extends ClockName<Clock>
    ? Mistake<SentClock<Name & string>>
    : Name extends keyof Inputs
      ? Inputs[Name] | Mistake<WrongInput<Name & string>>
      : Mistake<NoSuchInput<Name & string>>;
};

/** The instances of a program, one for each key. Its functions may be passed around on their own. */
export interface Durable<Inputs, Outputs, Clock extends string = string> {
  /**
   * Runs one tick of the key's instance, and resolves with its outputs once all is stored. Plain inputs that are
   * left out keep their last value. An `id` counts once for its key, for 24 hours: a repeat gets the first outputs.
   */
  readonly send: <Given = Partial<Omit<Inputs, ClockName<Clock>>>>(
    key: string,
    inputs: Sent<Inputs, Clock, Given> & {
      readonly [Name in Exclude<keyof Inputs, ClockName<Clock>>]?: unknown;
    },
    options?: { readonly id?: string | undefined },
  ) => Promise<Outputs>;
  /** The state of the key's instance, or `undefined` if it has none. */
  readonly snapshot: (key: string) => Promise<Snapshot | undefined>;
  /** Forgets the key's instance and its timers. Outputs that are already stored are still delivered. */
  readonly remove: (key: string) => Promise<void>;
  /** Finishes the calls that have been made, gives the sinks two seconds to finish, and releases the store. */
  readonly close: () => Promise<void>;
}
