// The three-node trial: `tests/restate/run cluster`. It compares the rate of sends with that of a trivial handler,
// then kills a node in the midst of work, and checks that no send, output or timer is lost or counted twice.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import * as sdk from "@restatedev/restate-sdk";
import { durable } from "../../dist/durable.js";
import { restate } from "../../dist/restate.js";
import { ClusterClient } from "../../dist/durable/restate/client.js";
import { serve } from "../../dist/durable/restate/endpoint.js";
import { counter, watchdogWith } from "../durable/helpers/programs.js";
import { startCluster } from "./server.js";

const [SENDERS, SECONDS, ROUNDS] = [50, 8, 3];

const { nodes, stop } = await startCluster(3);
const [ingress, admin] = [nodes.map((node) => node.ingress), nodes.map((node) => node.admin)];
const open = (name, program, port, sinks) =>
  durable(program, { name, store: restate({ ingress, admin, port }), sinks });

/** Each sender has a key of its own, and waits for one send before the next. Gives the number of sends. */
async function load(seconds, send) {
  const end = performance.now() + seconds * 1000;
  let count = 0;
  async function sender(_, index) {
    for (; performance.now() < end; count++) await send(`key-${index}`);
  }
  await Promise.all(Array.from({ length: SENDERS }, sender));
  return count;
}

async function compareRates() {
  async function add(ctx) {
    const total = ((await ctx.get("total")) ?? 0) + 1;
    ctx.set("total", total);
    return total;
  }
  const services = [sdk.object({ name: "trivial", options: { journalRetention: 0 }, handlers: { add } })];
  const endpoint = await serve(sdk, { services }, "127.0.0.1", 9100);
  const [registry, client] = [admin, ingress].map((urls) => new ClusterClient(urls, {}, 60_000));
  await registry.post("/deployments", { uri: endpoint.url });
  const counters = await open("rate", counter, 9101, { total: null });

  const subjects = {
    // It too needs an idempotency key to survive the loss of a node.
    "a trivial handler": (key) => client.post(`/trivial/${key}/add`, {}, { "idempotency-key": randomUUID() }),
    "durable()": (key) => counters.send(key, { add: 1 }),
    "durable(), with ids": (key) => counters.send(key, { add: 1 }, { id: randomUUID() }),
  };
  const counts = new Map(Object.keys(subjects).map((name) => [name, 0]));
  for (const send of Object.values(subjects)) await load(3, send);
  for (let round = 0; round < ROUNDS; round++)
    for (const [name, send] of Object.entries(subjects))
      counts.set(name, counts.get(name) + (await load(SECONDS, send)));
  for (const [name, count] of counts) {
    const share = Math.round((100 * count) / counts.get("a trivial handler"));
    console.log(`${name}: ${Math.round(count / SECONDS / ROUNDS)} a second, ${share}%`);
  }
  for (const part of [counters, registry, client, endpoint]) await part.close();
}

async function killOneNode() {
  const [acknowledged, delivered, alarms] = [new Map(), new Map(), new Set()];
  const counters = await open("kill", counter, 9102, {
    total(total, { key, id }) {
      assert.equal(delivered.get(`${key} ${total}`) ?? id, id, "a repeat keeps its id");
      delivered.set(`${key} ${total}`, id);
    },
  });
  const watchdogs = await open("timers", watchdogWith(8), 9103, { silent: (_, { key }) => alarms.add(key) });
  await Promise.all(
    Array.from({ length: SENDERS }, (_, index) => watchdogs.send(`key-${index}`, { ping: true })),
  );

  let longest = 0;
  // The first node is the one that the senders are talking to.
  const killed = setTimeout(5000).then(() => nodes[0].kill());
  const sends = await load(30, async (key) => {
    const began = performance.now();
    const { total } = await counters.send(key, { add: 1 });
    longest = Math.max(longest, performance.now() - began);
    assert.equal(total, (acknowledged.get(key) ?? 0) + 1, "each send counts once");
    acknowledged.set(key, total);
  });
  await killed;
  for (let waited = 0; waited < 120 && (delivered.size < sends || alarms.size < SENDERS); waited++)
    await setTimeout(1000);
  assert.deepEqual([delivered.size, alarms.size], [sends, SENDERS], "every output and timer arrives");
  console.log(
    `one node of three killed: ${sends} sends counted once, all outputs and ${alarms.size} timers arrived`,
  );
  console.log(`the slowest send took ${(longest / 1000).toFixed(1)} s`);
  await Promise.all([counters.close(), watchdogs.close()]);
}

try {
  await compareRates();
  await killOneNode();
} finally {
  await stop();
}
