// A library built on molholes emits declarations, which must name every inferred type through the package's exports.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { compilers } from "../helpers/compilers.js";

const project = mkdtempSync(join(tmpdir(), "molholes-declarations-"));
afterAll(() => rmSync(project, { recursive: true }));

// The layout of pnpm, in which the project cannot import the dependencies of molholes.
const store = join(project, "node_modules/.pnpm/molholes/node_modules");
mkdirSync(join(store, "molholes"), { recursive: true });
for (const part of ["dist", "package.json"]) cpSync(part, join(store, "molholes", part), { recursive: true });
for (const name of ["ts-toolbelt", "fast-check"])
  symlinkSync(realpathSync(`node_modules/${name}`), join(store, name));
symlinkSync(join(store, "molholes"), join(project, "node_modules/molholes"));

writeFileSync(join(project, "package.json"), '{ "type": "module" }');
cpSync("tests/fixtures/generic-wrappers.ts", join(project, "wrappers.ts"));
writeFileSync(
  join(project, "user.ts"),
  `import { input, output, proc, program, resources, start } from "molholes";
  import { always } from "molholes/logic";
  import { copier, explained, nested, verified } from "./out/wrappers.js";
  const io = resources({ x: input<number>(), y: output<string>() });
  const echo = program(io, proc().from(io.x).as("x").write(io.y, ({ x }) => String(x)));
  const result = verified(echo, always((t) => t.y.length > t.x), { inputs: { x: [1] } });
  export const x: number | undefined = result.verdict === "refuted" ? result.trace[0]?.x : undefined;
  export const y: string | undefined = explained(echo, { x: 1 }).outputs?.y;
  export const inner = proc().feed("inner", nested(echo), () => ({ x: 1 })).returns(({ inner }): string => inner.y);
  export const copy: number = start(copier<number>()).step({ from: 1 }).to;
  // @ts-expect-error: the declarations must not have decayed to any
  start(copier<number>()).step({ from: "one" });`,
);

function errorsOf(compiler, file, options) {
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", types: [], ...options };
  writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files: [file] }));
  const tsc = resolve("node_modules", compiler, "bin/tsc");
  const { stdout, stderr } = spawnSync(process.execPath, [tsc], { cwd: project, encoding: "utf8" });
  return stdout + stderr;
}

test.each(Object.entries(compilers))(
  "TypeScript %s emits generic wrappers under pnpm, and reads them back",
  (_, compiler) => {
    rmSync(join(project, "out"), { recursive: true, force: true });
    expect(errorsOf(compiler, "wrappers.ts", { declaration: true, skipLibCheck: true, outDir: "out" })).toBe(
      "",
    );
    expect(readFileSync(join(project, "out/wrappers.d.ts"), "utf8")).not.toMatch(
      /ts-toolbelt|\/dist\/|\bany\b/,
    );
    expect(errorsOf(compiler, "user.ts", { noEmit: true })).toBe("");
  },
);
