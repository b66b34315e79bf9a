import type { Snapshot } from "../../runtime/snapshot.js";
import type { Driver } from "../../support/driver.js";
import type { Mistake, Undecided } from "../../typelevel/guards.js";
import type { ClockName, Sinks } from "../endpoints.js";
import type {
  ClockGiven,
  EventInInputs,
  InputWithoutValue,
  NoSuchInput,
  PlainInputSent,
  SinkWithoutOutput,
} from "./sentences.js";

/** In a program's record of inputs, the events are the optional members. */
type EventName<Inputs> = {
  [Name in keyof Inputs]-?: {} extends Pick<Inputs, Name> ? Name : never;
}[keyof Inputs];

type PlainName<Inputs, Clock> = Exclude<keyof Inputs, EventName<Inputs> | ClockName<Clock>>;

/** If the program's type has lost the name of its clock, the clock looks like a plain input, so none is required. */
type RequiredName<Inputs, Clock> = string extends Clock ? never : PlainName<Inputs, Clock>;

/** The options of `useMachine`. */
export interface UseMachineOptions<Inputs, Outputs, Clock extends string = string> {
  /** The value of each input that is not an event. A change, by value, causes a tick. */
  readonly inputs?: { readonly [Name in PlainName<Inputs, Clock>]?: Inputs[Name] } & {
    readonly [Name in RequiredName<Inputs, Clock>]: Inputs[Name];
  };
  /** A function for any of the outputs. It is called once for each tick, and never during a render. */
  readonly sinks?: { readonly [Name in keyof Outputs]?: Sinks<Outputs>[Name] | undefined } | undefined;
  /** By default `onDemand()`. */
  readonly driver?: Driver | undefined;
  /** The state to resume from. It is read only when the machine starts. */
  readonly snapshot?: Snapshot | undefined;
}

/** The sentence for a name that is given where it does not belong. `Misplaced` is for an input of the other kind. */
type WrongName<Name extends string, Inputs, Clock, Misplaced> =
  Name extends ClockName<Clock>
    ? Mistake<ClockGiven<Name>>
    : Mistake<Name extends keyof Inputs ? Misplaced : NoSuchInput<Name>>;

/** Runs one tick with these events. */
export type Send<Inputs, Clock extends string = string> = <Given extends string = never>(
  events: { readonly [Name in EventName<Inputs>]?: Inputs[Name] } & {
    readonly [Name in Given]?: Name extends EventName<Inputs>
      ? unknown
      : WrongName<Name, Inputs, Clock, PlainInputSent<Name>>;
  },
) => void;

/** Infers the names that the options use, and gives each wrong one a sentence. Unknown names are left to run time. */
export interface NameChecks<Inputs, Outputs, Clock, InputNames extends string, SinkNames extends string> {
  readonly inputs?: string extends InputNames
    ? unknown
    : {
        readonly [Name in InputNames]?: Name extends PlainName<Inputs, Clock>
          ? unknown
          : WrongName<Name, Inputs, Clock, EventInInputs<Name>>;
      };
  readonly sinks?: string extends SinkNames
    ? unknown
    : | {
          readonly [Name in SinkNames]?: Name extends keyof Outputs
            ? unknown
            : Mistake<SinkWithoutOutput<Name>>;
        }
      | undefined;
}

/** The sentences for plain inputs that are not among the names `Given`. */
export type MissingInputs<Inputs, Clock, Given> = Missing<
  Exclude<RequiredName<Inputs, Clock>, Given> & string
>;

/** A distributive conditional type, so that the names of a generic program are left to run time. */
type Missing<Name extends string> = Name extends unknown
  ? string extends Name
    ? Undecided
    : InputWithoutValue<Name>
  : never;
