// A folder under real processes. KILLS=200 makes the test of `kill -9` a long one.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { range } from "../helpers/run.js";
import { eventually, folderHarness, rejection, sleep, temporaryFolder } from "./helpers/harness.js";
import { counter } from "./helpers/programs.js";

const KILLS = Number(process.env.KILLS ?? 6);

function launch(args, prefix = []) {
  const [command, ...rest] = [...prefix, process.execPath, "tests/durable/helpers/child.js", ...args];
  const child = spawn(command, rest, { stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => child.kill("SIGKILL"));
  const lines = [];
  createInterface(child.stdout).on("line", (line) => lines.push(JSON.parse(line)));
  return { child, lines, closed: once(child, "close") };
}

const linesOf = (lines, wanted) => lines.filter(([kind]) => kind === wanted).map(([, ...rest]) => rest);

/** Checks that a key's outputs came in order and with no gap, each under one id. Gives the last count. */
function checkDeliveries(lines, key) {
  const ids = new Map();
  for (const [, count, id] of linesOf(lines, "total").filter(([owner]) => owner === key)) {
    if (!ids.has(count)) expect(count).toBe(ids.set(count, id).size);
    expect(id).toBe(ids.get(count));
  }
  expect(new Set(ids.values()).size).toBe(ids.size);
  return ids.size;
}

test(
  "after kill -9 at random moments, nothing acknowledged is lost or counted twice, and every output arrives",
  { timeout: 120_000 + KILLS * 10_000 },
  async () => {
    const path = temporaryFolder();
    const acknowledged = Object.fromEntries(range(20).map((n) => [`key ${n}`, 0]));
    let log = [];
    for (const [round, delay] of fc.sample(fc.noBias(fc.nat(250)), KILLS).entries()) {
      const { child, lines, closed } = launch(["sender", path, JSON.stringify(acknowledged)]);
      // Every third kill counts from the launch, so that some come while the folder is being made or recovered.
      if (round % 3 !== 0) await eventually(() => lines.length > 0, true);
      await sleep(delay);
      child.kill("SIGKILL");
      expect(await closed).toEqual([null, "SIGKILL"]);
      for (const [key, total, count] of linesOf(lines, "ack"))
        expect(total).toBe((acknowledged[key] = count));
      log = log.concat(lines);
    }
    const { lines, closed } = launch(["finisher", path]);
    expect(await closed).toEqual([0, null]);
    log = log.concat(lines);

    expect(linesOf(log, "failed")).toEqual([]);
    expect(linesOf(log, "ack").length).toBeGreaterThan(0);
    for (const [key, count] of Object.entries(acknowledged)) {
      const delivered = checkDeliveries(log, key);
      // The event that was in flight at the last kill may have been stored.
      expect([count, count + 1]).toContain(delivered);
      expect(linesOf(log, "idle").findLast(([owner]) => owner === key)?.[1] ?? 0).toBe(delivered);
    }
  },
);

test("a pending timer keeps the process alive and its folder locked, and it exits by itself after close", async () => {
  const path = temporaryFolder();
  const { child, lines, closed } = launch(["waiter", path]);
  await eventually(() => linesOf(lines, "ready").length, 1);
  expect((await rejection(folderHarness(join(path, "data")).open(counter, { total: null }))).code).toBe(
    "store-locked",
  );
  await sleep(1200);
  expect(linesOf(lines, "exiting")).toEqual([]);
  child.kill("SIGTERM");
  expect(await closed).toEqual([0, null]);
});

test("a second opening in the same process does not release the lock against other processes", async () => {
  const path = temporaryFolder();
  const { open } = folderHarness(join(path, "data"));
  await open(counter, { total: null });
  await rejection(open(counter, { total: null }));
  const { lines, closed } = launch(["finisher", path]);
  await closed;
  expect(lines).toEqual([["failed", "store-locked", expect.stringContaining("in use by another process")]]);
});

const mountNamespace = ["unshare", "--mount", "--map-root-user"];
const canMount = spawnSync(mountNamespace[0], [...mountNamespace.slice(1), "true"]).status === 0;

test.skipIf(!canMount)(
  "a full disk rejects sends and damages nothing, and sends work again once there is room",
  async () => {
    const path = temporaryFolder();
    const mount = ["sh", "-c", 'mount -t tmpfs -o size=4m tmpfs "$0" && exec "$@"', path];
    const { lines, closed } = launch(["filler", path], [...mountNamespace, ...mount]);
    expect(await closed).toEqual([0, null]);

    expect([...linesOf(lines, "failed"), ...linesOf(lines, "still full")]).toEqual([]);
    const rejected = linesOf(lines, "rejected");
    expect(rejected.length).toBeGreaterThan(4);
    expect(rejected).toEqual(
      rejected.map(() => ["store-failed", expect.stringContaining("No space left on device")]),
    );
    for (const [, total, count] of linesOf(lines, "ack")) expect(total).toBe(count);
    const [whileFull, afterRestart] = linesOf(lines, "stored");
    expect(whileFull[0]).toEqual(whileFull[1]);
    expect(afterRestart[0]).toEqual(whileFull[1].map((count) => count + 20));
    expect(range(4).map((key) => checkDeliveries(lines, `${key}`))).toEqual(afterRestart[0]);
  },
);

test("without their optional peers, the entry points import and then say what to install", () => {
  const root = temporaryFolder();
  mkdirSync(join(root, "node_modules"));
  for (const part of ["dist", "package.json", "node_modules/devalue"])
    cpSync(part, join(root, part), { recursive: true, dereference: true });
  writeFileSync(
    join(root, "main.js"),
    `import { proc, program, resources } from "molholes";
    import { durable, folder } from "molholes/durable";
    import { restate } from "molholes/restate";
    for (const store of [folder("data"), restate({ ingress: "http://127.0.0.1:8080" })])
      await durable(program(resources({}), proc()), { name: "test", store, sinks: {} })
        .catch((error) => console.log(error.code, error.message));`,
  );
  expect(
    spawnSync(process.execPath, ["main.js"], { cwd: root, encoding: "utf8" }).stdout.trim().split("\n"),
  ).toEqual([
    expect.stringMatching(/^store-unavailable .* npm install classic-level /),
    expect.stringMatching(/^store-unavailable .* npm install @restatedev\/restate-sdk /),
  ]);
});
