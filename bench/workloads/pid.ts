// A PID controller with output limits. The driver closes the loop through a first-order plant.
import * as most from "@most/core";
import * as preact from "@preact/signals-core";
import * as alien from "alien-signals";
import { clock, delay, input, output, proc, program, resources, scan, start } from "molholes";
import { pid } from "molholes/signals";
import * as rx from "rxjs";
import { onEngines, range, throughMost, throughRx, type Tick, type Workload } from "../workload.js";

const [KP, KI, KD, DT, LIMIT] = [1.2, 2, 0.002, 0.01, 50];
const control = (error: number, sum: number, last: number) =>
  Math.max(-LIMIT, Math.min(LIMIT, KP * error + KI * sum + (KD * (error - last)) / DT));

interface Reading {
  setpoint: number;
  measured: number;
}

function closed(controller: (reading: Reading) => number): Tick {
  const plant = { measured: 0.5 };
  return (setpoint) =>
    (plant.measured += 0.02 * (controller({ setpoint, measured: plant.measured }) - plant.measured));
}

const io = resources({ setpoint: input<number>(), measured: input<number>(), u: output<number>() });
const withError = proc()
  .read(io.setpoint)
  .read(io.measured)
  .let("error", (e) => e.setpoint - e.measured);

const controller = program(
  io,
  withError
    .feed(
      "sum",
      scan(0, (sum, error) => sum + error * DT),
      (e) => e.error,
    )
    .feed("last", delay(0), (e) => e.error)
    .write(io.u, (e) => control(e.error, e.sum, e.last)),
);

const fold = ({ sum, error: last }: { sum: number; error: number }, error: number) => ({
  sum: sum + error * DT,
  error,
  last,
});
const seed = { sum: 0, error: 0, last: 0 };

/** Each makes one controller. */
const makers: Record<string, () => ((reading: Reading) => number) | Promise<(reading: Reading) => number>> = {
  "hand-written": () => {
    const state = { sum: 0, last: 0 };
    const step = ({ setpoint, measured }: Reading) => {
      const error = setpoint - measured;
      const u = control(error, (state.sum += error * DT), state.last);
      state.last = error;
      return { u };
    };
    return (reading) => step(reading).u;
  },
  ...Object.fromEntries(
    (["compiled", "portable"] as const).map((engine) => [
      engine,
      ({ step } = start(controller, { engine })) =>
        (reading: Reading) =>
          step(reading).u,
    ]),
  ),
  "alien-signals": () => {
    const [setpoint, measured] = [alien.signal(0), alien.signal(0)];
    const error = alien.computed(() => setpoint() - measured());
    const sum = alien.computed<number>((before = 0) => before + error() * DT);
    let last = 0;
    const u = alien.computed(() => {
      const result = control(error(), sum(), last);
      last = error();
      return result;
    });
    return (reading) => (setpoint(reading.setpoint), measured(reading.measured), u());
  },
  preact: () => {
    const [setpoint, measured] = [preact.signal(0), preact.signal(0)];
    let [total, last] = [0, 0];
    const error = preact.computed(() => setpoint.value - measured.value);
    const sum = preact.computed(() => (total += error.value * DT));
    const u = preact.computed(() => {
      const result = control(error.value, sum.value, last);
      last = error.value;
      return result;
    });
    return (reading) => ((setpoint.value = reading.setpoint), (measured.value = reading.measured), u.value);
  },
  rxjs: () =>
    throughRx<Reading>((source) =>
      source.pipe(
        rx.map((r) => r.setpoint - r.measured),
        rx.scan(fold, seed),
        rx.map((s) => control(s.error, s.sum, s.last)),
      ),
    ),
  most: () =>
    throughMost<Reading>((source) =>
      most.map(
        (s: typeof seed) => control(s.error, s.sum, s.last),
        most.scan(
          fold,
          seed,
          most.map((r) => r.setpoint - r.measured, source),
        ),
      ),
    ),
};

const each = (subject: (make: (typeof makers)[string]) => Promise<Tick>): Workload =>
  Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, () => subject(make)]));

export const pidLoop = each(async (make) => closed(await make()));

/** 10,000 such loops, of which each tick steps the next. */
export const manyMachines = each(async (make) => {
  const loops = await Promise.all(range(10_000).map(async () => closed(await make())));
  let index = 0;
  return (x) => loops[(index = (index + 1) % loops.length)]!(x);
});

/** The library's `pid`, which also takes a clock, beside a hand-written one with the same anti-windup. */
export const libraryPid: Workload = {
  "hand-written": () => {
    const state = { sum: 0, last: 0, started: false };
    const step = ({ setpoint, measured, dt }: Reading & { dt: number }) => {
      const error = setpoint - measured;
      const rest = KP * error + (state.started ? KD * ((error - state.last) / dt) : 0);
      const wanted = state.sum + dt * state.last;
      if (Math.abs(rest + KI * wanted) <= LIMIT) state.sum = wanted;
      state.last = error;
      state.started = true;
      return { u: Math.max(-LIMIT, Math.min(LIMIT, rest + KI * state.sum)) };
    };
    return closed(({ setpoint, measured }) => step({ setpoint, measured, dt: DT }).u);
  },
  ...onEngines(
    () =>
      program(
        { ...io, ...resources({ dt: clock() }) },
        withError
          .feed("u", pid({ kp: KP, ki: KI, kd: KD, min: -LIMIT, max: LIMIT }), (e) => e.error)
          .write(io.u, (e) => e.u),
      ),
    ({ step }) => closed(({ setpoint, measured }) => step({ setpoint, measured, dt: DT }).u),
  ),
};
