import { expected, isObject, requireFunction, UsageError } from "../../dsl/errors.js";
import { type Program, programOf, type ProgramValue } from "../../dsl/program.js";
import type { Values } from "../inputs.js";
import { start, type StartOptions } from "../machine.js";
import type { Snapshot } from "../snapshot.js";
import { type Driver, DriverValue, onEvents } from "./drivers.js";
import { record } from "./record.js";
import { type Source, SourceValue, type Tap } from "./sources.js";

/** A source for each input. The driver supplies the clock, unless it is given a source too. */
export type Sources<Inputs, Clock> = {
  readonly [
    Name in keyof Inputs as Name extends (string extends Clock ? never : Clock) ? never : Name
  ]-?: Source<Inputs[Name]>;
} & { readonly [Name in keyof Inputs & Clock]?: Source<number> };

/** A function for each output. */
export type Sinks<Outputs> = { readonly [Name in keyof Outputs]: (value: Outputs[Name]) => unknown };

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
}

/** One member of `given` for each name, and no others. */
function matched(
  what: string,
  side: string,
  given: unknown,
  names: readonly string[],
  optional?: string,
): [string, unknown][] {
  if (!isObject(given)) expected("connect()", `a record of ${what}s`, given);
  const known = new Set(names);
  const problems = [
    ...names
      .filter((name) => name !== optional && !Object.hasOwn(given, name))
      .map((name) => `${side} '${name}' has no ${what}: add one`),
    ...Object.keys(given)
      .filter((name) => !known.has(name))
      .map((name) => `${what} '${name}' has no ${side}: remove it`),
  ];
  if (problems.length > 0) throw new UsageError("invalid-argument", problems.join("\n"));
  return names.filter((name) => Object.hasOwn(given, name)).map((name) => [name, given[name]]);
}

function endpoints({ inputs, outputs }: ProgramValue, options: Values) {
  const clock = inputs.find((ref) => ref.kind === "clock")?.name;
  const sources = matched(
    "source",
    "input",
    options.sources,
    inputs.map(({ name }) => name),
    clock,
  );
  const sinks = matched(
    "sink",
    "output",
    options.sinks,
    outputs.map(({ name }) => name),
  );
  for (const [name, source] of sources)
    if (!(source instanceof SourceValue))
      expected(`the source for '${name}'`, "poll(), latest(), queue() or batch()", source);
  for (const [name, sink] of sinks) requireFunction(`the sink for '${name}'`, sink);
  return {
    clock,
    sources: sources as [string, SourceValue][],
    sinks: sinks as [string, (value: unknown) => unknown][],
  };
}

/**
 * Runs a program against the world. Each tick samples all sources, steps, and then calls all sinks.
 * The first tick comes after `connect` has returned.
 */
export function connect<Inputs, Outputs, Clock extends string>(
  program: Program<Inputs, Outputs, Clock>,
  options: NoInfer<ConnectOptions<Inputs, Outputs, Clock>>,
): Connection {
  if (!isObject(options)) expected("connect()", "a record with sources and sinks", options);
  const { clock, sources, sinks } = endpoints(programOf("connect()", program), options);
  const { driver = onEvents(), signal } = options as ConnectOptions<Inputs, Outputs, Clock>;
  // Timers fire only on ticks, so the default would leave them waiting for the next event.
  if (clock !== undefined && options.driver === undefined)
    throw new UsageError(
      "invalid-argument",
      "a program with a clock needs a driver: pass fixedStep(seconds), or onEvents({ atLeastEvery })",
    );
  if (!(driver instanceof DriverValue))
    expected("connect()", "onEvents(), fixedStep() or animationFrames() as its driver", driver);
  const machine = options.record ? record(program, options.record, options) : start(program, options);

  const releases: (() => void)[] = [];
  const errors: unknown[] = [];
  const pending = new Set<Promise<unknown>>();
  let [isReady, isStopped, droppedTime, feeds] = [false, false, 0, 0];
  let finish!: () => void;
  const done = new Promise<void>((resolve) => (finish = resolve)).then(async () => {
    await Promise.all(pending);
    if (errors.length > 0) throw errors[0];
  });

  function attempt(action: () => void) {
    try {
      action();
    } catch (error) {
      fail(error);
    }
  }

  function stop() {
    isStopped = true;
    for (const release of releases.splice(0)) attempt(release);
    finish();
  }

  function fail(error: unknown) {
    errors.push(error);
    stop();
  }

  function wake() {
    if (isReady && !isStopped) drive.wake();
  }

  const taps = sources.map(([input, source]): [string, Tap] => {
    const end = () => {
      feeds--;
      wake();
    };
    return [input, source.tap({ input, wake, end, fail })];
  });
  const isWaiting = () => taps.some(([, tap]) => tap.isWaiting?.());

  function step(dt: number): Values | undefined {
    const inputs: Values = clock === undefined ? {} : { [clock]: dt };
    const sampled: Tap[] = [];
    try {
      for (const [name, tap] of taps) {
        inputs[name] = tap.sample();
        sampled.push(tap);
      }
      return machine.step(inputs as Inputs) as Values;
    } catch (error) {
      for (const tap of sampled) tap.restore?.();
      fail(error);
      return undefined;
    }
  }

  function tick(dt: number) {
    const outputs = isStopped ? undefined : step(dt);
    if (!outputs) return;
    // The tick has happened, so every sink hears of it, even if one of them fails.
    for (const [name, sink] of sinks)
      attempt(() => {
        const result = sink(outputs[name]);
        if (!(result instanceof Promise)) return;
        const settled: Promise<unknown> = result.catch(fail).finally(() => pending.delete(settled));
        pending.add(settled);
      });
  }

  const drive = (driver as DriverValue).drive({
    tick,
    drop(seconds, tell) {
      droppedTime += seconds;
      attempt(() => tell?.(seconds));
    },
    hasFeeds: taps.some(([, tap]) => tap.open !== undefined),
    isWaiting,
    stopIfSpent() {
      if (feeds === 0 && !isWaiting()) stop();
    },
    isStopped: () => isStopped,
  });

  releases.push(
    () => drive.stop(),
    () => signal?.removeEventListener("abort", stop),
  );
  signal?.addEventListener("abort", stop);
  if (signal?.aborted) stop();
  for (const [, tap] of taps) {
    if (isStopped || !tap.open) continue;
    feeds++;
    attempt(() => releases.push(tap.open!()));
    // A feed may fail before it has said how to release it.
    if (isStopped) stop();
  }
  queueMicrotask(() => {
    isReady = true;
    wake();
  });

  return {
    done,
    get droppedTime() {
      return droppedTime;
    },
    stop,
    snapshot: machine.snapshot,
    undelivered: () =>
      Object.fromEntries(taps.flatMap(([name, tap]) => (tap.undelivered ? [[name, tap.undelivered()]] : []))),
  };
}
