import { clock, eventInput, output, proc, program, resources } from "molholes";
import { automaton } from "molholes/signals";

const io = resources({
  dt: clock(),
  motion: eventInput(),
  lamp: output<boolean>(),
});

// To fix it, go to "dark".
const light = automaton<true | undefined, "dark" | "lit">()
  .when(({ arg }) => arg, "lit")
  .mode("dark")
  .mode("lit")
  .after(3, "off") // error: mode 'off' is not defined
  .start("dark");

export const stairLight = program(
  io,
  proc()
    .from(io.motion)
    .pipe(light)
    .as("light")
    .write(io.lamp, ({ light }) => light.mode === "lit"),
);
