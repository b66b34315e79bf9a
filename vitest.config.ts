import { existsSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vitest/config";

export const shared = {
  setupFiles: ["tests/helpers/seed.ts"],
  // A guard against hangs, never a measure of speed.
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

// "molholes" resolves to dist/ through the package's own exports, so tests see what users install.
const all = {
  test: {
    ...shared,
    name: "all",
    include: ["tests/**/*.test.ts"],
    exclude: ["tests/browser", "tests/restate", "**/node_modules"],
    server: { deps: { external: [/\/dist\//] } },
  },
};

// Here dist/ goes through Vite, so that its import of React follows the alias too.
const older = join(import.meta.dirname, "tests/react-18/node_modules");
const react18 = {
  resolve: { alias: { react: join(older, "react"), "react-dom": join(older, "react-dom") } },
  test: {
    ...shared,
    name: "react-18",
    include: ["tests/host/react*versions*.test.ts"],
    env: { REACT_MAJOR: "18" },
  },
};

export default defineConfig({ test: { projects: existsSync(older) ? [all, react18] : [all] } });
