// What every store must do with deadlines, downtime and upgrades.
import { start } from "molholes";
import { expect, test } from "vitest";
import { range } from "../../helpers/run.js";
import { eventually, freezeClock, HOUR, rejection } from "./harness.js";
import { beatWith, counter, counterWithTicks, keeper, orderWith } from "./programs.js";

export function timeSuite(harness) {
  test("a timer fires with no event, and a retired instance's outputs still arrive", async () => {
    const { open, record, heard } = harness();
    const retire = ({ status }) => status === "cancelled";
    const { send, snapshot } = await open(orderWith(0.3), { email: null, status: record }, { retire });
    expect(await send("a", {})).toStrictEqual({ email: undefined, status: "open" });
    await eventually(
      () => heard.map(([status, { at }]) => [status, at - heard[0][1].at]),
      [
        ["open", 0],
        ["cancelled", 300],
      ],
    );
    expect(await snapshot("a")).toBeUndefined();
  });

  test("a timer that was set before a restart fires after it", async () => {
    const { open, record, values } = harness();
    const first = await open(orderWith(1), { email: record, status: null });
    await first.send("a", {});
    await first.close();
    await open(orderWith(1), { email: record, status: null });
    await eventually(values, ["cancelled"]);
  });

  test("an order whose deadline passed during downtime is cancelled before its payment is seen", async () => {
    const time = freezeClock();
    const { open, record, heard } = harness();
    const first = await open(orderWith(3600), { email: record, status: null });
    await first.send("late", {});
    await first.close();

    time.set(5 * HOUR);
    const second = await open(orderWith(3600), { email: record, status: null });
    expect(await second.send("late", { paid: true })).toEqual({ status: "cancelled" });
    await eventually(
      () => heard,
      [["cancelled", { key: "late", id: expect.any(String), at: time.start + HOUR }]],
    );
  });

  test("each missed deadline gets its own tick, and a period of a third of a second does not drift", async () => {
    const time = freezeClock();
    const { open, record, heard } = harness();
    const { send } = await open(beatWith(1 / 3), { beat: record });
    await send("a", {});
    time.set(4000);
    expect(await send("a", {})).toEqual({});
    const expected = range(12).map((n) => [n + 1, Math.ceil(((n + 1) * 1000) / 3)]);
    await eventually(() => heard.map(([count, { at }]) => [count, at - time.start]), expected);
    expect(new Set(heard.map(([, { id }]) => id)).size).toBe(12);
  });

  test("a clock that goes back gives a dt of 0, and no time counts twice", async () => {
    const time = freezeClock();
    const { send } = await harness().open(keeper, { seen: null }, { initial: { level: 0 } });
    const steps = [];
    for (const milliseconds of [0, 1500, -HOUR, 1000, 2000]) {
      time.set(milliseconds);
      steps.push((await send("a", {})).seen.dt);
    }
    expect(steps).toEqual([0, 1.5, 0, 0, 0.5]);
  });

  test("a timer that throws leaves its key stuck and the others running, until it stops throwing", async () => {
    const { open, record, heard, errors } = harness();
    let isBroken = true;
    const failing = beatWith(0.1, (count) => {
      if (count === 2 && isBroken) throw new Error("no second beat");
    });
    const { send, snapshot } = await open(failing, { beat: record }, { retire: ({ beat }) => beat === 3 });
    await send("a", {});
    await eventually(
      () => errors.slice(0, 2),
      range(2).map(() => ["a", "no second beat"]),
    );
    expect(await rejection(send("a", {}))).toMatchObject({
      code: "key-stuck",
      cause: { message: "no second beat" },
    });
    expect((await snapshot("a")).state.count).toBe(1);
    expect(await send("b", {})).toEqual({});

    isBroken = false;
    const beats = () => heard.filter(([, { key }]) => key === "a");
    await eventually(
      () => beats().map(([count, { at }]) => [count, at - beats()[0][1].at]),
      [
        [1, 0],
        [2, 100],
        [3, 200],
      ],
    );
  });

  test("state that does not fit stays as it was, until migrate adapts it", async () => {
    const { open, errors } = harness();
    const first = await open(counter, { total: null });
    for (const key of ["a", "b"]) await first.send(key, { add: 7 });
    const stored = await first.snapshot("a");
    await first.close();

    const second = await open(counterWithTicks, { total: null });
    const stuck = await rejection(second.send("a", { add: 1 }));
    expect(stuck).toMatchObject({ code: "key-stuck", cause: { code: "snapshot-mismatch" } });
    expect(errors).toContainEqual(["a", expect.stringContaining("it lacks state 'ticks'")]);
    expect(await second.snapshot("a")).toEqual(stored);
    await second.remove("b");
    expect(await second.send("b", { add: 1 })).toEqual({ total: "1 in 1" });
    await second.close();

    const fresh = start(counterWithTicks).snapshot();
    const migrate = (old) => ({ ...fresh, state: { ...fresh.state, ...old.state } });
    const third = await open(counterWithTicks, { total: null }, { migrate });
    expect(await third.send("a", { add: 1 })).toEqual({ total: "8 in 1" });
    expect(await third.send("b", { add: 1 })).toEqual({ total: "2 in 2" });
  });

  test("a shortened timeout has taken effect by the key's next event", async () => {
    const time = freezeClock();
    const { open, record, heard } = harness();
    const first = await open(orderWith(3600), { email: null, status: null });
    await first.send("a", {});
    await first.close();

    time.set(120_000);
    const second = await open(orderWith(60), { email: record, status: null });
    expect(await second.send("a", { paid: true })).toEqual({ status: "cancelled" });
    await eventually(() => heard.map(([, { at }]) => at - time.start), [60_000]);
  });
}
