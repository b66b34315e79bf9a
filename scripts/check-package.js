// Installs the package outside the checkout, as a user would: from the tarball, and from the git URL of the
// latest commit with npm, pnpm and yarn. Arguments choose among those, as in `tarball pnpm`.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const root = resolve(import.meta.dirname, "..");
const managers = join(root, "tests/package-managers");
const temporary = mkdtempSync(join(tmpdir(), "molholes-"));

function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    throw new Error(`${[command, ...args].join(" ")} failed:\n${error.stdout}${error.stderr}`);
  }
}

const node = (cwd, ...args) => run(cwd, process.execPath, ...args);
const gitUrl = `git+${pathToFileURL(root).href}#${run(root, "git", "rev-parse", "HEAD").trim()}`;
const { devDependencies, exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

// The user's module imports molholes/testing, which needs this optional peer. No other peer is installed.
const fastCheck = `fast-check@${devDependencies["fast-check"]}`;

const installers = {
  tarball(cwd) {
    const packed = run(root, "npm", "pack", "--json", "--silent", "--pack-destination", temporary);
    run(cwd, "npm", "install", join(temporary, JSON.parse(packed)[0].filename), fastCheck);
  },
  npm: (cwd) => run(cwd, "npm", "install", "--allow-git=root", gitUrl, fastCheck),
  pnpm(cwd) {
    writeFileSync(join(cwd, "pnpm-workspace.yaml"), `allowBuilds:\n  "molholes@${gitUrl}": true\n`);
    node(cwd, join(managers, "node_modules/pnpm/bin/pnpm.mjs"), "add", gitUrl, fastCheck);
  },
  yarn(cwd) {
    const yarn = join(managers, "node_modules/yarn/bin/yarn.js");
    // Yarn's shared cache would keep a clone of this repository on a branch that may be gone.
    node(cwd, yarn, "add", "--cache-folder", join(temporary, "yarn-cache"), gitUrl, fastCheck);
  },
};

/** A composite project must be able to name every inferred type through the package's exports. */
function compileAndRun(cwd) {
  const compilerOptions = { strict: true, composite: true, module: "nodenext", target: "es2022", types: [] };
  const files = ["user-package.ts", "generic-wrappers.ts"];
  writeFileSync(join(cwd, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
  for (const file of files) copyFileSync(join(root, "tests/fixtures", file), join(cwd, file));
  for (const compiler of ["typescript-5", "typescript-6", "typescript"]) {
    for (const made of ["user-package.js", "tsconfig.tsbuildinfo"]) rmSync(join(cwd, made), { force: true });
    node(cwd, join(root, "node_modules", compiler, "bin/tsc"));
    assert.deepEqual(JSON.parse(node(cwd, "user-package.js")), { sum: 5, difference: 1 });
  }
}

/** Every entry point but React's loads without its optional peer, and names the peer once it is needed. */
function runWithoutPeers(cwd) {
  const entries = Object.keys(exports).filter((entry) => !["./react", "./package.json"].includes(entry));
  const imports = entries.map((entry) => `import "molholes${entry.slice(1)}";`);
  node(cwd, "--input-type=module", "--eval", imports.join(""));
  copyFileSync(join(root, "tests/fixtures/user-without-peers.js"), join(cwd, "without-peers.js"));
  const [proof, service] = JSON.parse(node(cwd, "without-peers.js"));
  assert.match(proof, /install.* z3-solver/);
  assert.match(service, /install.* classic-level/);
}

try {
  run(managers, "npm", "ci", "--ignore-scripts");
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(installers)) {
    const cwd = join(temporary, name);
    mkdirSync(cwd);
    writeFileSync(join(cwd, "package.json"), '{ "private": true, "type": "module" }');
    installers[name](cwd);
    compileAndRun(cwd);
    runWithoutPeers(cwd);
    console.log(`${name}: installs, compiles on TypeScript 5.9, 6 and 7, and runs`);
  }
} finally {
  rmSync(temporary, { recursive: true });
}
