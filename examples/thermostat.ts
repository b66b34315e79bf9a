import { input, internal, output, proc, program, resources } from "molholes";

const io = resources({
  temperature: input<number>(),
  target: input<number>(),
  heater: output<boolean>(),
  heating: internal(false),
});

// Half a degree either side of the target stops chatter.
export const thermostat = program(
  io,
  proc()
    .read(io.temperature)
    .read(io.target)
    .read(io.heating, "wasOn")
    .let(
      "on",
      ({ temperature, target, wasOn }) =>
        temperature < target + (wasOn ? 0.5 : -0.5),
    )
    .write(io.heating, ({ on }) => on)
    .write(io.heater, ({ on }) => on),
);
