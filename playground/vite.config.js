import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import { declarations } from "./declarations.js";

const dist = fileURLToPath(new URL("../dist", import.meta.url));

export default defineConfig({
  base: "./",
  resolve: {
    alias: [
      { find: /^molholes$/, replacement: `${dist}/index.js` },
      { find: /^molholes\/(\w+)$/, replacement: `${dist}/$1.js` },
    ],
  },
  plugins: [declarations()],
  worker: { format: "es", plugins: () => [declarations()] },
  // The checker's worker holds all of TypeScript.
  build: { chunkSizeWarningLimit: 6000, reportCompressedSize: false },
  logLevel: process.argv.includes("build") ? "warn" : "info",
});
