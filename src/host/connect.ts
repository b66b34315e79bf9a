import { type AProgram, type Program, programOf } from "../dsl/program.js";
import { explainNext, type Explanation } from "../inspect/explain.js";
import { type Machine, start, type StartOptions } from "../runtime/machine.js";
import type { Snapshot } from "../runtime/snapshot.js";
import { recorder } from "../storage/record.js";
import {
  refuseExtraArguments,
  requireFunction,
  throwInvalidArgument,
  throwUsageError,
} from "../support/arguments.js";
import type { Driver } from "../support/driver.js";
import { same } from "../support/equality.js";
import { isObject, type Values } from "../support/values.js";
import type { Mistake } from "../typelevel/guards.js";
import { type NoOutputs, requireHostOptions } from "./arguments.js";
import { backpressure } from "./backpressure.js";
import { onEvents } from "./drivers.js";
import { endpointsOf, type Sinks, type Sources } from "./endpoints.js";
import { deferOrAdvance } from "./event-loop.js";
import { createLifetime, type Lifetime } from "./lifetime.js";
import { driverOf, type Scheduler } from "./scheduler.js";
import type { SourceInstance } from "./sources.js";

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
    : { wide: unknown; named: { readonly driver: Mistake<typeof NO_DRIVER> } }[ClockKind<Clock>];

/** A distributive conditional type, so that the compiler judges a type parameter by its constraint. */
type ClockKind<Clock extends string> = Clock extends unknown
  ? string extends Clock
    ? "wide"
    : "named"
  : never;

/** A machine whose `step` throws only if the tick did not happen. An error in `watch` or `record` fails `life`. */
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
  return recorder(program, (line) => life.track(record(line)), own, life.fail);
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
  refuseExtraArguments("connect()", arguments, 2);
  const value = programOf("connect()", program);
  if (!isObject(options)) throwInvalidArgument("connect()", "a record with sources and sinks", options);
  requireHostOptions("connect()", options, "sources", "sinks", "driver", "signal", "record");
  const { clock, sources, sinks } = endpointsOf(value, options);
  const { driver: chosen = onEvents(), signal } = options as ConnectOptions<Values, Values, string>;
  // Timers fire only on ticks, so the default would leave them waiting for the next event.
  if (clock !== undefined && options.driver === undefined) throwUsageError(NO_DRIVER);
  const driver = driverOf("connect()", chosen);

  const life = createLifetime();
  const { stop, fail, attempt, isStopped } = life;
  const machine = machineFor(program as Program<Values, Values>, options, life);
  const openFeeds = new Set<string>();
  let [isReady, droppedTime] = [false, 0];
  let [previousInputs, latestInputs]: [Values, Values] = [{}, {}];
  let failedTick: { readonly inputs: Values; readonly error: unknown } | undefined;

  function wake() {
    if (isReady && !isStopped()) scheduler.wake();
  }

  const flowControl = backpressure(life, () => scheduler);
  const instances = sources.map(([input, source]): [string, SourceInstance] => {
    const end = () => {
      openFeeds.delete(input);
      wake();
    };
    return [input, source.instantiate({ input, wake, end, fail, attempt, flowControl })];
  });

  function step(dt: number): Values | undefined {
    const inputs: Values = clock === undefined ? {} : { [clock]: dt };
    let sampled = 0;
    try {
      for (const [name, source] of instances) {
        inputs[name] = source.sample();
        sampled++;
      }
      previousInputs = latestInputs;
      latestInputs = inputs;
      return machine.step(inputs);
    } catch (error) {
      for (const [, source] of instances.slice(0, sampled)) source.restore?.();
      if (sampled === instances.length) failedTick = { inputs, error };
      fail(error);
      return undefined;
    }
  }

  const hasNewValue = ([name, source]: [string, SourceInstance]) =>
    source.tookEvent?.() ?? (name !== clock && !same(previousInputs[name], latestInputs[name]));

  /** Runs the failed tick again, for its names and path. The error is the original, which `done` rejects with. */
  function explain(): Explanation | undefined {
    if (!failedTick) return undefined;
    const { names, failure } = explainNext(machine, failedTick.inputs);
    return { names, failure: { path: failure?.path ?? "", error: failedTick.error } };
  }

  const scheduler: Scheduler = driver.createScheduler({
    tick(dt) {
      const outputs = isStopped() ? undefined : step(dt);
      // The tick has happened, so every sink is called, even if an earlier one fails.
      if (outputs) for (const [name, sink] of sinks) attempt(() => sink(outputs[name]));
    },
    dropTime(seconds) {
      droppedTime += seconds;
      attempt(() => driver.options.onDroppedTime?.(seconds));
    },
    dueIn() {
      let seconds = Infinity;
      attempt(() => (seconds = machine.dueIn()));
      return seconds;
    },
    hasFeeds: instances.some(([, source]) => source.open !== undefined),
    hasPendingInput: () => instances.some(([, source]) => source.hasPending?.()),
    hadNewInput() {
      let isNew = false;
      // Comparing values may run their getters.
      attempt(() => (isNew = instances.some(hasNewValue)));
      return isNew;
    },
    onIdle() {
      if (openFeeds.size === 0) stop();
    },
    isStopped,
  });

  life.onStop(() => scheduler.stop());
  signal?.addEventListener("abort", stop);
  life.onStop(() => signal?.removeEventListener("abort", stop));
  if (signal?.aborted) stop();
  for (const [input, source] of instances) {
    if (!source.open) continue;
    openFeeds.add(input);
    attempt(() => (isStopped() ? source.discard!() : life.onStop(source.open!())));
  }
  deferOrAdvance(() => {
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
      Object.fromEntries(
        instances.flatMap(([name, source]) => (source.undelivered ? [[name, source.undelivered()]] : [])),
      ),
  };
}
