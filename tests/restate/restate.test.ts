import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { restate } from "../../dist/restate.js";
import { afterAll, beforeAll, expect, test } from "vitest";
import { eventually, harnessOf, rejection, sleep } from "../durable/helpers/harness.js";
import { counter, orderWith } from "../durable/helpers/programs.js";
import { storeSuite } from "../durable/helpers/suite.js";
import { range } from "../helpers/run.js";
import { requireIsolation, startCluster } from "./server.js";

let cluster, server;
beforeAll(async () => {
  cluster = await startCluster(1);
  [server] = cluster.nodes;
});
afterAll(() => cluster?.stop());

let places = 0;

/** Each test has its own name and port, so that what one leaves pending cannot reach another. */
function harness(options = {}) {
  const { ingress, admin } = server;
  const port = 10_000 + ++places;
  return harnessOf({ name: `test ${places}`, store: restate({ ingress, admin, port, ...options }) });
}

storeSuite(() => harness());

test("a send moves on from a node that is down", async () => {
  const { send } = await harness({ ingress: ["http://127.0.0.1:8099", server.ingress] }).open(counter, {
    total: null,
  });
  expect(await send("a", { add: 1 })).toEqual({ total: 1 });
});

test("a retired key leaves no state in Restate", async () => {
  const { send } = await harness().open(counter, { total: null }, { retire: ({ total }) => total === 2 });
  const keys = () => server.query(`select service_key from state where service_name like '%0020${places}'`);
  await send("a", { add: 1 });
  await eventually(keys, [{ service_key: "a" }]);
  await send("a", { add: 1 });
  await eventually(keys, []);
});

test("after an upgrade, a snapshot brings a shortened deadline forward", async () => {
  const { open, record, values } = harness();
  const first = await open(orderWith(3600), { email: null, status: null });
  await first.send("a", {});
  await first.close();
  await (await open(orderWith(1), { email: record, status: null })).snapshot("a");
  await eventually(values, ["cancelled"]);
});

const post = (url, body) =>
  fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) });

test("a malformed message is refused, and leaves its key as it was", async () => {
  const { send } = await harness().open(orderWith(3600), { email: null, status: null });
  await send("a", {});
  for (const body of [null, {}, { kind: "wake", now: 2e15 }, { kind: "send", now: 1 }])
    expect(
      (await post(`${server.ingress}/molholes.instances.test_0020${places}/a/request`, body)).status,
    ).toBe(400);
  expect(await send("a", {})).toEqual({ status: "open" });
});

test("state of version 1 is read, and that of a newer version is refused", async () => {
  const { send, snapshot } = await harness().open(counter, { total: null });
  const layout = '{"version":1,"shapes":[["total","number"]]}';
  const body = '{"at":0,"early":0,"restless":0,"inputs":{},"state":[41]}';
  for (const version of [1, 2]) {
    const instance = [...Buffer.from(JSON.stringify({ version, layout, body, wakeAt: null, failures: 0 }))];
    const change = { object_key: `v${version}`, new_state: { instance } };
    await post(`${server.admin}/services/molholes.instances.test_0020${places}/state`, change);
  }
  await eventually(async () => (await snapshot("v1"))?.state, { total: 41 });
  expect(await send("v1", { add: 1 })).toEqual({ total: 42 });
  await eventually(() => snapshot("v2").catch(({ code }) => code), "store-version");
});

test("headers and the URL of this process go to the admin API, and a refusal is not tried again", async () => {
  const seen = [];
  const admin = createServer(async (request, response) => {
    seen.push([request.headers.authorization, (await json(request)).uri]);
    response.writeHead(403).end("forbidden");
  });
  await once(admin.listen(8098, "127.0.0.1"), "listening");
  const options = {
    admin: "http://127.0.0.1:8098",
    url: "http://127.0.0.1:8097",
    headers: { authorization: "test" },
  };
  const error = await rejection(harness(options).open(counter, { total: null }));
  admin.close();
  expect([error.message, seen]).toEqual([expect.stringContaining("403: forbidden"), [["test", options.url]]]);
});

test("a port that is taken, and an admin API that is down, are named", async () => {
  const { open } = harness();
  await open(counter, { total: null });
  expect((await rejection(open(counter, { total: null }))).message).toContain(`port ${10_000 + places}`);
  const down = await rejection(harness({ admin: "http://127.0.0.1:8099" }).open(counter, { total: null }));
  expect([down.code, down.message]).toEqual([
    "store-failed",
    expect.stringContaining("8099 cannot be reached"),
  ]);
});

test("with identityKeys, calls that are not signed are refused", async () => {
  const identityKeys = ["publickeyv1_2G8dCQhArfvGpzPw5Vx2ALciR4xCLHfS5YaT93XjNxX9"];
  const error = await rejection(harness({ identityKeys }).open(counter, { total: null }));
  expect([error.code, error.message]).toEqual(["store-failed", expect.stringContaining("401")]);
});

test("when the server is killed, no send is lost or counted twice, and timers still fire", async () => {
  const [counting, ordering] = [harness(), harness()];
  const counters = await counting.open(counter, { total: counting.record });
  const orders = await ordering.open(orderWith(2), { email: ordering.record, status: null });
  await orders.send("a", {});
  const sends = range(40).map(() => counters.send("a", { add: 1 }));
  await sends[10];
  await server.kill();
  await server.start();

  const totals = range(40).map((n) => n + 1);
  expect((await Promise.all(sends)).map(({ total }) => total)).toEqual(totals);
  await eventually(() => [...new Set(counting.values())], totals);
  await eventually(() => [...new Set(ordering.values())], ["cancelled"]);
});

test("an event that was sent in time while the server was down is not overtaken by the deadline", async () => {
  const { open, record, values } = harness();
  const { send } = await open(orderWith(8), { email: record, status: null });
  const began = Date.now();
  await send("a", {});
  await server.kill();
  const payment = send("a", { paid: true });
  await sleep(began + 8000 - Date.now());
  await server.start();
  expect(await payment).toEqual({ email: "paid", status: "paid" });
  await eventually(values, ["paid"]);
});

test("the server is not started where it could reach a network", () => {
  const devices = (...names) =>
    `Inter-| Receive\n face |bytes\n${names.map((name) => `  ${name}: 0\n`).join("")}`;
  expect(() => requireIsolation(devices("lo"), { PATH: "" })).not.toThrow();
  expect(() => requireIsolation(devices("lo", "eth0"), {})).toThrow("eth0");
  expect(() => requireIsolation(devices("lo"), { https_proxy: "x" })).toThrow("https_proxy");
});
