// A chain of one-pole filters, each with a coefficient and a state of its own.
import * as most from "@most/core";
import * as preact from "@preact/signals-core";
import * as alien from "alien-signals";
import {
  arr,
  dup,
  get,
  identity,
  input,
  loop,
  output,
  proc,
  program,
  resources,
  scan,
  set,
  snd,
  type Term,
} from "molholes";
import { runInThisContext } from "node:vm";
import * as rx from "rxjs";
import { onEngines, range, throughMost, throughRx, type Workload } from "../workload.js";

type Stage = Term<number, number>;

const io = resources({ x: input<number>(), y: output<number>() });
export const between = (body: Stage) =>
  program(io, identity().pipe(get(io.x)).pipe(snd()).pipe(body).pipe(dup()).pipe(set(io.y)));

export const coefficients = (stages: number) => range(stages).map((index) => 0.6 + 0.03 * (index % 10));
export const series = (stages: Stage[]) => stages.reduce((left, right) => left.pipe(right));
export const filter = (a: number) => scan(0, (s, x) => s + a * (x - s));

const pairFilter = (a: number): Stage =>
  identity<number>().pipe(
    loop(
      0,
      identity<[number, number]>()
        .pipe(arr(([x, s]) => s + a * (x - s)))
        .pipe(dup()),
    ),
  );

/** A `proc` with a name for each stage. It is made from source, so each callback is its own, as if typed out. */
export function named(as: number[], byName = false): Stage {
  const source = (index: number) => {
    const name = index > 0 ? `v${index - 1}` : "arg";
    return byName ? `"${name}"` : `(e) => e.${name}`;
  };
  const feeds = as.map((a, index) => `p = p.feed("v${index}", filter(${a}), ${source(index)});`);
  const text = `(proc, filter) => { let p = proc(); ${feeds.join("")} return p.returns(${source(as.length)}); }`;
  return (runInThisContext(text) as (...args: unknown[]) => Stage)(proc, filter);
}

const ours = (build: () => Stage) =>
  onEngines(
    () => between(build()),
    ({ step }) =>
      (x) =>
        step({ x }).y,
  );

export const pairChain = (stages: number) => ours(() => series(coefficients(stages).map(pairFilter)));
export const oneProc = (stages: number, byName = false) => ours(() => named(coefficients(stages), byName));
export const procsOfTen = (stages: number) =>
  ours((ten = named(coefficients(10))) => series(range(stages / 10).map(() => ten)));

export function chain(stages: number): Workload {
  const as = coefficients(stages);
  return {
    "hand-written": () => {
      const [gains, states] = [Float64Array.from(as), new Float64Array(stages)];
      const step = ({ x }: { x: number }) => {
        for (let index = 0; index < stages; index++)
          x = states[index] = states[index]! + gains[index]! * (x - states[index]!);
        return { y: x };
      };
      return (x) => step({ x }).y;
    },
    ...ours(() => series(as.map(filter))),
    "alien-signals": () => {
      const source = alien.signal(0);
      const last = as.reduce<() => number>(
        (before, a) => alien.computed<number>((s = 0) => s + a * (before() - s)),
        source,
      );
      return (x) => (source(x), last());
    },
    preact: () => {
      const source = preact.signal(0);
      const last = as.reduce<preact.ReadonlySignal<number>>((before, a) => {
        let s = 0;
        return preact.computed(() => (s += a * (before.value - s)));
      }, source);
      return (x) => ((source.value = x), last.value);
    },
    rxjs: () =>
      throughRx((source) =>
        as.reduce((before, a) => before.pipe(rx.scan((s, x) => s + a * (x - s), 0)), source),
      ),
    most: () =>
      throughMost((source) =>
        as.reduce((before, a) => most.scan((s, x) => s + a * (x - s), 0, before), source),
      ),
  };
}
