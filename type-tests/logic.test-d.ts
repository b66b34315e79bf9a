import fc from "fast-check";
import { expectAssignable, expectError, expectNotAssignable, expectType } from "tsd";
import { fixedStep, onDemand } from "../dist/host.js";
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
} from "../dist/index.js";
import {
  always,
  assertVerdict,
  check,
  equivalent,
  eventually,
  type Formula,
  type Judgement,
  implies,
  inside,
  integer,
  type Domain,
  monitor,
  number,
  oneOf,
  type VerifyOptions,
  type TickOf,
  verify,
} from "../dist/logic.js";
import { falsify } from "../dist/testing.js";

const io = resources({ dt: clock(), call: eventInput<number>(), open: output<boolean>() });
const door = program(
  io,
  proc()
    .read(io.call)
    .write(io.open, ({ call }) => call === 0),
);
type Tick = TickOf<typeof door>;
declare const tick: Tick;
const inputs = { dt: [1], call: [undefined, 0] };

expectType<number>(tick.dt);
expectType<number | undefined>(tick.call);
expectType<boolean>(tick.open);

const opens = always<{ open: boolean }>(eventually((t) => t.open));
expectAssignable<Formula<Tick>>(opens);
expectNotAssignable<Formula<{ dt: number }>>(opens);
expectError(opens({ open: true }));
expectType<Term<{ open: boolean }, boolean>>(monitor(opens));

const result = verify(
  door,
  always((t) => (expectType<Tick>(t), t.open)),
  { inputs },
);
expectType<number>(result.states);
expectError(result.trace);
if (result.verdict === "refuted") expectType<Tick[]>(result.trace);
if (result.verdict === "unknown") expectType<number>(result.depth);
expectType<readonly string[]>(assertVerdict(result, "proved").vacuous);
expectError(verify(door, opens, { inputs: { dt: [1] } }));
expectError(verify(door, opens, { inputs: { ...inputs, dt: fc.nat() } }));

expectType<"refuted" | "unknown">(falsify(door, opens, { inputs: { ...inputs, dt: fc.nat() } }).verdict);
expectError(falsify(door, opens, { inputs: { ...inputs, dt: fc.string() } }));
expectType<string | undefined>(equivalent(door, door, { inputs }).difference?.output);

declare const stream: AsyncIterable<Tick>;
expectType<Judgement>(check(opens, [tick]));
expectType<Promise<Judgement>>(check(opens, stream));
expectType<number>(assertVerdict(check(opens, [tick]), "fails").tick);

// Domains stand for a list, in a list, or at any depth, and are checked against the input's type.
type Order = { size: "small" | "large"; items: [number, { gift: boolean }]; at: Date };
const shopIo = resources({
  dt: clock(),
  order: eventInput<Order>(),
  level: input<0 | 1>(),
  ok: output<boolean>(),
});
const shop = program(
  shopIo,
  proc()
    .readAll(shopIo)
    .write(shopIo.ok, () => true),
);
const fine = always<{ ok: boolean }>((t) => t.ok);
const lists = { dt: [1], order: [undefined], level: [0, 1] } as const;
const at = new Date();

expectType<Domain<number>>(number(0, 1));
verify(shop, fine, {
  inputs: {
    dt: integer(1, 2),
    order: [
      undefined,
      { size: oneOf("small", "large"), items: [integer(0, 2), { gift: oneOf(true, false) }], at },
    ],
    level: oneOf(0, 1),
  },
});
falsify(shop, fine, {
  inputs: {
    ...lists,
    dt: [0, number(1, 2)],
    order: oneOf(undefined, { size: "small", items: [number(), { gift: true }], at }),
  },
});
expectError(verify(shop, fine, { inputs: { ...lists, level: integer(0, 1) } }));
expectError(verify(shop, fine, { inputs: { ...lists, level: oneOf(0, 2) } }));
expectError(
  verify(shop, fine, {
    inputs: { ...lists, order: [{ size: oneOf("huge"), items: [0, { gift: true }], at }] },
  }),
);
expectError(falsify(shop, fine, { inputs: { ...lists, dt: oneOf("1") } }));

// Only a driver lets the clock go unlisted.
const { dt: _, ...unclocked } = lists;
verify(shop, fine, { inputs: unclocked, driver: fixedStep(1), timeLimit: 5 });
equivalent(shop, shop, { inputs: unclocked, driver: fixedStep(1) });
falsify(shop, fine, { inputs: unclocked, driver: fixedStep(1), timeLimit: 5 });
expectError(verify(shop, fine, { inputs: unclocked }));
expectError(verify(shop, fine, { inputs: { order: [undefined] }, driver: fixedStep(1) }));
expectError(verify(shop, fine, { inputs: lists, driver: onDemand }));
expectType<"silent" | "restless" | undefined>(
  assertVerdict(verify(shop, fine, { inputs: lists, driver: onDemand() }), "refuted").cause,
);
expectType<readonly string[]>(assertVerdict(result, "proved").unreached);

// `VerifyOptions` has plain lists, and a generic wrapper can pass it on.
declare const options: VerifyOptions<{ dt: number }, Tick>;
expectType<readonly number[]>(options.inputs.dt);
export const wrapped = <Inputs, Outputs>(
  subject: Program<Inputs, Outputs>,
  given: VerifyOptions<Inputs, unknown>,
) => [
  verify(
    subject,
    always(() => true),
    given,
  ).verdict,
  falsify(
    subject,
    always(() => true),
    { inputs: given.inputs },
  ).verdict,
];

verify(door, always(inside((names: { fuel: number }, t) => (expectType<Tick>(t), names.fuel > t.dt))), {
  inputs,
});
verify(
  door,
  always(
    implies(
      inside((names: { fuel: number }) => names.fuel > 0),
      (t) => t.open,
    ),
  ),
  { inputs },
);
expectError(verify(door, always(inside((names: { fuel: number }) => names.ful > 0)), { inputs }));

check(opens, [{ open: true, at }], { time: "at" });
expectError(check(opens, [{ open: true, at }], { time: "when" }));
