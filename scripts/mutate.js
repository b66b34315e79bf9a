// Mutation testing: plants one bug at a time in a copy of dist/, and runs the tests that should notice it.
//
//   npm run build && node scripts/mutate.js AREA [options]
//
//   --sample N     how many mutants to try, by default 50
//   --seed S       picks the sample
//   --match REGEX  only mutants whose description matches, such as a file's name
//   --tests REGEX  only the area's test files that match
//   --retry LOG    the mutants that survived in an earlier run's output, and no others
//
// A survivor shows a missing test, unless it is equivalent: no input can tell it from the original.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { mutantsOf } from "./mutants.js";

/** The files of dist/ to mutate, and the tests that belong to them. */
const AREAS = {
  timing: {
    sources:
      /^(dsl\/timing|support\/stopwatch|signals\/(?!pid\/|control|sampled|arithmetic|events|moving).*)\.js$/,
    tests: /^(signals\/(?!control|extremes|changes)|verify\/timers|runtime\/snapshot)/,
  },
  equality: {
    sources:
      /^(support\/(equality|copy|built-ins|hidden-state)|verify\/search\/keys|inspect\/difference)\.js$/,
    tests: /^(support\/|storage\/|inspect\/difference|verify\/(states|keys))/,
  },
  verification: {
    sources: /^(logic|verify)\/(?!report\/).*\.js$/,
    tests: /^(logic\/|verify\/(?!bundle)|conformance\/logic)/,
  },
};

const { positionals, values: options } = parseArgs({
  allowPositionals: true,
  options: {
    sample: { type: "string", default: "50" },
    seed: { type: "string", default: "1" },
    match: { type: "string", default: "" },
    tests: { type: "string", default: "" },
    retry: { type: "string" },
  },
});
const area = AREAS[positionals[0]];
if (!area) throw new Error(`give one of the areas ${Object.keys(AREAS).join(", ")}`);

const filesIn = (folder) =>
  fs.readdirSync(folder, { recursive: true }).map((file) => file.replaceAll("\\", "/"));

function chooseMutants() {
  const all = filesIn("dist")
    .filter((file) => area.sources.test(file))
    .flatMap((file) => mutantsOf(file, fs.readFileSync(join("dist", file), "utf8")))
    .filter(({ name }) => new RegExp(options.match).test(name));
  console.log(`${all.length} possible mutants`);
  if (options.retry) {
    const lines = new Set(fs.readFileSync(options.retry, "utf8").split("\n"));
    return all.filter(({ name }) => lines.has(`SURVIVED ${name}`));
  }
  // Ordering by a hash keeps most of a sample the same when the code changes.
  const hashOf = ({ name }) =>
    createHash("sha1")
      .update(options.seed + name)
      .digest("hex");
  const hashed = all.map((mutant) => ({ ...mutant, hash: hashOf(mutant) }));
  return hashed.sort((a, b) => a.hash.localeCompare(b.hash)).slice(0, Number(options.sample));
}

function copyProject(to) {
  const filter = (path) => !path.includes("node_modules");
  for (const name of ["dist", "tests", "examples", "bench", "package.json", "vitest.config.ts"])
    fs.cpSync(name, join(to, name), { recursive: true, filter });
  fs.symlinkSync(resolve("node_modules"), join(to, "node_modules"), "junction");
  // One failure is enough, so no time goes on shrinking it.
  const noShrinking = "\nfc.configureGlobal({ ...fc.readConfigureGlobal(), endOnFailure: true });\n";
  fs.appendFileSync(join(to, "tests/helpers/seed.ts"), noShrinking);
}

/** Gives "passed", "failed" or "timed out". With threads the run is one process, so a timeout ends all of it. */
function runTest(cwd, test, timeout) {
  const args = [
    "node_modules/vitest/vitest.mjs",
    "run",
    "--bail=1",
    "--pool=threads",
    "--no-cache",
    `tests/${test}`,
  ];
  const { status, error } = spawnSync(process.execPath, args, {
    cwd,
    timeout,
    killSignal: "SIGKILL",
    stdio: "ignore",
  });
  if (error) return "timed out";
  return status === 0 ? "passed" : "failed";
}

/** The area's tests, quickest first. One that fails with no mutant would seem to kill them all. */
function timeTests(copy) {
  const isWanted = (file) =>
    file.endsWith(".test.ts") && area.tests.test(file) && new RegExp(options.tests).test(file);
  const tests = filesIn("tests")
    .filter(isWanted)
    .map((file) => {
      const began = performance.now();
      if (runTest(copy, file) !== "passed") throw new Error(`tests/${file} fails with no mutant`);
      return { file, milliseconds: performance.now() - began, killedIn: new Set() };
    });
  return tests.sort((a, b) => a.milliseconds - b.milliseconds);
}

/** How the mutant was caught, if it was. Tests that have killed a mutant of the same file go first. */
function tryMutant(copy, { file, source }, tests) {
  const path = join(copy, "dist", file);
  const original = fs.readFileSync(path);
  fs.writeFileSync(path, source());
  try {
    for (const test of tests.toSorted((a, b) => b.killedIn.has(file) - a.killedIn.has(file))) {
      const outcome = runTest(copy, test.file, Math.ceil(5 * test.milliseconds + 20_000));
      if (outcome === "passed") continue;
      test.killedIn.add(file);
      return `${test.file} ${outcome}`;
    }
    return undefined;
  } finally {
    fs.writeFileSync(path, original);
  }
}

const copy = fs.mkdtempSync(join(tmpdir(), "molholes-mutate-"));
try {
  const mutants = chooseMutants();
  copyProject(copy);
  const tests = timeTests(copy);
  const killed = mutants.filter((mutant) => {
    const killer = tryMutant(copy, mutant, tests);
    console.log(killer ? `killed (${killer}) ${mutant.name}` : `SURVIVED ${mutant.name}`);
    return killer;
  });
  console.log(`killed ${killed.length} of ${mutants.length}`);
} finally {
  fs.rmSync(copy, { recursive: true, force: true });
}
