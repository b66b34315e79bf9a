// npm run conformance:logic -- DIR: the cases in every .jsonl file of DIR, from SPIN and from R2U2.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { checkCase } from "./logic-case.js";

const [given] = process.argv.slice(2);
const folder = given ? resolve(process.env.INIT_CWD ?? ".", given) : "tests/fixtures/spin";
const isFolder = existsSync(folder) && statSync(folder).isDirectory();
const files = isFolder ? readdirSync(folder).filter((name) => name.toLowerCase().endsWith(".jsonl")) : [];
if (files.length === 0) console.log(isFolder ? `${folder} has no .jsonl cases` : `${folder} is not a folder`);

let [passed, failed] = [0, 0];
for (const name of files)
  for (const [index, line] of readFileSync(join(folder, name), "utf8").split("\n").entries()) {
    if (!line.trim()) continue;
    try {
      checkCase(JSON.parse(line.trim()));
      passed++;
    } catch (error) {
      failed++;
      console.log(`FAIL ${name}:${index + 1}: ${error.message}`);
    }
  }
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
