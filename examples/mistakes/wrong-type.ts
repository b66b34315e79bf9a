import { input, output, proc, program, resources } from "molholes";

const io = resources({
  temperature: input<number>(),
  heater: output<boolean>(),
});

// To fix it, give `"cold"`.
export const frostGuard = program(
  io,
  proc()
    .read(io.temperature)
    .let("shortfall", ({ temperature }) => 5 - temperature)
    .let("cold", ({ shortfall }) => shortfall > 0)
    .write(io.heater, "shortfall"), // error: output 'heater' is given a value of the wrong type
);
