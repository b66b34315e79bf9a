/** Each stage is three calls, over an input and an output. */
export const notations = {
  proc: {
    start: "proc()",
    stage: (i: number) =>
      `.read(io.in${i}).let("v${i}", (e) => ({ n: e.in${i} + e.in0 })).write(io.out${i}, (e) => e.v${i}.n)`,
    slip: `.read(io.in0, "again")`,
  },
  pipelines: {
    start: "proc()",
    stage: (i: number) => `.from(io.in${i}).pipe(delay(0)).to(io.out${i})`,
    slip: ".from(io.in0).as('again')",
  },
  state: {
    start: "proc()",
    stage: (i: number) =>
      `.read(io.in${i}).write(io.out${i}, "in${i}")${i % 2 ? `.next("s${i - 1}", "in${i}")` : `.state("s${i}", 0)`}`,
    slip: `.next("s0", "in0")`,
  },
  fold: {
    start: "proc()",
    stage: (i: number) =>
      `.readAll({ in${i}: io.in${i} }).fold("v${i}", 0, (sum, e) => sum + e.in${i}).write(io.out${i}, "v${i}")`,
    slip: `.fold("v0", 0, (sum) => sum)`,
  },
  pairs: {
    start: "identity()",
    stage: (i: number) =>
      `.pipe(get(io.in${i})).pipe(arr(([unit, x]) => [unit, x + 1])).pipe(set(io.out${i}))`,
    slip: ".pipe(get(io.in0))",
  },
};

export type Notation = keyof typeof notations;

/** The source of a program of `steps` chained calls over two thirds as many resources. */
export function chainSource(notation: Notation, steps: number, mistake = false): string {
  const indexes = Array.from({ length: steps / 3 }, (_, index) => index);
  const declarations = indexes.map((i) => `in${i}: input<number>(), out${i}: output<number>(),`);
  const { start, stage, slip } = notations[notation];
  const calls = [...indexes.map(stage), ...(mistake ? [slip] : [])];
  return `import { arr, delay, get, identity, input, output, proc, program, resources, set } from "molholes";
const io = resources({\n${declarations.join("\n")}\n});
export const p = program(io, ${start}\n${calls.join("\n")});`;
}
