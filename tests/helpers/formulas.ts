// Formulas and machines as data: a formula is a field's name, or [operator, ...operands, window?].
import fc from "fast-check";
import { clock, input, output, proc, program, resources, scan } from "molholes";
import * as logic from "molholes/logic";

export const isWindow = (part) => typeof part === "object" && !Array.isArray(part);

export const build = (f) =>
  typeof f === "string"
    ? (tick) => Boolean(tick[f])
    : logic[f[0]](...f.slice(1).map((part) => (isWindow(part) ? part : build(part))));

/** On input `x`, `table[state][x]` is `[next state, a, b]`. */
export function machineOf(table, { timed = false } = {}) {
  const io = resources({ x: input(), a: output(), b: output(), ...(timed && { dt: clock() }) });
  return program(
    io,
    proc()
      .read(io.x)
      .feed(
        "row",
        scan([0], ([state], x) => table[state][x]),
        ({ x }) => x,
      )
      .write(io.a, ({ row }) => row[1])
      .write(io.b, ({ row }) => row[2]),
  );
}

const bit = fc.nat(1);

export const tables = fc.integer({ min: 1, max: 3 }).chain((size) => {
  const row = fc.tuple(fc.nat(size - 1), bit, bit);
  return fc.array(fc.tuple(row, row), { minLength: size, maxLength: size });
});

/** Tenths of a second, so that the naive evaluator can count exactly while the library has to round. */
export const STEPS = [0, 0.1, 0.2, 0.7];

export const traces = (maxLength) =>
  fc.array(fc.record({ x: bit, a: bit, b: bit, dt: fc.constantFrom(...STEPS) }), {
    minLength: 1,
    maxLength,
    size: "max",
  });

export function formulas({ depth = 3, units = ["ticks", "seconds"], widest = 4 } = {}) {
  const window = fc
    .tuple(
      fc.constantFrom(...(units.length > 0 ? units : ["ticks"])),
      fc.nat(widest - 1),
      fc.oneof(fc.nat(widest), fc.nat(1), fc.constant(Infinity)),
    )
    .map(([unit, low, width]) => {
      const [from, to] = [low, low + width].map((end) => (unit === "ticks" ? end : end / 10));
      return { [unit]: low === 0 ? to : [from, to] };
    });
  const windows = units.length > 0 ? fc.array(window, { maxLength: 1 }) : fc.constant([]);
  const leaf = fc.constantFrom("x", "a", "b");
  const over = (f, [step, some, every, binary]) => [
    fc.tuple(fc.constantFrom("not", step), f),
    fc.tuple(fc.constantFrom("and", "or", "implies"), f, f),
    fc.tuple(fc.constantFrom(some, every), f, windows).map((parts) => [...parts.slice(0, -1), ...parts[2]]),
    fc.tuple(f, f, windows).map(([hold, goal, rest]) => [binary, hold, goal, ...rest]),
  ];
  let [past, any] = [leaf, leaf];
  for (let level = 0; level < depth; level++) {
    const ahead = over(any, ["next", "eventually", "always", "until"]);
    past = fc.oneof(leaf, ...over(past, ["previously", "once", "historically", "since"]));
    any = fc.oneof(leaf, past, ...ahead, ahead[2]);
  }
  return any;
}
