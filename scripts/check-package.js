// Installs the package outside the checkout, as a user would, from the tarball and from a git URL.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const root = resolve(import.meta.dirname, "..");
const temporary = mkdtempSync(join(tmpdir(), "molholes-"));
const sh = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

function check(label, source) {
  const cwd = join(temporary, label);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "private": true, "type": "module" }');
  const { status, stdout, stderr } = spawnSync("npm", ["install", source], { cwd, encoding: "utf8" });
  assert.equal(status, 0, stderr);
  assert.doesNotMatch(stdout + stderr, /warn/i);

  // A composite project must be able to name every inferred type through the package's exports.
  const compilerOptions = { strict: true, composite: true, module: "nodenext", target: "es2022", types: [] };
  writeFileSync(join(cwd, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["main.ts"] }));
  writeFileSync(join(cwd, "main.ts"), readFileSync(join(root, "tests/fixtures/user-package.ts")));
  for (const compiler of ["typescript-5", "typescript-6", "typescript"]) {
    for (const made of ["main.js", "tsconfig.tsbuildinfo"]) rmSync(join(cwd, made), { force: true });
    execFileSync(process.execPath, [join(root, "node_modules", compiler, "bin/tsc")], {
      cwd,
      stdio: "inherit",
    });
    assert.deepEqual(JSON.parse(sh(cwd, process.execPath, "main.js")), { sum: 5, difference: 1 });
  }
  console.log(`installed from the ${label}: no warning, compiles on TypeScript 5.9, 6 and 7, and runs`);
}

try {
  const [{ filename }] = JSON.parse(
    sh(root, "npm", "pack", "--json", "--silent", "--pack-destination", temporary),
  );
  check("tarball", join(temporary, filename));
  check("repository", `git+${pathToFileURL(root).href}`);
} finally {
  rmSync(temporary, { recursive: true });
}
