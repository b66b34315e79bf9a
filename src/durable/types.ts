// The public types of `durable`.
import type { Snapshot } from "../runtime/snapshot.js";
import type { Mistake } from "../typelevel/guards.js";
import type {
  NoInitial,
  NoOutput,
  NoSink,
  NoSuchInput,
  NotPlain,
  SentClock,
  WrongInput,
} from "./sentences.js";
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

type RequiredName<Fields> = {
  [Name in keyof Fields]-?: {} extends Pick<Fields, Name> ? never : Name;
}[keyof Fields];

/** The inputs that are neither events nor the clock. If the names are not known one by one, any of them may be. */
type PlainName<Inputs, Clock> =
  Exclude<RequiredName<Inputs>, ClockName<Clock>> | (string extends keyof Inputs ? keyof Inputs : never);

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

// The checks below infer the names that a call gives, and turn each wrong or missing one into a sentence.

/** Joins a parameter's type: nothing if `Verdict` is `never`, and otherwise a type that shows it and fits no value. */
type Refusing<Verdict> = NoInfer<[Verdict] extends [never] ? unknown : Mistake<Verdict>>;

/** Names that the compiler does not know one by one are left to the check at run time. */
type Known<Names> = string extends Names ? never : Names & string;

type Besides<Names, Allowed> = Exclude<Known<Names>, Allowed>;

type Fitting<Inputs, Names extends keyof Inputs> = {
  readonly [Name in Names]?: Inputs[Name] | Mistake<WrongInput<Name & string>>;
};

type CheckedSinks<Outputs, Given extends PropertyKey> = {
  readonly [Name in Given]: NoInfer<Sink<Outputs[Name & keyof Outputs]>> | null;
} & NoInfer<Partial<DurableOptions<unknown, Outputs>["sinks"]>> &
  Refusing<NoSink<Besides<keyof Outputs, Given>> | NoOutput<Besides<Given, keyof Outputs>>>;

/** The parameter of `durable`, for options whose `sinks` and `initial` have these names. */
export type CheckedOptions<
  Inputs,
  Outputs,
  Clock extends string,
  SinkNames extends PropertyKey,
  InitialNames extends PropertyKey,
> = Refusing<
  | NoInitial<Besides<PlainName<Inputs, Clock>, InitialNames>>
  | NotPlain<Besides<InitialNames, PlainName<Inputs, Clock>>>
> &
  NoInfer<Omit<DurableOptions<Inputs, Outputs, Clock>, "sinks" | "initial">> & {
    readonly sinks: CheckedSinks<Outputs, SinkNames>;
    readonly initial?:
      | ({ readonly [Name in InitialNames]: unknown } & NoInfer<Fitting<Inputs, PlainName<Inputs, Clock>>>)
      | undefined;
  };

/** The names in `Given` that must be there and may be `undefined`, though their input may not. */
type WronglyUndefined<Inputs, Given> = {
  [Name in RequiredName<Given> & keyof Inputs]: undefined extends Given[Name]
    ? undefined extends Inputs[Name]
      ? never
      : Name
    : never;
}[RequiredName<Given> & keyof Inputs];

type SendVerdict<Inputs, Clock, Given> = Given extends unknown
  ? | SentClock<Known<keyof Given> & ClockName<Clock>>
    | NoSuchInput<Besides<keyof Given, keyof Inputs>>
    | WrongInput<Known<WronglyUndefined<Inputs, Given>>>
  : never;

/** The instances of a program, one for each key. Its functions may be passed around on their own. */
export interface Durable<Inputs, Outputs, Clock extends string = string> {
  /**
   * Runs one tick of the key's instance, and resolves with its outputs once all is stored. Plain inputs that are
   * left out keep their last value. An `id` counts once for its key, for 24 hours: a repeat gets the first outputs.
   */
  readonly send: <Given extends object & Fitting<Inputs, Exclude<keyof Inputs, ClockName<Clock>>>>(
    key: string,
    inputs: Given & Refusing<SendVerdict<Inputs, Clock, Given>>,
    options?: { readonly id?: string | undefined },
  ) => Promise<Outputs>;
  /** The state of the key's instance, or `undefined` if it has none. */
  readonly snapshot: (key: string) => Promise<Snapshot | undefined>;
  /** Forgets the key's instance and its timers. Outputs that are already stored are still delivered. */
  readonly remove: (key: string) => Promise<void>;
  /** Finishes the calls that have been made, gives the sinks two seconds to finish, and releases the store. */
  readonly close: () => Promise<void>;
}
