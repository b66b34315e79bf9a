// Each setup runs in a process of its own, so that the fakes can be installed before the library is loaded.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

const sinon = (options) => `
  const clock = (await import("@sinonjs/fake-timers")).default.install(${JSON.stringify(options)});
  advance = (milliseconds) => clock.tickAsync(milliseconds);`;

const nodeTest = (apis) => `
  const { mock } = await import("node:test");
  mock.timers.enable({ apis: ${JSON.stringify(apis)} });
  advance = async (milliseconds) => {
    mock.timers.tick(milliseconds);
    await new Promise(realImmediate);
  };`;

const timers = ["setTimeout", "clearTimeout"];
// Node's own module loader needs the real nextTick.
const everything = [...timers, "setImmediate", "clearImmediate", "queueMicrotask", "Date", "performance"];

/** The globals that Jest's jsdom environment has, and lacks. */
const jsdom = `
  const { window } = new (await import("jsdom")).JSDOM();
  for (const name of ["postMessage", "addEventListener", "removeEventListener"])
    globalThis[name] = window[name].bind(window);
  const { setTimeout: realTimeout } = globalThis;
  const { postMessage: post } = globalThis;
  globalThis.postMessage = (...args) => {
    // Under Jest, jsdom is outside the sandbox, and keeps the real timers.
    const fake = setTimeout;
    globalThis.setTimeout = realTimeout;
    post(...args);
    globalThis.setTimeout = fake;
  };
  ${sinon({ toFake: everything })}
  delete globalThis.MessageChannel;
  delete globalThis.setImmediate;`;

const setups = [
  ["sinon, faking everything", sinon({ toFake: everything }), true],
  ["sinon, faking timers and Date", sinon({ toFake: [...timers, "Date"], now: 1e12 }), true],
  ["sinon, faking timers alone", sinon({ toFake: timers }), true],
  ["node:test, faking everything", nodeTest(["setTimeout", "setImmediate", "Date"]), true],
  ["node:test, faking timers alone", nodeTest(["setTimeout"]), false],
  ["jsdom without setImmediate or MessageChannel", jsdom, true],
];

const load = `
  library = { core: await import("molholes"), host: await import("molholes/host"), signals: await import("molholes/signals") };`;

test.for(setups.flatMap((setup) => ["before", "after"].map((order) => [setup[0], order, ...setup.slice(1)])))(
  "%s, installed %s the import",
  async ([, order, install, hasClock]) => {
    const script = `
      import assert from "node:assert/strict";
      import { clockChecks, timedChecks, untimedChecks } from "./tests/helpers/fake-timer-checks.js";
      const realImmediate = setImmediate;
      let library, advance;
      ${order === "before" ? install + load : load + install}
      const checks = Object.entries({ ...untimedChecks, ...timedChecks, ...(${hasClock} && clockChecks) });
      for (const [name, check] of checks) {
        console.error(name);
        assert.deepEqual(...(await check(library, advance)));
      }
      console.log(checks.length, "passed");`;
    const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script]);
    expect(stdout).toContain(`${hasClock ? 6 : 5} passed`);
  },
);
