import { clock, eventInput, input, output, proc, program, resources } from "molholes";
import { automaton, integral, pid } from "molholes/signals";

type Command = "set" | "brake" | "resume";
type Driver = { pedal: number; speed: number; command: Command | undefined };

const io = resources({
  dt: clock(),
  pedal: input<number>(),
  slope: input<number>(),
  command: eventInput<Command>(),
  mode: output<string>(),
  throttle: output<number>(),
  speed: output<number>(),
});

const throttle = pid({ kp: 0.5, ki: 0.2, min: 0, max: 1 });

// The payload is the speed to hold.
const controller = automaton<Driver, { off: void; cruising: number; paused: number }>()
  .if(
    (e) => e.arg.command === "set",
    "cruising",
    (e) => e.arg.speed,
  )
  .mode("off")
  .mode("cruising", (mode) => mode.feed("throttle", throttle, (e) => e.payload - e.arg.speed))
  .if(
    (e) => e.arg.command === "brake",
    "paused",
    (e) => e.payload,
  )
  .mode("paused")
  .if(
    (e) => e.arg.command === "resume",
    "cruising",
    (e) => e.payload,
  )
  .start("off");

export const cruiseControl = program(
  io,
  proc()
    .readAll(io)
    // Feedback: the controller sees the speed that the previous tick ended with.
    .state("speed", 20)
    .feed("control", controller, (e) => e)
    .let("throttle", (e) => (e.control.mode === "cruising" ? e.control.throttle : e.pedal))
    // The car's acceleration is the engine's pull, minus drag and the hill.
    .from((e) => 4 * e.throttle - 0.05 * e.speed - e.slope)
    .pipe(integral({ initial: 20 }))
    .as("newSpeed")
    .next("speed", "newSpeed")
    .write(io.speed, "newSpeed")
    .write(io.throttle, "throttle")
    .write(io.mode, (e) => e.control.mode),
);
