import { throwInvalidArgument, throwUsageError, requireFunction } from "../support/arguments.js";
import { isObject } from "../support/values.js";
import { type AProgram, type Program, programOf } from "../dsl/program.js";
import type { Mistake } from "../typelevel/guards.js";
import type { Values } from "../support/values.js";
import { type Machine, start, type StartOptions } from "../runtime/machine.js";
import type { Snapshot } from "../runtime/snapshot.js";
import { explainNext, type Explanation } from "../inspect/explain.js";
import { DriverValue } from "./drive.js";
import { type Driver } from "../support/driver.js";
import { onEvents } from "./drivers.js";
import { endpoints, type Sinks, type Sources } from "./endpoints.js";
import { CROWD, type Lifetime, lifetime } from "./lifetime.js";
import { requireHostOptions, type NoOutputs } from "./arguments.js";
import { recorder } from "../storage/record.js";
import type { Tap } from "./sources.js";

/** What `connect` takes beside the program. */
export interface ConnectOptions<Inputs, Outputs, Clock> extends StartOptions {
  readonly sources: Sources<Inputs, Clock>;
  readonly sinks: Sinks<Outputs>;
  /** By default `onEvents()`. A program with a clock must name one. */
  readonly driver?: Driver | undefined;
  /** Stops the connection. */
  readonly signal?: AbortSignal | undefined;
  /** Given each line of a recording of the run. */
  readonly record?: ((line: string) => void) | undefined;
}

/** A program that is running against the world. */
export interface Connection {
  /** Settles once everything is released and the sinks' promises have settled. It rejects with the first error. */
  readonly done: Promise<void>;
  /** The seconds that the driver has dropped after stalls. */
  readonly droppedTime: number;
  /** Does what aborting the signal does. */
  readonly stop: () => void;
  readonly snapshot: () => Snapshot;
  /** The queued events that no tick has consumed, by input. */
  readonly undelivered: () => Record<string, unknown[]>;
  /** The names that the failed tick bound and the step that threw, or `undefined` if no tick has failed. */
  readonly explain: () => Explanation | undefined;
}

const NO_DRIVER = "a program with a clock needs a driver: pass onDemand(), or fixedStep(seconds)";

type OptionName = keyof ConnectOptions<unknown, unknown, unknown>;

/**
 * Asks for a driver if the options have no such key and the clock has a name. A `Clock` that is `string` or a
 * type parameter, or a driver that may be `undefined`, is left to the check at run time.
 */
type DriverIf<Clock extends string, Given extends OptionName> = "driver" extends Given
  ? unknown
  : [Clock] extends [never]
    ? unknown
    : { wide: unknown; named: { readonly driver: Mistake<typeof NO_DRIVER> } }[Breadth<Clock>];

/** It distributes, so that the compiler judges a type parameter by its constraint. */
type Breadth<Clock extends string> = Clock extends unknown
  ? string extends Clock
    ? "wide"
    : "named"
  : never;

/** A machine whose `step` throws only if the tick did not happen. What goes wrong after one fails `life`. */
function machineFor<Inputs, Outputs>(
  program: Program<Inputs, Outputs>,
  options: StartOptions & Pick<ConnectOptions<Inputs, Outputs, string>, "record">,
  life: Lifetime,
): Machine<Inputs, Outputs> {
  const { engine, snapshot, watch, record } = options;
  if (watch !== undefined) requireFunction("connect(), for watch,", watch);
  const own = { engine, snapshot, watch: watch && ((state: Values) => life.attempt(() => watch(state))) };
  if (!record) return start(program, own);
  requireFunction("connect(), for record,", record);
  return recorder(program, (line) => life.follow(record(line)), own, life.fail);
}

/**
 * Runs a program against the world. Each tick samples all sources, steps, and then calls all sinks.
 * The first tick comes after `connect` has returned.
 * @example connect(thermostat, { sources: { temperature: poll(() => 18), target: poll(() => 20) }, sinks: { heater: drive }, driver: fixedStep(1) })
 */
export function connect<
  Inputs,
  Outputs = NoOutputs,
  Clock extends string = string,
  Given extends OptionName = OptionName,
>(
  program: AProgram<Inputs, Outputs, Clock>,
  options: NoInfer<ConnectOptions<Inputs, Outputs, Clock>> & { readonly [Name in Given]?: unknown } & NoInfer<
      DriverIf<Clock, Given>
    >,
): Connection;
export function connect(program: unknown, options: ConnectOptions<Values, Values, string>): Connection {
  const value = programOf("connect()", program);
  if (!isObject(options)) throwInvalidArgument("connect()", "a record with sources and sinks", options);
  requireHostOptions("connect()", options, "sources", "sinks", "driver", "signal", "record");
  const { clock, sources, sinks } = endpoints(value, options);
  const { driver = onEvents(), signal } = options as ConnectOptions<Values, Values, string>;
  // Timers fire only on ticks, so the default would leave them waiting for the next event.
  if (clock !== undefined && options.driver === undefined) throwUsageError(NO_DRIVER);
  if (!(driver instanceof DriverValue))
    throwInvalidArgument(
      "connect()",
      "onDemand(), onEvents(), fixedStep() or animationFrames() as its driver",
      driver,
    );

  const life = lifetime();
  const { stop, fail, attempt, isStopped, room } = life;
  const machine = machineFor(program as Program<Values, Values>, options, life);
  const live = new Set<string>();
  let [isReady, droppedTime] = [false, 0];
  let failed: { readonly inputs: Values; readonly error: unknown } | undefined;

  function wake() {
    if (isReady && !isStopped()) drive.wake();
  }

  const isResting = () => drive.isResting?.() ?? false;

  // Sinks that emit more than they are given would never let up, so there comes a point where the queue overflows.
  function hurry() {
    if (isResting() && !isStopped() && life.pending() < 10 * CROWD) drive.hurry!();
  }

  const taps = sources.map(([input, source]): [string, Tap] => {
    const end = () => {
      live.delete(input);
      wake();
    };
    return [input, source.tap({ input, wake, end, fail, attempt, room, isResting, hurry })];
  });
  const isWaiting = () => taps.some(([, tap]) => tap.isWaiting?.());

  function step(dt: number): Values | undefined {
    const inputs: Values = clock === undefined ? {} : { [clock]: dt };
    let sampled = 0;
    try {
      for (const [name, tap] of taps) {
        inputs[name] = tap.sample();
        sampled++;
      }
      return machine.step(inputs);
    } catch (error) {
      for (const [, tap] of taps.slice(0, sampled)) tap.restore?.();
      if (sampled === taps.length) failed = { inputs, error };
      fail(error);
      return undefined;
    }
  }

  /** The tick is run again for its names and path. The error is the one that `done` has, not its twin. */
  function explain(): Explanation | undefined {
    if (!failed) return undefined;
    const { names, failure } = explainNext(machine, failed.inputs);
    return { names, failure: { path: failure?.path ?? "", error: failed.error } };
  }

  const drive = (driver as DriverValue).drive({
    tick(dt) {
      const outputs = isStopped() ? undefined : step(dt);
      // The tick has happened, so every sink hears of it, whatever has failed since.
      if (outputs) for (const [name, sink] of sinks) attempt(() => sink(outputs[name]));
    },
    drop(seconds, tell) {
      droppedTime += seconds;
      attempt(() => tell?.(seconds));
    },
    dueIn() {
      let seconds = Infinity;
      attempt(() => (seconds = machine.dueIn()));
      return seconds;
    },
    hasFeeds: taps.some(([, tap]) => tap.open !== undefined),
    isWaiting,
    stopIfSpent() {
      if (live.size === 0 && !isWaiting()) stop();
    },
    isStopped,
  });

  life.hold(() => drive.stop());
  signal?.addEventListener("abort", stop);
  life.hold(() => signal?.removeEventListener("abort", stop));
  if (signal?.aborted) stop();
  for (const [input, tap] of taps) {
    if (!tap.open) continue;
    live.add(input);
    attempt(() => (isStopped() ? tap.discard!() : life.hold(tap.open!())));
  }
  queueMicrotask(() => {
    isReady = true;
    wake();
  });

  return {
    done: life.done,
    get droppedTime() {
      return droppedTime;
    },
    stop,
    snapshot: machine.snapshot,
    explain,
    undelivered: () =>
      Object.fromEntries(taps.flatMap(([name, tap]) => (tap.undelivered ? [[name, tap.undelivered()]] : []))),
  };
}
