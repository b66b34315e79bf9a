// npm run conformance -- DIR
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { checkTrace } from "./trace.js";

const [given] = process.argv.slice(2);
const folder = given ? resolve(process.env.INIT_CWD ?? ".", given) : "tests/fixtures/yampa-traces";
const isFolder = existsSync(folder) && statSync(folder).isDirectory();
const files = isFolder ? readdirSync(folder).filter((name) => name.toLowerCase().endsWith(".json")) : [];
if (files.length === 0) console.log(isFolder ? `${folder} has no .json traces` : `${folder} is not a folder`);

let failed = 0;
for (const name of files) {
  try {
    checkTrace(readFileSync(join(folder, name), "utf8"));
  } catch (error) {
    failed++;
    console.log(`FAIL ${name}: ${error.message}`);
  }
}
console.log(`${files.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 || files.length === 0 ? 1 : 0;
