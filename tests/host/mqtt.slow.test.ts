// Runs the recipe of docs/mqtt.md, taken from the page itself, against a broker on loopback.
import { Aedes } from "aedes";
import mqtt from "mqtt";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { scratch } from "../helpers/compilers.js";
import { range } from "../helpers/run.js";

const modules = [...readFileSync("docs/mqtt.md", "utf8").matchAll(/^```ts\n\/\/ (\S+)\n([^]*?)^```/gm)];
const { folder, remove } = scratch(Object.fromEntries(modules.map(([, name, source]) => [name, source])));
afterAll(remove);
const { runHeating } = await import(join(folder, "mqtt-heating.ts"));

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

async function setUp() {
  const broker = await Aedes.createBroker();
  const server = createServer({ noDelay: true }, broker.handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  const [commands, bad] = [[], []];
  let subscriptions = 0;
  broker.on("subscribe", (added) => (subscriptions += added.length));
  broker.on("publish", ({ topic, payload }) => topic === "room/heater" && commands.push(String(payload)));

  const url = `mqtt://127.0.0.1:${server.address().port}`;
  const [client, device] = await Promise.all(
    [1, 2].map(() => mqtt.connectAsync(url, { reconnectPeriod: 10 })),
  );
  client.on("error", () => {});
  const connection = runHeating(client, (error, topic) => bad.push(`${topic}: ${error.message}`));
  onTestFinished(async () => {
    connection.stop();
    await Promise.all([client.endAsync(true), device.endAsync(true)]);
    broker.close();
    server.close();
  });
  const subscribed = (count) => eventually(() => expect(subscriptions).toBe(count));
  await subscribed(2);

  /** Publishes, and waits until the program has had the message. */
  async function publish(topic, payload) {
    const received = once(client, "message");
    await device.publishAsync(topic, String(payload));
    await received;
  }
  /** `done` waits for the sink's promises, so the broker has every command after it. */
  async function finish() {
    connection.stop();
    await connection.done;
  }
  return { broker, client, commands, bad, publish, subscribed, finish };
}

test("79 readings with 7 changes give 7 publishes", async () => {
  const { commands, publish, finish, client } = await setUp();
  // Twelve cold readings, then twelve warm ones, and so on.
  for (const n of range(79))
    await publish("room/temperature", (Math.floor(n / 12) % 2 ? 22 : 17) + (n % 12) / 10);
  await finish();
  await eventually(() => expect(commands).toEqual(["ON", "OFF", "ON", "OFF", "ON", "OFF", "ON"]));
  expect(client.listenerCount("message")).toBe(0);
});

test("each topic feeds its own input, and bad payloads are reported and skipped", async () => {
  const { commands, bad, publish, finish } = await setUp();
  await publish("room/temperature", 22);
  for (const payload of ["", "unavailable", "-Infinity"]) await publish("room/temperature", payload);
  await publish("room/target", "{");
  await publish("room/target", 25);
  await finish();
  await eventually(() => expect(commands).toEqual(["OFF", "ON"]));
  expect(bad).toEqual([
    "room/temperature: not a temperature: ''",
    "room/temperature: not a temperature: 'unavailable'",
    "room/temperature: not a temperature: '-Infinity'",
    "room/target: not a temperature: '{'",
  ]);
});

test("the program keeps its state while the client reconnects", async () => {
  const { broker, client, commands, publish, subscribed, finish } = await setUp();
  await publish("room/target", 25);
  await eventually(() => expect([commands, client.outgoing]).toEqual([["OFF"], {}]));
  broker.clients[client.options.clientId].close();
  await subscribed(4);
  await publish("room/temperature", 22);
  await finish();
  await eventually(() => expect(commands).toEqual(["OFF", "ON"]));
});
