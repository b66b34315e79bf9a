// Compiles and runs every example of the manual. CONTRIBUTING.md gives the conventions.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { runnable } from "../helpers/doc-claims.js";
import { compile, compilers, expectedErrors, foundErrors, scratch } from "../helpers/compilers.js";

const pages = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (path) => readFileSync(path, "utf8");

const blocks = pages.flatMap((page) =>
  [...read(page).matchAll(/^```(tsx?)\n([^]*?)^```/gm)].map(([, extension, source], index) => [
    /^\/\/ (\S+\.tsx?)\n/.exec(source)?.[1] ?? `${basename(page, ".md")}-${index + 1}.${extension}`,
    source,
  ]),
);

const { folder, remove } = scratch({
  ...Object.fromEntries(
    blocks.map(([name, source]) => [name, name.includes(".test") ? source : runnable(source)]),
  ),
  "tsconfig.json": '{ "compilerOptions": { "jsx": "react-jsx" } }',
  "vitest.config.js": "export default {};",
});
afterAll(remove);

const tool = (name, ...args) =>
  spawnSync(resolve("node_modules/.bin", name), args, { cwd: folder, encoding: "utf8" });

test.each(Object.entries(compilers))(
  "the examples compile on TypeScript %s, with the errors that they show",
  async (_, compiler) => {
    const sources = blocks.filter(([name]) => !name.endsWith(".test-d.ts"));
    const options = { types: ["node"], jsx: "react-jsx", skipLibCheck: true };
    const { diagnostics } = await compile(compiler, Object.fromEntries(sources), options);
    for (const [name, source] of sources) {
      const expected = expectedErrors(source);
      expect([
        name,
        foundErrors(
          diagnostics.filter(({ file }) => file === name),
          expected,
        ),
      ]).toEqual([name, expected]);
    }
  },
);

test.each(blocks.map(([name]) => name))("%s runs", (name) => {
  const command = name.endsWith(".test-d.ts")
    ? [
        "tsd",
        resolve("."),
        "--typings",
        "dist/index.d.ts",
        "--files",
        join(".scratch", basename(folder), name),
      ]
    : name.endsWith(".test.ts")
      ? ["vitest", "run", name]
      : ["tsx", name];
  const { status, stdout, stderr } = tool(...command);
  expect(status, stdout + stderr).toBe(0);
});

test("the examples of doc comments compile", async () => {
  const declarations = readdirSync("dist", { recursive: true }).filter((path) => path.endsWith(".d.ts"));
  const examples = declarations.flatMap((path) =>
    [...read(join("dist", path)).matchAll(/@example (.*)/g)].map(([, code]) => `{ ${code}\n}`),
  );
  const imports = await Promise.all(
    ["", "/signals", "/host", "/react", "/logic", "/testing", "/prove", "/durable", "/restate"].map(
      async (entry) =>
        `import { ${Object.keys(await import(`molholes${entry}`)).join()} } from "molholes${entry}";`,
    ),
  );
  const context = `import { appendFileSync, createReadStream } from "node:fs"; import { expect } from "vitest"; import { z } from "zod";
    import { thermostat } from "./thermostat.js";
    const io = resources({ temperature: input<number>(), heater: output<boolean>() }), inputs = { temperature: 1, target: 2 };
    declare const readings: (typeof inputs)[], names: string[], drive: (on: boolean) => void, original: typeof thermostat, refactored: typeof thermostat;`;
  const files = {
    "thermostat.ts": new Map(blocks).get("thermostat.ts"),
    "comments.ts": [...imports, context, ...examples].join("\n"),
  };
  expect(examples.length).toBeGreaterThan(10);
  expect((await compile(compilers[7], files, { types: ["node"], skipLibCheck: true })).diagnostics).toEqual(
    [],
  );
});

const shipped = [...JSON.parse(read("package.json")).files, "LICENSE", "README.md"];

test.each([...pages, "CHANGELOG.md", "CONTRIBUTING.md"])(
  "the links of %s lead somewhere, in the tarball too",
  (page) => {
    const anchors = (path) =>
      [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replaceAll(/[^\w ]/g, "")
          .replaceAll(" ", "-"),
      );
    const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]+)(?:#([^)]+))?\)/g)].filter(
      ([, path, anchor]) => {
        const target = join(dirname(page), path);
        const isShipped = shipped.some((part) => target.startsWith(part));
        return !isShipped || !existsSync(target) || (anchor && !anchors(target).includes(anchor));
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  },
);

test("the page of errors has every code", () => {
  const sources = readdirSync("src", { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith("errors.ts"))
    .map((path) => read(join("src", path)))
    .join("");
  const codes = sources.match(/(?<=")[a-z]+(-[a-z]+)+(?=")/g);
  expect(codes).toContain("queue-overflow");
  expect(codes.filter((code) => !read("docs/errors.md").includes(`\`${code}\``))).toEqual([]);
});
