import { input, output, proc, program, resources } from "molholes";

const io = resources({
  temperature: input<number>(),
  heater: output<boolean>(),
});

// To fix it, delete the second read and use `temperature` below.
export const frostGuard = program(
  io,
  proc()
    .read(io.temperature)
    .read(io.temperature, "again") // error: input 'temperature' is read twice
    .write(io.heater, ({ again }) => again < 5),
);
