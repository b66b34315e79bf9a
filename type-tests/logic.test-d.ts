import fc from "fast-check";
import { expectAssignable, expectError, expectNotAssignable, expectType } from "tsd";
import { clock, eventInput, output, proc, program, resources, type Term } from "../dist/index.js";
import {
  always,
  assertVerdict,
  check,
  equivalent,
  eventually,
  type Formula,
  type Judgement,
  monitor,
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
