import { clock, eventInput, input, output, proc, program, resources } from "molholes";
import { automaton, localTime } from "molholes/signals";

const GRAVITY = 9.81;

const io = resources({
  dt: clock(),
  bounce: input<number>(),
  kick: eventInput(),
  height: output<number>(),
});

type World = { bounce: number; kick: true | undefined };
type Launch = { height: number; speed: number };

const ball = automaton<World, { flying: Launch; resting: void }>()
  .mode("flying", (mode) =>
    mode
      .feed("t", localTime())
      .let(
        "height",
        ({ payload, t }) => payload.height + payload.speed * t - (GRAVITY * t * t) / 2,
      )
      .let("impact", ({ payload }) =>
        Math.sqrt(payload.speed ** 2 + 2 * GRAVITY * payload.height),
      )
      .let("rebound", ({ arg, impact }) => arg.bounce * impact),
  )
  .when(({ arg, height }) => arg.kick && { height: Math.max(0, height), speed: 6 }, "flying")
  .if(({ height, rebound }) => height < 0 && rebound < 0.3, "resting")
  .if(
    ({ height }) => height < 0,
    "flying",
    ({ rebound }) => ({ height: 0, speed: rebound }),
  )
  .mode("resting", (mode) => mode.let("height", () => 0))
  .when(({ arg }) => arg.kick && { height: 0, speed: 6 }, "flying")
  .start("flying", { height: 2, speed: 0 });

export const bouncingBall = program(
  io,
  proc()
    .readAll(io)
    .feed("ball", ball, (e) => e)
    .write(io.height, (e) => e.ball.height),
);
