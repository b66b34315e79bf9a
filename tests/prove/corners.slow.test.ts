// Rules that are false only in a corner of JavaScript, beside their nearest true neighbours.
import { arr, input, output, proc, program, resources, run, scan } from "molholes";
import { always, integer, number, oneOf } from "molholes/logic";
import { prove } from "molholes/prove";
import { afterEach, describe, expect, test, vi } from "vitest";
import { around } from "../helpers/run.js";

const isTrue = always((t) => t.y);

/** Asks whether `f` gives true for every `x`. */
const proveOf = (f, x, options) => prove(around(arr(f)), isTrue, { inputs: { x }, ...options });

const pair = (domain) => [[domain, domain]];

// The constants are far from anything that the program compares with, so that random runs do not find them.
const FALSE_IN_A_CORNER = {
  "0 / 0": [(x) => (x - 7.25) / (x - 7.25) === 1, number(0, 100)],
  "a difference of infinities": [(x) => x * x - x * x === 0, number()],
  // oxlint-disable-next-line oxc/erasing-op -- the product is NaN for an infinity
  "zero times an infinity": [(x) => 0 * (x * 1e300) === 0, number(0, 1e10)],
  "the sign of zero": [(x) => 1 / Math.round(x) > 0, number(-0.4, 5)],
  "-0 from a product of whole numbers": [([a, b]) => !Object.is(a * b, -0), pair(integer(-900, 900))],
  underflow: [(x) => x <= 0 || x * x > 0, number(0, 1)],
  "the remainder of a negative number": [(x) => x % 3 >= 0, integer(-1, 1e6)],
  "rounding half up": [(x) => Math.round(-x) === -Math.round(x), number(1000.2, 1000.7)],
  absorption: [(x) => x + 1 > x, number(0)],
  "a large product of whole numbers": [(x) => x * 1e15 + 1 > x * 1e15, integer(0, 100)],
  "a large floor": [(x) => Math.floor(x) + 1 > x, number()],
  "a sum that is not undone": [(x) => x + 0.1 - 0.1 === x, number(0, 1)],
  "truthiness of zero": [(x) => (x - 31.5 || 99) === x - 31.5, number(0, 50)],
  "null as a number": [(x) => !(x >= 0) || typeof x === "number", [null, number()]],
  "a string in a sum": [(x) => x + 1 < 10, ["1", 1]],
  "a wrapped integer": [(x) => (x | 0) >= 0, integer(0, 2 ** 31)],
  "an index past the end": [(x) => [1, 2, 3][x] > 0, integer(0, 3)],
  "a hole": [(x) => (x * 3 === 111 ? Array(1) : [0]).map(() => 1)[0] === 1, integer(0, 1e6)],
  "an alias": [
    (x) => {
      const a = { n: 0 };
      const b = x * 3 === 111 ? a : { n: 0 };
      b.n = 1;
      return a.n === 0;
    },
    integer(0, 1e6),
  ],
  finally: [
    (x) => {
      const seen = [];
      const f = () => {
        try {
          return true;
        } finally {
          if (x * 3 === 111) seen.push(x);
        }
      };
      return f() && seen.length === 0;
    },
    integer(0, 1e6),
  ],
  "a shadowed Math": [
    (x) => {
      const Math = { abs: (n) => n };
      return Math.abs(x) >= 0;
    },
    number(-0.001, 1000),
  ],
};

describe("a rule that is false only for", () => {
  test.each(Object.entries(FALSE_IN_A_CORNER))("%s is refuted", async (_, [f, x]) => {
    const result = await proveOf(f, x);
    expect(result.verdict, result.report).toBe("refuted");
    expect([...run(around(arr(f)), result.trace)]).toEqual([{ y: false }]);
  });
});

test.each([
  ["a square is not negative", (x) => x * x >= 0, number()],
  ["a clamp holds", (x) => Math.abs(Math.min(1, Math.max(-1, x * 1e300))) <= 1, number()],
  ["a remainder is small", (x) => ((x % 7) + 7) % 7 < 7, integer()],
  ["rounding keeps order", ([a, b]) => a > b || a + 0.1 <= b + 0.1, pair(number())],
  ["a difference keeps its sign", ([a, b]) => a < b === a - b < 0, pair(number())],
  ["a sine is bounded", (x) => Math.abs(Math.sin(x)) <= 1, number()],
  [
    "a median is in the middle",
    ([a, b]) => [a, b, 5].sort((p, q) => p - q)[1] <= Math.max(a, b),
    pair(number(0, 9)),
  ],
])("%s, for doubles", async (_, f, x) => {
  const result = await proveOf(f, x);
  expect(result.verdict, result.report).toBe("proved");
});

test("exact arithmetic proves what doubles break, and says that it is exact", async () => {
  const result = await proveOf((x) => x + 0.1 + 0.2 - 0.3 === x && x + 1e20 - 1e20 === x, number(0, 1), {
    arithmetic: "exact",
  });
  expect(result).toMatchObject({
    verdict: "proved",
    arithmetic: "exact",
    report: expect.stringContaining("exact arithmetic"),
  });
});

test("a rule that the rounding axioms are too weak for is unknown", async () => {
  const result = await proveOf((x) => x * 0.25 * 4 === x, number(1, 2));
  expect(result).toMatchObject({ verdict: "unknown", reason: "rounding", arithmetic: "doubles" });
});

test("a state that doubles until it overflows is refuted", async () => {
  const result = await prove(
    around(scan(1, (n) => n * 2)),
    always((t) => t.y < Infinity),
    { inputs: { x: [0] } },
  );
  expect(result.trace).toHaveLength(1024);
});

test("a tick that throws for one value refutes, unless its inputs break the assumption", async () => {
  const f = (x) => (x * 3 === 111 ? undefined : { ok: true }).ok;
  expect(await proveOf(f, integer(0, 1e6))).toMatchObject({
    trace: [{ x: 37 }],
    error: expect.any(TypeError),
  });
  expect((await proveOf(f, integer(0, 1e6), { assume: always((t) => t.x !== 37) })).verdict).toBe("proved");
  expect((await proveOf(f, integer(0, 1e6), { assume: always((t) => t.y) })).verdict).toBe("refuted");
});

test("a predicate that throws for one value rejects, as it does under verify", async () => {
  const rule = always((t) => (t.x * 3 === 111 ? null : t).x >= 0);
  await expect(prove(around(arr((x) => x)), rule, { inputs: { x: integer(0, 1e6) } })).rejects.toThrow(
    TypeError,
  );
});

test("the identity of an object in the state is not guessed", async () => {
  const io = resources({ x: input(), y: output() });
  const twins = program(
    io,
    proc()
      .read(io.x)
      .fold("both", [{}, {}], ([a, b], { x }) => (x * 3 === 111 ? ((c) => [c, c])({ x }) : [a, b]))
      .state("before", [1, 2])
      .next("before", "both")
      .write(io.y, ({ before }) => before[0] !== before[1]),
  );
  expect((await prove(twins, isTrue, { inputs: { x: integer(0, 1e6) } })).verdict).not.toBe("proved");
});

describe("code that is impure or unknown is refused, with its step and its construct", () => {
  let calls = 0;
  const [log, cache] = [[], new Map()];
  const sensor = {
    get reading() {
      return calls++;
    },
  };
  class Secret {
    #value = 1;
    read() {
      return this.#value;
    }
  }
  const secret = new Secret();

  afterEach(() => vi.restoreAllMocks());

  test.each([
    [() => Math.random() < 2, "Math.random()"],
    [() => Date.now() > 0, "Date.now()"],
    [() => ++calls < 1e9, "assigns to calls"],
    [(x) => log.push(x) > 0, "changes an object that outlives the call"],
    [(x) => cache.set(x, 1).size > 0, "cache.set(x, 1)"],
    [() => sensor.reading >= 0, "assigns to calls"],
    [() => secret.read() === 1, "private field #value"],
    [(x) => /\d/.test(x), "regular expression"],
    [(x) => +{ valueOf: () => x } === x, "converts an object to a number"],
    [
      (x) => {
        while (x > 0) x -= 0.001;
        return true;
      },
      "more than 100 times",
    ],
    [(x) => new Proxy({ x }, {}).x === x, "built-in object"],
  ])("%s", async (f, construct) => {
    const io = resources({ x: input(), y: output() });
    const subject = program(
      io,
      proc()
        .read(io.x)
        .let("risky", ({ x }) => f(x))
        .write(io.y, "risky"),
    );
    const result = await prove(subject, isTrue, { inputs: { x: number(0, 10) } });
    expect(result).toMatchObject({ verdict: "unknown", reason: "unsupported" });
    expect(result.report).toContain("The step 'risky'");
    expect(result.report).toContain(construct);
  });

  test("state that is changed in place", async () => {
    const result = await prove(around(scan({ n: 0 }, (state) => (state.n++, state))), isTrue, {
      inputs: { x: [0] },
    });
    expect(result.report).toMatch(/^Unknown: .* changes an object that outlives the call/);
  });

  test("a built-in that has been replaced", async () => {
    vi.spyOn(Math, "cbrt").mockImplementation(() => -1);
    const result = await proveOf((x) => Math.cbrt(x) >= 0, oneOf(1, number(0, 1)));
    expect(result.report).toContain("Math.cbrt has been replaced");
  });
});
