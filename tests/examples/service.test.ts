import { replay } from "molholes/host";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createReadStream, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { alarmMonitor } from "../../examples/alarm-monitor.js";
import { scratch } from "../support/compilers.js";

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
        .filter(({ reason }) => reason === "hot")
        .map(({ sensor }) => sensor),
    kill: (signal) => (child.kill(signal), once(child, "exit")),
  };
}

test("the alarm service raises alarms, and resumes after being killed", async () => {
  const { folder, remove } = scratch({});
  onTestFinished(remove);

  const before = await launch(folder);
  expect([await before.report("a", 90), await before.report("b", 20)]).toEqual([204, 204]);
  expect([
    await before.send("{"),
    await before.report("a", "hot"),
    await before.send("x".repeat(20_000)),
  ]).toEqual([400, 400, 413]);
  expect(await before.alarms()).toEqual(["a"]);
  await before.kill("SIGKILL");

  // A fresh start would raise the alarm for `a` again.
  const resumed = await launch(folder);
  await resumed.report("a", 95);
  await resumed.report("b", 85);
  expect(await resumed.alarms()).toEqual(["a", "b"]);
  expect(await resumed.kill("SIGTERM")).toEqual([0, null]);

  const runs = readdirSync(folder).filter((name) => name.startsWith("run-"));
  expect(runs).toHaveLength(2);
  for (const name of runs) {
    const { ticks, difference } = await replay(alarmMonitor, createReadStream(join(folder, name)));
    expect([ticks >= 3, difference]).toEqual([true, undefined]);
  }
});
