// The programs of the benchmark that are not among the examples.
import {
  clock,
  eventInput,
  input,
  output,
  proc,
  type Program,
  program,
  resources,
  type Term,
} from "molholes";
import { automaton, count, hysteresis } from "molholes/signals";

/** A program that feeds its input `x` to a term, and writes the result to `y`. */
export function around<In, Out>(term: Term<In, Out>) {
  const io = resources({ dt: clock(), x: input<unknown>(), y: output<unknown>() });
  const body = proc()
    .from(io.x)
    .pipe(term as Term<unknown, unknown>)
    .to(io.y);
  return program(io, body) as unknown as Program<{ dt: number; x: In }, { y: Out }>;
}

const gateIo = resources({
  dt: clock(),
  ticket: eventInput(),
  car: input<boolean>(),
  open: output<boolean>(),
});

const barrier = automaton<{ ticket: true | undefined; car: boolean }, "down" | "up" | "passing">()
  .mode("down")
  .when(({ arg }) => arg.ticket, "up")
  .mode("up")
  .if(({ arg }) => arg.car, "passing")
  .after(3, "down")
  .mode("passing")
  .if(({ arg }) => !arg.car, "up")
  .start("down");

export const gate = program(
  gateIo,
  proc()
    .readAll(gateIo)
    .feed("barrier", barrier, (names) => names)
    .write(gateIo.open, ({ barrier }) => barrier.mode !== "down"),
);

const fanIo = resources({
  dt: clock(),
  humidity: input<number>(),
  press: eventInput(),
  fan: output<boolean>(),
});

const boost = automaton<true | undefined, "off" | "on">()
  .when(({ arg }) => arg, "on")
  .mode("off")
  .mode("on")
  .after(60, "off")
  .start("off");

export const fanControl = program(
  fanIo,
  proc()
    .from(fanIo.humidity)
    .pipe(hysteresis(60, 70))
    .as("damp")
    .from(fanIo.press)
    .pipe(boost)
    .as("boost")
    .write(fanIo.fan, ({ damp, boost }) => damp || boost.mode === "on"),
);

type Order = { kind: "deposit" | "withdraw" | "hold" | "release" | "capture"; amount: number };
type Account = { balance: number; held: number };

function book(account: Account, { kind, amount }: Order): Account {
  const { balance, held } = account;
  switch (kind) {
    case "deposit":
      return { ...account, balance: balance + amount };
    case "withdraw":
      return amount <= balance - held ? { ...account, balance: balance - amount } : account;
    case "hold":
      return amount <= balance - held ? { ...account, held: held + amount } : account;
    case "release":
      return { ...account, held: Math.max(0, held - amount) };
    case "capture":
      return amount <= held ? { balance: balance - amount, held: held - amount } : account;
  }
}

const bankIo = resources({ order: eventInput<Order>(), available: output<number>() });

/** Amounts are in cents. */
export const bankAccount = program(
  bankIo,
  proc()
    .read(bankIo.order)
    .fold("account", { balance: 0, held: 0 }, (account, { order }) =>
      order ? book(account, order) : account,
    )
    .write(bankIo.available, ({ account }) => account.balance - account.held),
);

const roomIo = resources({ outside: input<number>(), temperature: output<number>() });

/** A thermostat and the room that it heats, with one tick a minute. */
export const heatedRoom = program(
  roomIo,
  proc()
    .read(roomIo.outside)
    .state("room", 20)
    .fold("heating", false, (was, { room }) => room < (was ? 20.5 : 19.5))
    .next("room", ({ room, outside, heating }) => room + 0.01 * (outside - room) + (heating ? 0.5 : 0))
    .write(roomIo.temperature, "room"),
);

const counterIo = resources({ click: eventInput(), clicks: output<number>() });

export const counter = program(counterIo, proc().from(counterIo.click).pipe(count()).to(counterIo.clicks));
