import { spawnSync } from "node:child_process";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";

test("molholes/logic loads no dependency, and proves where generating code is forbidden", () => {
  const contents = `import { input, output, proc, program, resources } from "molholes";
    import { always, verify } from "molholes/logic";
    const io = resources({ x: input(), y: output() });
    const p = program(io, proc().read(io.x).write(io.y, ({ x }) => 2 * x));
    const { verdict, trace } = verify(p, always((t) => t.y < 4), { inputs: { x: [1, 2] } });
    console.log(JSON.stringify([verdict, trace]));`;
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    platform: "browser",
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((path) => path.includes("node_modules"))).toEqual([]);
  const { stdout } = spawnSync(process.execPath, ["--disallow-code-generation-from-strings"], {
    input: outputFiles[0].text,
    encoding: "utf8",
  });
  expect(JSON.parse(stdout)).toEqual(["refuted", [{ x: 2, y: 4 }]]);
});
