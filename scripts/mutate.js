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
      /^(support\/(equality|copy|built-ins|hidden-state)|verify\/search\/(keys|visible-parts)|inspect\/difference)\.js$/,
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

/** Runs the files in the given order, in one thread, since starting a worker takes longer than most tests. */
const configFor = (files) => `
  import { shared } from "./vitest.config.ts";
  const include = ${JSON.stringify(files.map((file) => `tests/${file}`))};
  const rank = ({ moduleId }) => include.findIndex((file) => moduleId.endsWith(file));
  class InOrder {
    sort = (specs) => specs.sort((a, b) => rank(a) - rank(b));
  }
  const options = { pool: "threads", isolate: false, maxWorkers: 1, bail: 1, cache: false, reporters: "json" };
  const server = { deps: { external: [/\\/dist\\//] } };
  export default { test: { ...shared, ...options, include, server, sequence: { sequencer: InOrder } } };`;

/** Gives each file's result, and what failed: a file, "a timeout" or "a crash". */
function runTests(cwd, files, timeout) {
  const report = join(cwd, "report.json");
  fs.rmSync(report, { force: true });
  fs.writeFileSync(join(cwd, "mutate.config.js"), configFor(files));
  const args = [
    "node_modules/vitest/vitest.mjs",
    "run",
    "--config=mutate.config.js",
    `--outputFile=${report}`,
  ];
  const { status, error } = spawnSync(process.execPath, args, {
    cwd,
    timeout,
    killSignal: "SIGKILL",
    stdio: "ignore",
  });
  if (error) return { failure: "a timeout" };
  const results = fs.existsSync(report) ? JSON.parse(fs.readFileSync(report, "utf8")).testResults : [];
  const resultOf = (file) => results.find(({ name }) => name.endsWith(`tests/${file}`));
  const failed = files.find((file) => resultOf(file)?.status === "failed");
  return { resultOf, failure: status === 0 ? undefined : (failed ?? "a crash") };
}

/** The area's test files, quickest first, and a time limit. A test that fails with no mutant would kill them all. */
function measureTests(copy) {
  const files = filesIn("tests").filter(
    (file) => file.endsWith(".test.ts") && area.tests.test(file) && new RegExp(options.tests).test(file),
  );
  const began = performance.now();
  const { resultOf, failure } = runTests(copy, files);
  if (failure) throw new Error(`the tests fail with no mutant: ${failure}`);
  const durationOf = (file) => resultOf(file).endTime - resultOf(file).startTime;
  const timeout = Math.ceil(2 * (performance.now() - began) + 20_000);
  return { files: files.sort((a, b) => durationOf(a) - durationOf(b)), timeout };
}

/** For each mutated file, the tests that have killed one of its mutants. They are the likeliest to kill the next. */
const killers = new Map();

function tryMutant(copy, { file, source }, { files, timeout }) {
  const path = join(copy, "dist", file);
  const original = fs.readFileSync(path);
  const likely = killers.get(file) ?? new Set();
  const ordered = files.toSorted((a, b) => likely.has(b) - likely.has(a));
  fs.writeFileSync(path, source());
  const { failure } = runTests(copy, ordered, timeout);
  fs.writeFileSync(path, original);
  killers.set(file, likely.add(failure));
  return failure;
}

const copy = fs.mkdtempSync(join(tmpdir(), "molholes-mutate-"));
try {
  const mutants = chooseMutants();
  copyProject(copy);
  const tests = measureTests(copy);
  const killed = mutants.filter((mutant) => {
    const killer = tryMutant(copy, mutant, tests);
    console.log(killer ? `killed (by ${killer}) ${mutant.name}` : `SURVIVED ${mutant.name}`);
    return killer;
  });
  console.log(`killed ${killed.length} of ${mutants.length}`);
} finally {
  fs.rmSync(copy, { recursive: true, force: true });
}
