import { replay } from "molholes/host";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createReadStream, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { alarmMonitor } from "../../examples/alarm-monitor.js";
import { scratch } from "../helpers/compilers.js";

async function launch(folder) {
  const child = spawn(process.execPath, ["--import", "tsx", "examples/alarm-service/main.ts", folder, "0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => child.kill("SIGKILL"));
  const [banner] = await once(child.stdout, "data");
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(banner);
  const send = async (body) => (await fetch(`${url}/readings`, { method: "POST", body })).status;
  return {
    send,
    report: (sensor, value) => send(JSON.stringify({ sensor, value })),
    alarms: async () =>
      (await (await fetch(`${url}/alarms`)).json())
        .map(({ sensor, reason }) => `${sensor} ${reason}`)
        .toSorted(),
    kill: (signal) => (child.kill(signal), once(child, "exit")),
  };
}

function dataFolder() {
  const { folder, remove } = scratch({});
  onTestFinished(remove);
  const runs = () =>
    readdirSync(folder)
      .filter((name) => name.startsWith("run-"))
      .map((name) => join(folder, name));
  /** Makes it seem that the service has been down for so much longer. */
  function age(seconds) {
    const saved = join(folder, "snapshot.json");
    const time = statSync(saved).mtimeMs / 1000 - seconds;
    utimesSync(saved, time, time);
  }
  return { folder, runs, age };
}

test("the alarm service loses no pending alarm when it is killed, and repeats none", async () => {
  const { folder, runs, age } = dataFolder();
  const first = await launch(folder);
  const readings = [
    ["a", 90],
    ["b", 20],
    ["c", 90],
    ["c", null],
  ];
  for (const reading of readings) expect(await first.report(...reading)).toBe(204);
  await first.kill("SIGKILL");

  // The silences fell due while it was down. The five hot minutes end after it is back, with no request to wake it.
  age(297);
  const second = await launch(folder);
  const all = ["a hot", "a silent", "b silent"];
  await expect.poll(second.alarms, { timeout: 60_000 }).toEqual(all);
  await second.kill("SIGKILL");

  age(600);
  const third = await launch(folder);
  await third.report("d", null);
  expect(await third.alarms()).toEqual(all);
  expect(await third.kill("SIGTERM")).toEqual([0, null]);

  expect(runs()).toHaveLength(3);
  for (const run of runs()) {
    const { ticks, difference } = await replay(alarmMonitor, createReadStream(run));
    expect([ticks > 0, difference]).toEqual([true, undefined]);
  }
});

test("it ticks once for each reading, and not for bad requests or while idle", async () => {
  const { folder, runs } = dataFolder();
  const service = await launch(folder);
  const statuses = await Promise.all([
    service.report("a", 20),
    service.report("b", 20),
    service.send("{"),
    service.report("a", "hot"),
    service.send("x".repeat(20_000)),
  ]);
  expect(statuses).toEqual([204, 204, 400, 400, 413]);
  for (const sensor of ["a", "b"]) await service.report(sensor, null);
  await setTimeout(1200);
  const lines = readFileSync(runs()[0], "utf8").trimEnd().split("\n");
  // The header, the first tick, and the four readings.
  expect(lines).toHaveLength(6);
});
