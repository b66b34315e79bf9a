import { input, output, proc, program, resources } from "molholes";
import { hysteresis } from "molholes/signals";

const io = resources({
  temperature: input<number>(),
  heater: output<boolean>(),
  fan: output<boolean>(),
});

// To fix it, start the pipeline from the name that is bound: `.from("temperature")`.
export const greenhouse = program(
  io,
  proc()
    .read(io.temperature)
    .write(io.heater, ({ temperature }) => temperature < 5)
    .from(io.temperature) // error: input 'temperature' is read twice
    .pipe(hysteresis(24, 26))
    .to(io.fan),
);
