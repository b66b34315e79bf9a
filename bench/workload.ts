import { run, tap } from "@most/core";
import { newDefaultScheduler } from "@most/scheduler";
import type { Sink, Stream } from "@most/types";
import { type Machine, type Program, start } from "molholes";
import type { Observable } from "rxjs";
import { Subject } from "rxjs";

/** Takes one number in, runs one tick, and gives one number out. */
export type Tick = (x: number) => number;

/** The ways to write one piece of logic, by name. All must give the same numbers. */
export type Workload = Record<string, () => Tick | Promise<Tick>>;

export const range = (length: number) => Array.from({ length }, (_, index) => index);

/** The subjects for a program on both fast engines, driven through the public `step`. */
export function onEngines<Inputs, Outputs>(
  build: () => Program<Inputs, Outputs>,
  drive: (machine: Machine<Inputs, Outputs>) => Tick,
): Workload {
  return {
    compiled: () => drive(start(build(), { engine: "compiled" })),
    portable: () => drive(start(build(), { engine: "portable" })),
  };
}

/** Pushes values through an RxJS pipeline, and gives its latest result. */
export function throughRx<A>(build: (source: Observable<A>) => Observable<number>): (value: A) => number {
  const source = new Subject<A>();
  const latest = { result: 0.5 };
  build(source).subscribe((result) => (latest.result = result));
  return (value) => {
    source.next(value);
    return latest.result;
  };
}

const scheduler = newDefaultScheduler();

/** The same for @most/core. Values go straight to the sink, so its scheduler costs it nothing. */
export async function throughMost<A>(
  build: (source: Stream<A>) => Stream<number>,
): Promise<(value: A) => number> {
  let sink!: Sink<A>;
  const latest = { result: 0.5 };
  const source: Stream<A> = {
    run: (given) => {
      sink = given;
      return { dispose() {} };
    },
  };
  const ignore = { event() {}, end() {}, error: (_: number, error: Error) => console.error(error) };
  run(
    ignore,
    scheduler,
    tap((result) => (latest.result = result), build(source)),
  );
  // Its scans announce their seeds on a later turn.
  await new Promise((resolve) => setTimeout(resolve, 0));
  return (value) => {
    sink.event(0, value);
    return latest.result;
  };
}
