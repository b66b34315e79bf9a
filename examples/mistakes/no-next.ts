import { input, output, proc, program, resources } from "molholes";

const io = resources({
  temperature: input<number>(),
  lowest: output<number>(),
});

// It would forget each reading at once. To fix it, add `.next("record", "lowest")`,
// or use `.fold` in place of `.state` and `.let`.
const body = proc()
  .read(io.temperature)
  .state("record", Infinity)
  .let("lowest", ({ record, temperature }) => Math.min(record, temperature))
  .write(io.lowest, "lowest");

export const minimum = program(io, body); // error: state 'record' has no next value
