import { existsSync } from "node:fs";
import { join } from "node:path";
import { durable, folder } from "molholes/durable";
import { restate } from "molholes/restate";
import { expect, test, vi } from "vitest";
import { thrown } from "../helpers/run.js";
import { eventually, folderHarness, rejection, temporaryFolder } from "./helpers/harness.js";
import { counter, keeper } from "./helpers/programs.js";

test.each([
  [{ name: "" }, "durable() expects a name"],
  [{ store: "./data" }, "folder(…) or restate(…) as its store"],
  [{ sinks: undefined }, "a record of sinks"],
  [{ sinks: {} }, "output 'seen' has no sink"],
  [{ sinks: { seen: undefined } }, "the sink for 'seen' expects a function, or null"],
  [{ sinks: { seen: null, other: null } }, "sink 'other' has no output"],
  [{ initial: undefined }, "input 'level' is not an event, so it needs a first value"],
  [{ initial: { level: 0, keep: 1 } }, "'keep' is not a plain input"],
  [{ initial: { level: Symbol("level") } }, "the option initial cannot be stored"],
  [{ retire: true }, "for retire, expects a function"],
  [{ onerror() {} }, '"onerror"'],
])("the options %o are refused before the folder is made", async (options, message) => {
  const path = join(temporaryFolder(), "data");
  const valid = { name: "test", store: folder(path), sinks: { seen: null }, initial: { level: 0 } };
  await expect(durable(keeper, { ...valid, ...options })).rejects.toThrow(message);
  expect(existsSync(path)).toBe(false);
});

test.each([
  [[1, {}], "invalid-argument", "a string as its key"],
  [["x".repeat(1025), {}], "key-too-long", "1025 characters, and the limit is 1024"],
  [["a"], "invalid-argument", "a record of inputs"],
  [["a", [1]], "invalid-argument", "a record of inputs"],
  [["a", { kepe: 1 }], "invalid-input", "the program has no input 'kepe'"],
  [["a", { dt: 1 }], "invalid-input", "'dt' is the clock"],
  [["a", { keep: "x".repeat(4_000_001) }], "value-too-large", "the limit is 4000000"],
  [["a", {}, "payment-1"], "invalid-argument", "a record of options"],
  [["a", {}, { id: 1 }], "invalid-argument", "a string as its id"],
  [["a", {}, { id: "x".repeat(1025) }], "key-too-long", "the id"],
  [["a", {}, {}, {}], "invalid-argument", "at most 3 arguments"],
])("bad send %# is rejected, and starts no instance", async (args, code, message) => {
  const { send, snapshot } = await folderHarness().open(keeper, { seen: null }, { initial: { level: 0 } });
  expect(await rejection(send(...args))).toMatchObject({ code, message: expect.stringContaining(message) });
  expect(await snapshot("a")).toBeUndefined();
});

test("extra arguments are refused", async () => {
  const { snapshot, remove } = await folderHarness().open(counter, { total: null });
  for (const call of [() => durable(counter, {}, {}), () => snapshot("a", "b"), () => remove("a", "b")])
    await expect(call()).rejects.toThrow("at most");
  expect(() => folder("a", "b")).toThrow("at most");
  expect(() => restate({ ingress: "http://127.0.0.1:8080" }, {})).toThrow("at most");
});

test.each([
  [{ ingress: undefined }, "ingress"],
  [{ ingress: [] }, "ingress"],
  [{ admin: "localhost:9070" }, "admin"],
  [{ url: 1 }, "url"],
  [{ port: "9080" }, "port"],
  [{ host: "" }, "host"],
  [{ headers: { authorization: undefined } }, "headers"],
  [{ identityKeys: [] }, "identityKeys"],
])("restate() refuses %o", (options, name) => {
  expect(thrown(() => restate({ ingress: "http://127.0.0.1:8080", ...options })).message).toContain(
    `for ${name},`,
  );
});

test.each([undefined, () => Promise.reject(new Error("no logger"))])(
  "a failed sink is logged if onError is missing or fails, and is still tried again",
  async (onError) => {
    const log = vi.spyOn(console, "error").mockImplementation(() => {});
    const failure = new Error("mail is down");
    const total = vi.fn().mockRejectedValueOnce(failure);
    await (await folderHarness().open(counter, { total }, { onError })).send("%s", { add: 1 });
    await eventually(() => total.mock.calls.length, 2);
    expect(log.mock.calls).toEqual([expect.arrayContaining([expect.stringContaining('key "%s"'), failure])]);
    log.mockRestore();
  },
);

test.runIf(Number.parseInt(process.versions.node) < 22)(
  "on an older Node, restate() says which it needs",
  async () => {
    const store = restate({ ingress: "http://127.0.0.1:8080" });
    expect(await rejection(durable(counter, { name: "test", store, sinks: { total: null } }))).toMatchObject({
      code: "store-unavailable",
      message: expect.stringContaining("needs Node 22 or later"),
    });
  },
);

test("an async retire is refused, since its promise would free every instance", async () => {
  const { send } = await folderHarness().open(counter, { total: null }, { retire: async () => false });
  await expect(send("a", {})).rejects.toThrow("must not be async");
});
