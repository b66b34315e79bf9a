// How `check` reads its ticks: their time steps, and iterators that can be read only once.
import { throwInvalidArgument, throwUsageError } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import { describe, isObject, type Values } from "../support/values.js";

/** Gives the seconds since the previous tick. It is called for each tick in order, with its number. */
export type StepReader = (tick: unknown, index: number) => number;

const fieldOf = (tick: unknown, name: string) => (isObject(tick) ? tick[name] : undefined);

function stepsFromClock(clock: string): StepReader {
  return (tick, index) => {
    const dt = index === 0 ? 0 : fieldOf(tick, clock);
    if (typeof dt === "number" && dt >= 0 && dt < Infinity) return dt;
    const problem = `check() needs a clock for windows in seconds, but tick ${index} has ${describe(dt)} for '${clock}'`;
    throw dt === undefined
      ? new InputError("missing-input", clock, `${problem}: name the field with the option clock`)
      : new InputError("invalid-input", clock, `${problem}: pass a finite number of seconds, 0 or more`);
  };
}

/** By its tag, since it may come from another realm or from fake timers. */
const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === "[object Date]";

function stepsFromTimestamps(field: string): StepReader {
  let previous: number | undefined;
  return (tick, index) => {
    const stamp = fieldOf(tick, field);
    const time = isDate(stamp) ? stamp.getTime() : stamp;
    if (typeof time !== "number" || !Number.isFinite(time))
      throw new InputError(
        stamp === undefined ? "missing-input" : "invalid-input",
        field,
        `check() needs a timestamp for windows in seconds, but tick ${index} has ${describe(time)} for '${field}': pass a valid Date, or milliseconds`,
      );
    const milliseconds = time - (previous ?? time);
    if (milliseconds < 0)
      throw new InputError(
        "invalid-input",
        field,
        `check() got ticks out of order: '${field}' goes back by ${-milliseconds} ms on tick ${index}. Sort them by time`,
      );
    previous = time;
    return milliseconds / 1000;
  };
}

export function stepReaderFor({ clock, time }: Values): StepReader {
  if (clock !== undefined && time !== undefined)
    throwUsageError(
      "check() takes either clock, for a field with steps, or time, for a field with timestamps, but not both",
    );
  const [option, field] = time === undefined ? ["clock", clock === undefined ? "dt" : clock] : ["time", time];
  if (typeof field !== "string")
    throwInvalidArgument(`check(), for ${option},`, "the name of a field", field);
  return time === undefined ? stepsFromClock(field) : stepsFromTimestamps(field);
}

/** The iterators that `check` has been given, and the iterables from which it has read a tick. */
const used = new WeakSet<object>();

const throwAlreadyRead = () =>
  throwUsageError(
    "check() got ticks that an earlier check() has already read, and they can be read only once: make a new iterator, or put them in an array",
  );

/** Keeps a second `check` from judging what is left of a source that can be read only once. */
export class ReadOnceGuard {
  /** Whether an earlier `check` has read from this iterable, which may well start again. */
  private readonly wasRead: boolean;

  constructor(
    private readonly source: object,
    iterator: object,
  ) {
    if (used.has(iterator)) throwAlreadyRead();
    this.wasRead = used.has(source);
    used.add(iterator);
  }

  /** Call it when the first tick has been read. */
  markRead(): void {
    if (!Array.isArray(this.source) && !(this.source instanceof Set)) used.add(this.source);
  }

  /** Call it if there were no ticks. A stream makes a new iterator each time, which gives nothing once it is spent. */
  requireFirstReading(): void {
    if (this.wasRead) throwAlreadyRead();
  }
}
