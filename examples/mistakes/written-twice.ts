import { input, output, proc, program, resources } from "molholes";

const io = resources({
  temperature: input<number>(),
  heater: output<boolean>(),
});

const safety = proc()
  .write(io.heater, () => false)
  .returns(() => "off");

// The second write hides in a component. To fix it, let the component return its verdict.
export const frostGuard = program(
  io,
  proc()
    .read(io.temperature)
    .let("cold", ({ temperature }) => temperature < 5)
    .write(io.heater, "cold")
    .feed("cutoff", safety), // error: output 'heater' is written twice
);
