// prove in other processes: under plain Node and tsx, without its solver, and in a bundle for browsers.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { afterAll, expect, test } from "vitest";

const SCRIPT = `
import { input, output, proc, program, resources } from "molholes";
import { always, number } from "molholes/logic";
import { prove } from "molholes/prove";
const io = resources({ x: input(), y: output() });
const LIMIT = 5;
function limit(x) {
  const lower = (a, b) => (a < b ? a : b);
  return lower(x, LIMIT);
}
const limiter = program(io, proc().read(io.x).write(io.y, ({ x }) => limit(x)));
globalThis.outcome = prove(limiter, always((t) => t.y <= LIMIT), { inputs: { x: number() } })
  .then(({ verdict }) => verdict, ({ code, message }) => code + ": " + message);
outcome.then((text) => console.log(text));
`;

const root = mkdtempSync(join(tmpdir(), "molholes-prove-"));
afterAll(() => rmSync(root, { recursive: true }));

/** A project with a copy of the package, and these others. */
function project(name, packages) {
  const [folder, modules] = [join(root, name), join(root, name, "node_modules")];
  mkdirSync(modules, { recursive: true });
  for (const part of ["dist", "package.json"])
    cpSync(part, join(modules, "molholes", part), { recursive: true });
  for (const each of ["acorn", ...packages])
    symlinkSync(realpathSync(join("node_modules", each)), join(modules, each));
  for (const file of ["main.mjs", "main.mts"]) writeFileSync(join(folder, file), SCRIPT);
  return folder;
}

const [withSolver, withoutSolver] = [project("with", ["z3-solver"]), project("without", [])];

/** It returns only if the process ends by itself, with the status 0. */
const node = (cwd, ...args) =>
  execFileSync(process.execPath, args, { cwd, encoding: "utf8", env: {} }).trim();

test("plain Node", () => {
  expect(node(withSolver, "main.mjs")).toBe("proved");
});

test("tsx, which wraps each function to keep its name", () => {
  expect(node(withSolver, resolve("node_modules/tsx/dist/cli.mjs"), "main.mts")).toBe("proved");
});

test("without z3-solver, the error says what to install", () => {
  expect(node(withoutSolver, "main.mjs")).toMatch(/^missing-peer: .*npm install --save-dev z3-solver/);
});

test("outside Node it loads, and the error says where to run it", async () => {
  const entryPoints = [join(withoutSolver, "main.mjs")];
  const [{ text }] = buildSync({
    entryPoints,
    bundle: true,
    write: false,
    platform: "browser",
    logLevel: "error",
  }).outputFiles;
  const page = { console: { log() {} }, performance };
  runInNewContext(text, page);
  expect(await page.outcome).toMatch(/^needs-node: prove\(\) runs only in Node.js/);
});
