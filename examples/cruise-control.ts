import {
  clock,
  eventInput,
  input,
  internal,
  output,
  proc,
  program,
  resources,
} from "molholes";
import { goTo, integral, modes, pid } from "molholes/signals";

const io = resources({
  dt: clock(),
  pedal: input<number>(),
  slope: input<number>(),
  command: eventInput<"set" | "brake" | "resume">(),
  mode: output<string>(),
  throttle: output<number>(),
  speed: output<number>(),
  measured: internal(20),
});

interface Driver {
  pedal: number;
  speed: number;
  command: "set" | "brake" | "resume" | undefined;
}

// Each mode takes [input, payload] and gives [result, transition]. The payload is the target speed.
const controller = modes(goTo("off"), {
  off: proc<[Driver, undefined]>().returns(
    ({ arg: [{ pedal, speed, command }] }) => [
      { mode: "off", throttle: pedal },
      command === "set" ? goTo("cruising", speed) : undefined,
    ],
  ),

  cruising: proc<[Driver, number]>()
    .feed(
      "throttle",
      pid({ kp: 0.5, ki: 0.2, min: 0, max: 1 }),
      ({ arg: [{ speed }, target] }) => target - speed,
    )
    .returns(({ throttle, arg: [{ command, speed }, target] }) => [
      { mode: "cruising", throttle },
      command === "brake"
        ? goTo("paused", target)
        : command === "set" && speed !== target
          ? goTo("cruising", speed)
          : undefined,
    ]),

  paused: proc<[Driver, number]>().returns(
    ({ arg: [{ pedal, speed, command }, target] }) => [
      { mode: "paused", throttle: pedal },
      command === "resume"
        ? goTo("cruising", target)
        : command === "set"
          ? goTo("cruising", speed)
          : undefined,
    ],
  ),
});

export const cruiseControl = program(
  io,
  proc()
    .read(io.pedal)
    .read(io.slope)
    .read(io.command)
    .read(io.measured, "speed")
    .feed("control", controller, ({ pedal, speed, command }) => ({
      pedal,
      speed,
      command,
    }))
    // The car: engine, less drag, less the hill.
    .feed(
      "next",
      integral({ initial: 20 }),
      ({ control, speed, slope }) =>
        4 * control.throttle - 0.05 * speed - slope,
    )
    .write(io.measured, ({ next }) => next)
    .write(io.speed, ({ next }) => next)
    .write(io.throttle, ({ control }) => control.throttle)
    .write(io.mode, ({ control }) => control.mode),
);
