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
    .write(io.heater, ({ temperature }) => temperature < 5)
    .feed("cutoff", safety), // error: output 'heater' is written twice
);
