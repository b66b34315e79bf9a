import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

const inNode = (flags, source) =>
  JSON.parse(
    execFileSync(
      process.execPath,
      [
        ...flags,
        "--input-type=module",
        "-e",
        `
    const touched = [];
    for (const name of ["Function", "eval"])
      globalThis[name] = new Proxy(globalThis[name], {
        apply: (...args) => (touched.push(name), Reflect.apply(...args)),
        construct: (target, args) => (touched.push(name), new target(...args)),
      });
    const M = await import("molholes");
    const io = M.resources({ y: M.output() });
    const p = M.program(io, M.proc().feed("n", M.scan(0, (n) => n + 1)).write(io.y, (e) => e.n));
    console.log(JSON.stringify(${source}));`,
      ],
      { encoding: "utf8" },
    ),
  );

test("portable never generates code, not even to probe", () => {
  const source = `[M.start(M.normalize(p), { engine: "portable" }).step(), M.toYampa(p).f([{}, M.toYampa(p).v])[0], touched]`;
  expect(inNode([], source)).toEqual([{ y: 1 }, { y: 1 }, []]);
});

test("the default falls back where generating code is forbidden", () => {
  const source = `[M.start(p).engine, M.start(p).step(), await Promise.resolve().then(() => M.start(p, { engine: "compiled" })).catch((e) => e.code)]`;
  expect(inNode(["--disallow-code-generation-from-strings"], source)).toEqual([
    "portable",
    { y: 1 },
    "engine-unavailable",
  ]);
});
