// What every store must do with outputs.
import { expect, test } from "vitest";
import { range } from "../../helpers/run.js";
import { eventually } from "./harness.js";
import { counter } from "./programs.js";

const totalsOf = (heard, wanted) => heard.filter(([, { key }]) => key === wanted).map(([total]) => total);

export function sinksSuite(harness) {
  test("a failed sink is tried again with the same id, and holds up only its key's outputs", async () => {
    const { open, record, heard, errors } = harness();
    const tried = [];
    let isDown = true;
    async function total(value, delivery) {
      if (delivery.key === "a" && isDown) throw (tried.push(delivery.id), new Error("mail is down"));
      record(value, delivery);
    }
    const { send } = await open(counter, { total });
    for (const key of ["a", "b"]) await Promise.all(range(20).map(() => send(key, { add: 1 })));
    const all = range(20).map((n) => n + 1);
    await eventually(() => [totalsOf(heard, "b"), totalsOf(heard, "a"), tried.length > 1], [all, [], true]);

    isDown = false;
    await eventually(() => totalsOf(heard, "a"), all);
    expect(new Set(tried)).toEqual(new Set([heard[20][1].id]));
    expect(errors).toEqual(tried.map(() => ["a", "mail is down"]));
  });

  test("a sink that hangs holds up neither other keys nor close, and its output comes again after a restart", async () => {
    const { open, record, heard } = harness();
    const hung = [];
    const total = (value, delivery) =>
      delivery.key === "a" ? new Promise(() => hung.push([value, delivery])) : record(value, delivery);
    const first = await open(counter, { total });
    for (const key of ["a", "a", "b"]) await first.send(key, { add: 1 });
    await eventually(() => [hung.length, totalsOf(heard, "b")], [1, [1]]);
    await first.close();

    const second = await open(counter, { total: record });
    await second.send("a", { add: 1 });
    await eventually(() => totalsOf(heard, "a"), [1, 2, 3]);
    expect([heard[1], totalsOf(heard, "b")]).toEqual([hung[0], [1]]);
  });

  test("a sink may wait for a send to its own key", async () => {
    const { open, record, values } = harness();
    async function total(value, delivery) {
      if (value < 5) await service.send(delivery.key, { add: 1 }, { id: delivery.id });
      record(value, delivery);
    }
    const service = await open(counter, { total });
    await service.send("a", { add: 1 });
    await eventually(values, [1, 2, 3, 4, 5]);
  });
}
