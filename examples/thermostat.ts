import { input, output, proc, program, resources } from "molholes";

const io = resources({
  temperature: input<number>(),
  target: input<number>(),
  heater: output<boolean>(),
});

// The heater switches half a degree past the target, so that it does not flicker.
export const thermostat = program(
  io,
  proc()
    .readAll(io)
    .fold("heating", false, (was, e) => e.temperature < e.target + (was ? 0.5 : -0.5))
    .write(io.heater, "heating"),
);
