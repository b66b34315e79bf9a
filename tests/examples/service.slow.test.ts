import { spawn } from "node:child_process";
import { once } from "node:events";
import { and } from "molholes/logic";
import { prove } from "molholes/prove";
import { expect, onTestFinished, test } from "vitest";
import { sensorAlarms } from "../../examples/alarm-service/program.js";
import { driver, inputs, rules } from "../../examples/alarm-service/rules.js";
import { eventually, temporaryFolder } from "../durable/helpers/harness.js";

test("the rules of the alarm service are proved", async () => {
  const result = await prove(sensorAlarms, and(...rules), { inputs, driver, timeLimit: 280 });
  expect(result.verdict, result.report).toBe("proved");
}, 300_000);

/** Starts the service with its wall clock stopped at `seconds`. */
async function launch(folder, seconds) {
  const clock = `data:text/javascript,Date.now = () => ${seconds * 1000}`;
  const args = ["--import", "tsx", "--import", clock, "examples/alarm-service/main.ts", folder, "0"];
  const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => child.kill("SIGKILL"));
  const [banner] = await once(child.stdout, "data");
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(banner);
  const post = async (body) => (await fetch(`${url}/readings`, { method: "POST", body })).status;
  async function alarms() {
    const list = await (await fetch(`${url}/alarms`)).json();
    return list
      .map(({ sensor, reason, at }) => `${sensor} ${reason} at ${at / 1000}`)
      .sort((a, b) => a.localeCompare(b));
  }
  return {
    post,
    alarms,
    report: (sensor, value, id?) => post(JSON.stringify({ sensor, value, id })),
    kill: (signal) => (child.kill(signal), once(child, "exit")),
  };
}

test("the alarm service raises what fell due while it was down, each alarm once and at its own time", async () => {
  const folder = temporaryFolder();
  const first = await launch(folder, 1000);
  for (const reading of [
    ["a", 90],
    ["b", 20, "once"],
    ["c", 90],
    ["c", null],
  ])
    expect(await first.report(...reading)).toBe(204);
  const bad = [first.post("{"), first.report("a", "hot"), first.post("x".repeat(20_000))];
  expect(await Promise.all(bad)).toEqual([400, 400, 413]);
  await first.kill("SIGKILL");

  const second = await launch(folder, 1400);
  // A repeated reading does not count, so it cannot start another silence.
  expect(await second.report("b", 20, "once")).toBe(204);
  const all = ["a hot at 1300", "a silent at 1030", "b silent at 1030"];
  await eventually(second.alarms, all);
  await second.kill("SIGKILL");

  const third = await launch(folder, 2000);
  await third.report("b", null);
  expect(await third.alarms()).toEqual(all);
  expect(await third.kill("SIGTERM")).toEqual([0, null]);
});
