import { input, output, proc, program, resources } from "molholes";
import * as signals from "molholes/signals";

const io = resources({
  open: input<boolean>(),
  visits: output<number>(),
});

// It would count every tick. To fix it, put `.pipe(signals.edge())` before the count.
export const doorCounter = program(
  io,
  proc()
    .from(io.open)
    .pipe(signals.count()) // error: this term takes events, and a boolean is one on every tick
    .to(io.visits),
);
