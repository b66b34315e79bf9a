import { defineConfig } from "vitest/config";

// "molholes" resolves to dist/ through the package's own exports, so tests see what users install.
export default defineConfig({
  test: {
    include: ["tests/**/*.test.ts"],
    exclude: ["tests/browser"],
    setupFiles: ["tests/support/seed.ts"],
    // A guard against hangs, never a measure of speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
