import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

const projects = ["tsconfig.json", "tsconfig.core.json"];
if (existsSync("playground/node_modules")) projects.push("playground");
else console.log("playground not checked: run `npm run playground:build` first");

for (const project of projects) {
  const { status } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", project], {
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
