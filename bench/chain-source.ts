/** The source of a program of `steps` chained calls over two thirds as many resources. */
export function chainSource(notation: "proc" | "pairs", steps: number, mistake = false): string {
  const indexes = Array.from({ length: steps / 3 }, (_, index) => index);
  const declarations = indexes.map((i) => `in${i}: input<number>(), out${i}: output<number>(),`);
  const calls = indexes.map((i) =>
    notation === "proc"
      ? `.read(io.in${i}).let("v${i}", (e) => ({ n: e.in${i} + e.in0 })).write(io.out${i}, (e) => e.v${i}.n)`
      : `.pipe(get(io.in${i})).pipe(arr(([unit, x]) => [unit, x + 1])).pipe(set(io.out${i}))`,
  );
  if (mistake) calls.push(notation === "proc" ? `.read(io.in0, "again")` : ".pipe(get(io.in0))");
  return `import { arr, get, identity, input, output, proc, program, resources, set } from "molholes";
const io = resources({\n${declarations.join("\n")}\n});
export const p = program(io, ${notation === "proc" ? "proc()" : "identity()"}\n${calls.join("\n")});`;
}
