// What tests/fixtures/stored/monitor-v1.json was taken of, after the ticks `before`. Never change it.
import { clock, input, output, proc, program, resources } from "molholes";
import { always, eventually, implies, monitor, next, once, or, until } from "molholes/logic";

const io = resources({ dt: clock(), x: input(), ok: output() });
const p = (x) => x === "p";
const q = (x) => x === "q";
const watch = (f) => [monitor(always(f)), ({ x }) => x];

export const storedMonitors = program(
  io,
  proc()
    .read(io.x)
    .feed("response", ...watch(implies(p, eventually(q, { seconds: 0.5 }))))
    .feed("past", ...watch(once(p, { ticks: [2, 3] })))
    .feed("nested", ...watch(implies(p, or(until(eventually(p), next(q), { ticks: 4 }), always(p)))))
    .write(io.ok, ({ response, past, nested }) => [response, past, nested]),
);

const ticksOf = (text) => text.split("").map((x) => ({ dt: 0.1, x }));

export const storedTicks = { before: ticksOf("qp.pp"), after: ticksOf("......q") };
