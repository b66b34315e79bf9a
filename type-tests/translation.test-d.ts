import { expectError, expectType } from "tsd";
import {
  fromYampa,
  firstDifference,
  get,
  input,
  mergeResources,
  normalize,
  output,
  proc,
  program,
  type Program,
  resources,
  type Term,
  toYampa,
} from "../dist/index.js";
import * as W from "../dist/wormholes.js";
import * as Y from "../dist/yampa.js";

const io = resources({ x: input<number>(), y: output<string>() });
const p = program(
  io,
  proc()
    .read(io.x)
    .write(io.y, ({ x }) => x.toFixed()),
);

expectType<typeof p>(normalize(p));
expectType<Term<void, [void, number], "x">>(normalize(get(io.x)));
expectType<Program<{ inputs: { x: number } }, { outputs: { y: string } }, never>>(mergeResources(p));
expectType<number | undefined>(firstDifference(p, normalize(p), [{ x: 1 }])?.inputs.x);

const sf = toYampa(p);
expectType<{ y: string }>(sf.f([{ x: 1 }, sf.v])[0]);
expectType<{ y: string }[]>([...Y.run(sf, [{ x: 1 }])]);
expectType<typeof p>(fromYampa(io, sf));
expectType<typeof p>(
  fromYampa(
    io,
    Y.arr(({ x }) => ({ y: x.toFixed() })),
  ),
);
expectError(
  fromYampa(
    io,
    Y.arr(({ x }: { x: number }) => ({ y: x })),
  ),
);

const total = Y.arr((x: number) => x).pipe(
  Y.loop(
    0,
    Y.arr(([x, sum]) => [sum.toFixed(), sum + x]),
  ),
);
expectType<Y.SF<number, string>>(total);
expectType<[string, Y.Step<number, string>]>(Y.step(total)(1));
expectType<Term<number, string>>(fromYampa(total));
expectError(total.pipe(total));

const [sensor, screen] = [W.port("sensor")<void, number>(), W.port("screen")<number, void>()];
const late = W.wormhole("w", 0, (read, write) => W.rsf(write).pipe(W.rsf(read)));
expectType<W.RSF<number, number>>(late);
expectType<Program<{ sensor: number; screen: void }, { sensor: void; screen: number }, never>>(
  W.toProgram(W.rsf(sensor).pipe(late).pipe(late).pipe(W.rsf(screen))),
);
expectError(W.rsf(sensor).pipe(W.rsf(screen)).pipe(W.rsf(sensor)));
expectError(W.wormhole("w", 0, (read, write) => W.rsf(read).pipe(W.rsf(write)).pipe(W.rsf(read))));
