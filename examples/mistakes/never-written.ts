import { input, output, proc, program, resources } from "molholes";

const io = resources({
  temperature: input<number>(),
  heater: output<boolean>(),
});

// To fix it, add `.write(io.heater, "cold")`.
const body = proc()
  .read(io.temperature)
  .let("cold", ({ temperature }) => temperature < 5);

export const frostGuard = program(io, body); // error: output 'heater' is never written
