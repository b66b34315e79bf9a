// The quick run: "molholes" is the source, so nothing has to be built first.
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { shared } from "./vitest.config.js";

const source = join(import.meta.dirname, "src");

export default defineConfig({
  resolve: {
    alias: [
      { find: /^molholes$/, replacement: `${source}/index.ts` },
      { find: /^molholes\/(\w+)$/, replacement: `${source}/$1.ts` },
      { find: /^(?:\.\.\/)+dist\/(.*)\.js$/, replacement: `${source}/$1.ts` },
    ],
  },
  test: {
    ...shared,
    include: ["tests/**/*.test.ts"],
    // Loading the source once for each thread, and not for each file, saves most of the time.
    pool: "threads",
    isolate: false,
    maxWorkers: "100%",
    // These need the build, or start compilers, solvers and other processes.
    exclude: ["tests/{browser,package,typelevel,restate}", "**/*.slow.test.ts", "**/node_modules"],
  },
});
