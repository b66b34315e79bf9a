// Three counters, each with a boolean input, for each checker. With a modulus of 100 there are a million
// states and eight million transitions.
import { input, output, proc, program, resources, scan } from "molholes";
import { always, verify } from "molholes/logic";

const BOTH = [false, true];

export function byMolholes(modulus: number): number {
  const io = resources({
    a: input<boolean>(),
    b: input<boolean>(),
    c: input<boolean>(),
    sum: output<number>(),
  });
  const counter = scan(0, (count, up: boolean) => (up ? (count + 1) % modulus : count));
  const counters = program(
    io,
    proc()
      .read(io.a)
      .read(io.b)
      .read(io.c)
      .feed("x", counter, ({ a }) => a)
      .feed("y", counter, ({ b }) => b)
      .feed("z", counter, ({ c }) => c)
      .write(io.sum, ({ x, y, z }) => x + y + z),
  );
  const result = verify(
    counters,
    always((t) => t.sum < 3 * modulus),
    { inputs: { a: BOTH, b: BOTH, c: BOTH } },
  );
  if (result.verdict !== "proved") throw new Error(result.report);
  return result.states;
}

export async function byXState(modulus: number): Promise<number> {
  const [{ assign, createMachine }, { getAdjacencyMap }] = await Promise.all([
    import("xstate"),
    import("xstate/graph"),
  ]);
  type Tick = { type: "tick"; a: boolean; b: boolean; c: boolean };
  const counted = (count: number, up: boolean) => (up ? (count + 1) % modulus : count);
  const machine = createMachine({
    types: {} as { context: { x: number; y: number; z: number }; events: Tick },
    context: { x: 0, y: 0, z: 0 },
    on: {
      tick: {
        actions: assign(({ context: { x, y, z }, event: { a, b, c } }) => ({
          x: counted(x, a),
          y: counted(y, b),
          z: counted(z, c),
        })),
      },
    },
  });
  const events = BOTH.flatMap((a) => BOTH.flatMap((b) => BOTH.map((c): Tick => ({ type: "tick", a, b, c }))));
  const states = Object.values(
    getAdjacencyMap(machine, { events, serializeState: ({ context }) => JSON.stringify(context) }),
  );
  if (!states.every(({ state: { context } }) => context.x + context.y + context.z < 3 * modulus))
    throw new Error("refuted");
  return states.length;
}

/** One indivisible step for each choice of inputs, so that SPIN has the same states and transitions. */
export function promela(modulus: number): string {
  const steps = Array.from({ length: 8 }, (_, bits) => {
    const counts = ["x", "y", "z"].flatMap((name, bit) =>
      bits & (1 << bit) ? [`${name} = (${name} + 1) % ${modulus}; `] : [],
    );
    return `  :: d_step { ${counts.join("")}assert(x + y + z < ${3 * modulus}) }`;
  });
  return ["byte x, y, z;", "active proctype counters() {", "  do", ...steps, "  od", "}", ""].join("\n");
}
