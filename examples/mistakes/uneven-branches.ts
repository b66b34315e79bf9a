import { constant, input, output, proc, program, resources } from "molholes";
import { ifElse } from "molholes/signals";

const io = resources({
  away: input<boolean>(),
  dial: input<number>(),
  target: output<number>(),
});

const fromDial = proc().read(io.dial).returns("dial");

// While away, nothing would read the dial. To fix it, read it before the choice.
const setting = ifElse(constant(12), fromDial); // error: input 'dial' is not used by branch 'true'

export const timer = program(
  io,
  proc()
    .read(io.away)
    .from(({ away }) => [undefined, away])
    .pipe(setting)
    .to(io.target),
);
