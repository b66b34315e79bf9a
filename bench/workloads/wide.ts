import * as most from "@most/core";
import * as preact from "@preact/signals-core";
import * as alien from "alien-signals";
import {
  arr,
  fanout,
  get,
  identity,
  input,
  output,
  program,
  resources,
  set,
  type Term,
  unchecked,
} from "molholes";
import * as rx from "rxjs";
import { onEngines, range, throughMost, throughRx, type Workload } from "../workload.js";
import { between } from "./chain.js";

const WIDTH = 100;
const gains = range(WIDTH).map((index) => 0.5 + index / WIDTH);
const sum = (values: number[]) => values.reduce((a, b) => a + b);
const add = arr(([a, b]: [number, number]) => a + b);

/** One input, 100 branches, one sum. */
export const diamond: Workload = {
  "hand-written": () => {
    const step = ({ x }: { x: number }) => {
      let y = 0;
      for (const gain of gains) y += gain * x;
      return { y };
    };
    return (x) => step({ x }).y;
  },
  ...onEngines(
    () =>
      between(
        gains
          .map((gain): Term<number, number> => arr((x) => gain * x))
          .reduce((a, b) => fanout(a, b).pipe(add)),
      ),
    ({ step }) =>
      (x) =>
        step({ x }).y,
  ),
  "alien-signals": () => {
    const source = alien.signal(0);
    const branches = gains.map((gain) => alien.computed(() => gain * source()));
    const total = alien.computed(() => branches.reduce((y, branch) => y + branch(), 0));
    return (x) => (source(x), total());
  },
  preact: () => {
    const source = preact.signal(0);
    const branches = gains.map((gain) => preact.computed(() => gain * source.value));
    const total = preact.computed(() => branches.reduce((y, branch) => y + branch.value, 0));
    return (x) => ((source.value = x), total.value);
  },
  rxjs: () =>
    throughRx((source) =>
      rx.zip(gains.map((gain) => source.pipe(rx.map((x) => gain * x)))).pipe(rx.map(sum)),
    ),
  most: () =>
    throughMost((source) => {
      const shared = most.multicast(source);
      return most.zipArray(
        (...values: number[]) => sum(values),
        gains.map((gain) => most.map((x) => gain * x, shared)),
      );
    }),
};

const shape = (gain: number, x: number) => Math.min(1, gain * x * x);

/** Takes turns: each tick changes the next lane's input, and reads that lane's output. */
function inTurn(lanes: ((x: number) => number)[]) {
  let lane = 0;
  return (x: number) => lanes[(lane = (lane + 1) % WIDTH)]!(x);
}

const [ins, outs] = [range(WIDTH).map((index) => `in${index}`), range(WIDTH).map((index) => `out${index}`)];

function lanesProgram() {
  const sources = unchecked(resources(Object.fromEntries(ins.map((name) => [name, input<number>()]))));
  const sinks = unchecked(resources(Object.fromEntries(outs.map((name) => [name, output<number>()]))));
  let body = identity();
  for (const [index, gain] of gains.entries())
    body = body
      .pipe(get(sources[ins[index]!]!))
      .pipe(arr(([unit, x]) => [unit, shape(gain, x)]))
      .pipe(set(sinks[outs[index]!]!));
  return program({ ...sources, ...sinks }, body);
}

/** 100 independent lanes, of which one changes on each tick. */
export const sparse: Workload = {
  "hand-written": () => inTurn(gains.map((gain) => (x) => shape(gain, x))),
  ...onEngines(lanesProgram, ({ step }) => {
    const record = Object.fromEntries(ins.map((name) => [name, 0.5]));
    return inTurn(ins.map((name, index) => (x) => ((record[name] = x), step(record)[outs[index]!]!)));
  }),
  "alien-signals": () =>
    inTurn(
      gains.map((gain) => {
        const source = alien.signal(0);
        const result = alien.computed(() => shape(gain, source()));
        return (x) => (source(x), result());
      }),
    ),
  preact: () =>
    inTurn(
      gains.map((gain) => {
        const source = preact.signal(0);
        const result = preact.computed(() => shape(gain, source.value));
        return (x) => ((source.value = x), result.value);
      }),
    ),
  rxjs: () => inTurn(gains.map((gain) => throughRx<number>(rx.map((x) => shape(gain, x))))),
  most: async () =>
    inTurn(
      await Promise.all(gains.map((gain) => throughMost<number>(most.map((x: number) => shape(gain, x))))),
    ),
};
