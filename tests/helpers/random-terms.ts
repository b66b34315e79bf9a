// Random well-typed terms. A shape is "v", for any value, or a pair of shapes.
import fc from "fast-check";
import * as M from "molholes";
import { range } from "./run.js";

export const oddValues = [
  NaN,
  -0,
  0,
  undefined,
  null,
  1n,
  2n ** 70n,
  "",
  "a",
  0.5,
  2 ** 31,
  -Infinity,
  true,
  { a: 1 },
  7,
];
export const value = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.constantFrom(...oddValues));

const spell = (x) =>
  Array.isArray(x) ? `[${x.map(spell).join()}]` : Object.is(x, -0) ? "-0" : typeof x + String(x);

/** A number that depends on every part of a value, and on the place of each. */
export const digest = (x) =>
  spell(x)
    .split("")
    .reduce((hash, character) => (hash * 31 + character.charCodeAt(0)) % 1_000_003, 7);

export const values = fc.array(value, { minLength: 8, maxLength: 12 });

/** Four arguments of a shape, cut from a list of values. */
export function shaped(shape, list) {
  let next = 0;
  const fill = (part) => (part === "v" ? list[next++ % list.length] : part.map(fill));
  return range(4).map(() => fill(shape));
}

/** Turns a list of numbers into choices, so that fast-check can shrink what is built from them. */
export const dice = fc.array(fc.nat(), { minLength: 20, maxLength: 150, size: "max" });

export class Maker {
  /** Every call of a callback, in order. */
  log = [];
  internals = Object.values({
    ...M.resources({ s: M.internal(1), t: M.internal("a") }),
    again: M.resources({ s: M.internal(-0) }).s,
  });
  /** More forms of term: functions from this maker, a shape and a depth to a term and its result's shape. */
  extras = [];
  /** Whether callbacks throw now and then. */
  throws = false;
  callbacks = 0;

  constructor(rolls) {
    this.rolls = rolls.values();
  }

  roll = (sides) => (this.rolls.next().value ?? 0) % sides;
  pick = (items) => items[this.roll(items.length)];
  shape = (depth = 2) =>
    depth > 0 && this.roll(3) === 1 ? [this.shape(depth - 1), this.shape(depth - 1)] : "v";

  /** A pure function into `shape`, different from all others. */
  fn(shape = "v") {
    const id = this.callbacks++;
    const fill = (part, seed) =>
      part === "v"
        ? seed % 3
          ? seed
          : oddValues[(seed / 3) % oddValues.length]
        : part.map((p, i) => fill(p, digest([seed, i])));
    return (...args) => {
      const seed = digest([id, args]);
      this.log.push(seed);
      if (this.throws && seed % 61 === 0) throw new Error(`callback ${id} threw`);
      return fill(shape, seed);
    };
  }

  /** A term between two given shapes, which uses internals only. */
  between(from, to, depth = 3) {
    const [term, shape] = this.from(from, depth);
    return spell(shape) === spell(to) ? term : term.pipe(M.arr(this.fn(to)));
  }

  /** A term from a given shape, with the shape of its result. */
  from(shape, depth) {
    const forms = [
      (to = this.shape()) => [M.arr(this.fn(to)), to],
      () => [M.get(this.pick(this.internals)), [shape, "v"]],
      () => [M.scan(this.pick(oddValues), this.fn()), "v"],
      () => [M.dup(), [shape, shape]],
    ];
    if (shape === "v") forms.push(() => [M.delay(this.pick(oddValues)), "v"]);
    else forms.push(...this.onPairs(shape, depth));
    if (depth > 0) {
      const sequence = () => {
        const [left, middle] = this.from(shape, depth - 1);
        const [right, to] = this.from(middle, depth - 1);
        return [left.pipe(right), to];
      };
      const loop = (to = this.shape()) => [
        M.loop(this.pick(oddValues), this.between([shape, "v"], [to, "v"], depth - 1)),
        to,
      ];
      const extras = this.extras.map((form) => () => form(this, shape, depth - 1));
      forms.push(...range(6).map(() => sequence), loop, () => [this.proc(depth - 1), "v"], ...extras);
    }
    return this.pick(forms)();
  }

  onPairs([a, b], depth) {
    // A stored pair is read back as a "v". Stored unhashed, it could double in size on every tick.
    const hashed = (term) => (b === "v" ? term : M.second(M.arr(this.fn(b))).pipe(term));
    const write = () => [hashed(M.set(this.pick(this.internals))), a];
    const forms = [write, write, () => [M.swap(), [b, a]], () => [M.snd(), b], () => [M.sdup(), [[a, b], b]]];
    if (a !== "v")
      forms.push(
        () => [M.perm(), [[a[0], b], a[1]]],
        () => [M.assoc(), [a[0], [a[1], b]]],
      );
    if (b !== "v") forms.push(() => [M.unassoc(), [[a, b[0]], b[1]]]);
    const first = ([term, to] = this.from(a, depth - 1)) => [M.first(term), [to, b]];
    const second = ([term, to] = this.from(b, depth - 1)) => [M.second(term), [a, to]];
    return depth > 0 ? [...forms, first, first, first, second] : forms;
  }

  /** A callback on the names of a `proc`. Some spell out what they use, so that an engine may give them less. */
  reader(f) {
    return this.pick([
      (names) => f(Object.entries(names)),
      ({ arg, n0, n1 }) => f(arg, n0, n1),
      (e) => f(e.arg),
    ]);
  }

  /** The callback of a `.fold`, in the same variety. */
  reducer(f) {
    return this.pick([
      (previous, names) => f(previous, Object.entries(names)),
      (previous, { arg, n0, n1 }) => f(previous, arg, n0, n1),
      (previous, e) => f(previous, e.arg),
      (previous) => f(previous),
    ]);
  }

  /** Adds random steps to an open `proc`. */
  extend(start, depth) {
    const [bound, states] = [["arg"], []];
    const source = (shape = "v") =>
      shape === "v" && this.roll(3) === 1 ? this.pick(bound) : this.reader(this.fn(shape));
    const step = (open, index) => {
      const name = `n${index}`;
      const binding = (next) => (bound.push(name), next);
      const pipeline = () => {
        const from = open.from(this.roll(3) === 1 ? this.pick(this.internals) : source());
        return range(this.roll(3)).reduce((line) => line.pipe(this.between("v", "v", depth)), from);
      };
      return this.pick([
        () => binding(open.let(name, this.reader(this.fn()))),
        () => binding(open.fold(name, this.pick(oddValues), this.reducer(this.fn()))),
        () => binding(open.read(this.pick(this.internals), name)),
        () => open.write(this.pick(this.internals), this.reader(this.fn())),
        (shape = this.shape()) => binding(open.feed(name, this.from(shape, depth)[0], source(shape))),
        () => binding(pipeline().as(name)),
        () => pipeline().pipe(M.arr(this.fn())).to(this.pick(this.internals)),
        () => (states.push(name), binding(open.state(name, this.pick(oddValues)))),
      ])();
    };
    const open = range(this.roll(5)).reduce(step, start);
    return [states.reduce((last, name) => last.next(name, this.reader(this.fn())), open), source];
  }

  proc(depth) {
    const [open, source] = this.extend(M.proc(), depth);
    return open.returns(source());
  }

  /** A program from the inputs `a` and `b` to the outputs `y` and `z`, each used at a random depth. */
  program(depth = 3) {
    const io = M.resources({
      a: M.input(),
      b: M.input(),
      dt: M.clock(),
      y: M.output(),
      z: M.output(),
      s: this.internals[0],
    });
    const readAll = (set) =>
      M.proc()
        .readAll(set)
        .returns((names) => Object.entries(names))
        .pipe(M.arr(this.fn()));
    const reads = this.pick([
      () => [io.a, io.b].map((source) => M.get(source).pipe(M.arr(this.fn()))),
      () => [readAll(io)],
      () => [readAll({ a: io.a, y: io.y }), readAll({ other: io.b })],
    ])();
    const accesses = [...reads, M.dup().pipe(M.set(io.y)), M.arr(this.fn(["v", "v"])).pipe(M.set(io.z))];
    const bury = (term) => (this.roll(2) ? bury(M.dup().pipe(M.first(term)).pipe(M.arr(this.fn()))) : term);
    let body = M.identity();
    while (accesses.length > 0)
      body = body
        .pipe(this.between("v", "v", depth))
        .pipe(bury(accesses.splice(this.roll(accesses.length), 1)[0]));
    return M.program(io, body.pipe(this.between("v", "v", depth)));
  }
}

export const ticks = fc.array(
  fc.record({ a: value, b: value, dt: fc.constantFrom(0, 0.1, 0.25, 1) }, { noNullPrototype: true }),
  { minLength: 4, maxLength: 12 },
);
