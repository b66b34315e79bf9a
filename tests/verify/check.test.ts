import { Readable } from "node:stream";
import { clock, identity, program, resources } from "molholes";
import { record, ticksOf } from "molholes/host";
import { always, and, check, eventually, implies, next, not, rule, until } from "molholes/logic";
import { describe, expect, test } from "vitest";
import { around, range, thrown } from "../helpers/run.js";

const p = (t) => t.p;
const q = (t) => t.q;

function* endless(make) {
  for (let tick = 0; ; tick++) yield make(tick);
}

test("it reads no further than the verdict, and closes the iterator", () => {
  const ticks = endless((tick) => ({ p: tick < 50_000 }));
  expect(check(always(p), ticks)).toStrictEqual({ verdict: "fails", tick: 50_000 });
  expect(ticks.next().done).toBe(true);
  expect(
    check(
      eventually(q),
      endless((tick) => ({ q: tick === 5 })),
    ),
  ).toStrictEqual({ verdict: "holds" });
});

test("an async iterable gives a promise", async () => {
  async function* ticks() {
    yield* [{ p: true }, { p: false }];
  }
  await expect(check(always(p), ticks())).resolves.toEqual({ verdict: "fails", tick: 1 });
});

test("with no ticks, only a formula that waits for nothing holds", () => {
  const verdicts = [always(p), not(eventually(p)), eventually(p), p, and(always(p), next(p))].map(
    (f) => check(f, []).verdict,
  );
  expect(verdicts).toEqual(["holds", "holds", "pending", "pending", "pending"]);
});

test("a window in seconds closes on the first tick past it, by the clock that is named", () => {
  const ticks = [{ step: 99 }, { step: 1 }, { step: 0 }, { step: 0.5 }];
  const f = eventually(q, { seconds: 1 });
  expect(check(f, ticks.slice(0, 3), { clock: "step" })).toEqual({ verdict: "pending" });
  expect(check(f, ticks, { clock: "step" })).toEqual({ verdict: "fails", tick: 3 });
  expect(thrown(() => check(f, ticks))).toMatchObject({ code: "missing-input", input: "dt" });
  expect(thrown(() => check(f, [{}, { dt: NaN }]))).toMatchObject({ code: "invalid-input" });
});

test.each([
  [
    "an atom",
    always(
      and(
        rule("first", () => true),
        rule("second", not(q)),
      ),
    ),
    { names: ["second"], part: "not(q)", setAt: 2 },
  ],
  [
    "a deadline",
    always(implies(p, eventually(q, { ticks: 0 }))),
    { part: "eventually(q, { ticks: 0 })", setAt: 1 },
  ],
  ["what had to last", always(implies(p, always(rule("quiet", not(q))))), { names: ["quiet"], setAt: 1 }],
  [
    "what had to last until",
    always(
      implies(
        p,
        until(p, () => false),
      ),
    ),
    { part: "p", setAt: 1 },
  ],
  [
    "one of several rules",
    and(
      always(() => true),
      rule("calm", always(not(q))),
    ),
    { names: ["calm"], setAt: 2 },
  ],
])("a failure is blamed on %s", (_, f, blame) => {
  expect(check(f, [{}, { p: true }, { q: true }]).broken).toMatchObject(blame);
});

test("the report shows the last ticks, and what is still open", () => {
  const f = rule("answered", always(implies(p, eventually(q, { ticks: 2 }))));
  const { report } = check(
    f,
    endless((tick) => ({ p: tick === 100, reading: { at: [tick] } })),
  );
  expect(report).toMatch(
    /^Fails on tick 102.\nRule: answered\nBroken: eventually.*tick 100 called for\n\n +tick +p +reading\n +87 /,
  );
  expect(report).toMatch(/100 +true +{ at: \[100\] } +← sets the obligation\n.*\n +102 .*← fails$/);
  expect(check(f, [{}, { p: true }]).report).toContain(
    "Still open: eventually(q, { ticks: 2 }), which tick 1",
  );
});

test.each([
  ["an iterable of ticks", () => check(always(p), { p: true })],
  ["ticksOf(program, recording)", () => check(always(p), "run.jsonl")],
  ["clok", () => check(always(p), [], { clok: "dt" })],
  ["a formula", () => check([], always(p))],
])("bad arguments are refused: %s", (message, attempt) => {
  expect(attempt).toThrow(message);
});

describe("a recording", () => {
  const echo = around(identity(), { timed: true });
  const lines = [];
  const { step } = record(echo, (line) => lines.push(line));
  range(100).forEach((tick) => step({ dt: 0.5, x: tick === 3 ? new Set([NaN]) : undefined }));
  const recent = (seconds) => always(eventually((t) => t.y?.has(NaN) === true, { seconds }));

  test("is read only as far as the verdict", async () => {
    let read = 0;
    const source = (function* () {
      while (read < lines.length) yield lines[read++];
    })();
    expect(await check(recent(2), ticksOf(echo, source))).toEqual({ verdict: "fails", tick: 9 });
    expect(read).toBe(11);
  });

  test("may be a stream of bytes, and cut off", async () => {
    const bytes = Readable.from([Buffer.from(lines.join("").slice(0, -9))]);
    expect((await check(recent(60), ticksOf(echo, bytes))).report).toContain(
      "Pending at the end, on tick 98",
    );
  });

  test("is refused if it is raw, empty, or of another program", async () => {
    await expect(check(recent(2), Readable.from([Buffer.from(lines[0])]))).rejects.toThrow("pass ticksOf(");
    await expect(check(recent(2), ticksOf(echo, ""))).rejects.toThrow("the recording is empty");
    const other = program(resources({ step: clock() }), identity());
    await expect(check(recent(2), ticksOf(other, lines))).rejects.toThrow("has no 'step'");
  });
});
