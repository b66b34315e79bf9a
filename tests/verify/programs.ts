// Small programs that the tests of verification share.
import { clock, eventInput, input, output, proc, program, resources, scan } from "molholes";
import { always } from "molholes/logic";
import { automaton, timeout } from "molholes/signals";
import { around } from "../helpers/run.js";

export const counter = (modulus) => around(scan(0, (count, x) => (count + x) % modulus));
export const bits = { x: [0, 1] };
export const anything = always(() => true);

const leaks = resources({ dt: clock(), leak: eventInput(), closed: output() });

/** It closes on the tick after a leak, and asks for no such tick. `extra` runs beside it. */
export const lateValve = (extra = (open) => open) =>
  program(
    leaks,
    extra(proc().read(leaks.leak))
      .state("leaked", false)
      .next("leaked", ({ leaked, leak }) => leaked || leak === true)
      .write(leaks.closed, ({ leaked }) => leaked),
  );

/** It closes `seconds` after the first leak. */
export const timedValve = (seconds) =>
  program(
    leaks,
    proc()
      .read(leaks.leak)
      .feed(
        "valve",
        automaton()
          .mode("open")
          .when(({ arg }) => arg, "closing")
          .mode("closing")
          .after(seconds, "closed")
          .mode("closed")
          .start("open"),
        "leak",
      )
      .write(leaks.closed, ({ valve }) => valve.mode === "closed"),
  );

const cars = resources({ dt: clock(), ticket: eventInput(), car: input(), open: output() });

/** With `isRestless`, it takes a transition on every tick while a car is under it. */
export function gate(isRestless) {
  const up = automaton()
    .mode("down")
    .when(({ arg }) => arg.ticket, "up")
    .mode("up");
  const barrier = isRestless
    ? up.when(({ arg }) => arg.car, "up").after(3, "down")
    : up
        .when(({ arg }) => arg.car, "held")
        .after(3, "down")
        .mode("held")
        .when(({ arg }) => !arg.car, "up");
  return program(
    cars,
    proc()
      .read(cars.ticket)
      .read(cars.car)
      .feed("barrier", barrier.start("down"), (names) => names)
      .write(cars.open, ({ barrier }) => barrier.mode !== "down"),
  );
}

export const gateInputs = { ticket: [undefined, true], car: [false, true] };

/** `y` is true once, `seconds` after the last `x`. */
export const watchdog = (seconds) => around(timeout(seconds), { timed: true });
