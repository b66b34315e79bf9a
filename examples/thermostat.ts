import { input, output, proc, program, resources } from "molholes";

const io = resources({
  temperature: input<number>(),
  target: input<number>(),
  heater: output<boolean>(),
});

// Half a degree either side of the target stops chatter.
export const thermostat = program(
  io,
  proc()
    .read(io.temperature)
    .read(io.target)
    .state("heating", false)
    .let("on", (e) => e.temperature < e.target + (e.heating ? 0.5 : -0.5))
    .next("heating", "on")
    .write(io.heater, "on"),
);
