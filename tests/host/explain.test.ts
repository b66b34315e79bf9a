import { input, output, proc, program, resources, scan } from "molholes";
import { fixedStep, poll, queue } from "molholes/host";
import { of } from "rxjs";
import { expect, test } from "vitest";
import { collect, fails, failure } from "../helpers/hosts.js";
import { engines } from "../helpers/run.js";

const io = resources({ x: input(), y: output() });
const limited = (thrown) =>
  program(
    io,
    proc()
      .read(io.x)
      // A function in the state shows that no snapshot is needed.
      .feed(
        "total",
        scan({ sum: 0, fails }, ({ sum }, x) => ({ sum: sum + x, fails })),
        "x",
      )
      .let("checked", ({ total }) => {
        if (total.sum > 2) throw thrown;
        return total.sum;
      })
      .write(io.y, "checked"),
  );

test.each([...engines.map((engine) => ({ engine })), { record() {} }, { watch() {} }])(
  "a failed tick is explained, and what it threw is untouched (%#)",
  async (options) => {
    const thrown = Object.freeze({ reason: "too much" });
    const { done, explain, undelivered } = collect(queue(of(1, 2, 3)), options, limited(thrown));
    expect(explain()).toBeUndefined();
    await expect(done).rejects.toBe(thrown);
    expect(explain()).toEqual({
      names: { x: 2, total: { sum: 3, fails } },
      failure: { path: "checked", error: thrown },
    });
    expect([explain().failure.error === thrown, undelivered()]).toEqual([true, { x: [2, 3] }]);
  },
);

test.each([
  ["a sink", queue(of(1)), { sinks: { y: fails } }],
  ["watch", queue(of(1)), { watch: fails }],
  ["a source", poll(fails), { driver: fixedStep(1) }],
])("there is no failed tick to explain if %s threw", async (_, source, options) => {
  const { done, explain } = collect(source, options, limited(failure));
  await expect(done).rejects.toBe(failure);
  expect(explain()).toBeUndefined();
});

test("a failure that does not happen again is still reported", async () => {
  let calls = 0;
  const flaky = program(
    io,
    proc()
      .read(io.x)
      .write(io.y, () => calls++ === 0 && fails()),
  );
  const { done, explain } = collect(queue(of(1)), {}, flaky);
  await expect(done).rejects.toBe(failure);
  expect(explain()).toEqual({ names: { x: 1 }, failure: { path: "", error: failure } });
});
