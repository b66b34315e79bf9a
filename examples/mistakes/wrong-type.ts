import { input, output, proc, program, resources } from "molholes";

const io = resources({
  temperature: input<number>(),
  heater: output<boolean>(),
});

// To fix it, give `temperature < 5`.
export const frostGuard = program(
  io,
  proc()
    .read(io.temperature)
    .write(io.heater, ({ temperature }) => 5 - temperature), // error: output 'heater' is given a value of the wrong type
);
