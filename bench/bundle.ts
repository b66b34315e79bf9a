import { build } from "esbuild";
import { gzipSync } from "node:zlib";

/** Bytes of the thermostat with `start`, minified and gzipped. */
export async function bundleSize(): Promise<number> {
  const contents = `import { start } from "molholes"; import { thermostat } from "./examples/thermostat.ts";
    console.log(start(thermostat).step({ temperature: 18, target: 20 }));`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  return gzipSync(outputFiles[0]!.contents, { level: 9 }).length;
}
