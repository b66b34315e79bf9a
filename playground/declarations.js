// The files that the checker needs to resolve "molholes", as the module "virtual:declarations".
import { readFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const ID = "virtual:declarations";
const root = fileURLToPath(new URL("..", import.meta.url));
const entries = ["index", "logic", "signals", "wormholes", "yampa", "host", "prove"];

/** Follows the imports, so that of a dependency only the files that are used are bundled. */
function reachable() {
  const options = { moduleResolution: ts.ModuleResolutionKind.Bundler, preserveSymlinks: true };
  const files = new Set(entries.map((entry) => `${root}dist/${entry}.d.ts`));
  for (const file of files)
    for (const { fileName } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles) {
      const { resolvedModule } = ts.resolveModuleName(fileName, file, options, ts.sys);
      // The checker would take it for `any`, and say nothing.
      if (!resolvedModule) throw new Error(`${file} imports '${fileName}', which has no declarations`);
      files.add(resolvedModule.resolvedFileName);
    }
  return [...files, `${root}package.json`];
}

/** Where a file would be in a project that has installed the library. */
function installed(file) {
  const path = `/${relative(root, file).replaceAll(sep, "/")}`;
  const at = path.indexOf("/node_modules/");
  return at < 0 ? `/node_modules/molholes${path}` : path.slice(at);
}

export const declarations = () => ({
  name: "declarations",
  resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
  load(id) {
    if (id !== `\0${ID}`) return undefined;
    const files = reachable().map((file) => [installed(file), readFileSync(file, "utf8")]);
    return `export default ${JSON.stringify(files)};`;
  },
});
