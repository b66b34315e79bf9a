import { defineConfig } from "vitest/config";
import { shared } from "../../vitest.config.js";

export default defineConfig({
  test: {
    ...shared,
    include: ["tests/restate/*.test.ts"],
    server: { deps: { external: [/\/dist\//] } },
    // Each file starts a server on the same ports.
    fileParallelism: false,
  },
});
