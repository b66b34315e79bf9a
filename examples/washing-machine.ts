import { clock, eventInput, input, output, proc, program, resources } from "molholes";
import { automaton } from "molholes/signals";

const io = resources({
  dt: clock(),
  button: eventInput(),
  level: input<number>(),
  phase: output<string>(),
  valve: output<boolean>(),
  motor: output<boolean>(),
});

/** The programme knows nothing of pauses. It takes the water level, from 0 to 1. */
const programme = automaton<number, "fill" | "wash" | "drain" | "spin" | "done">()
  .mode("fill")
  .if(({ arg }) => arg >= 0.9, "wash")
  .mode("wash")
  .after(20, "drain")
  .mode("drain")
  .if(({ arg }) => arg <= 0.1, "spin")
  .mode("spin")
  .after(10, "done")
  .mode("done")
  .start("fill");

type Panel = { button: true | undefined; level: number };

// `resume` brings the programme back with its phase, and the time that it has left.
const machine = automaton<Panel, "off" | "running" | "paused">()
  .mode("off")
  .when(({ arg }) => arg.button, "running")
  .mode("running", (mode) => mode.feed("step", programme, ({ arg }) => arg.level))
  .if(({ step }) => step.mode === "done", "off")
  .when(({ arg }) => arg.button, "paused")
  .mode("paused")
  .when(({ arg }) => arg.button, "running", { resume: true })
  .start("off");

export const washingMachine = program(
  io,
  proc()
    .readAll(io)
    .feed("m", machine, (e) => e)
    .let("phase", ({ m }) => (m.mode === "running" ? m.step.mode : m.mode))
    .write(io.phase, "phase")
    .write(io.valve, ({ phase }) => phase === "fill")
    .write(io.motor, ({ phase }) => phase === "wash" || phase === "spin"),
);
