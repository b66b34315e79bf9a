import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";

export const compilers = { "5.9": "typescript-5", "6": "typescript-6", "7": "typescript" };

const root = resolve(import.meta.dirname, "../..");

/** A folder inside the package, where "molholes" resolves to the build as it does for users. */
export function scratch(files) {
  mkdirSync(join(root, ".scratch"), { recursive: true });
  const folder = mkdtempSync(join(root, ".scratch", "case-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), String(text));
  return { folder, remove: () => rmSync(folder, { recursive: true }) };
}

/** Compiles a folder, and gives its diagnostics and the compiler's whole output. */
async function compileFolder(compiler, folder, options = {}) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: "nodenext",
    target: "es2022",
    types: [],
    ...options,
  };
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ compilerOptions, include: ["*.ts", "*.tsx"] }),
  );
  const tsc = [join(root, "node_modules", compiler, "bin/tsc"), "--pretty", "false", "--extendedDiagnostics"];
  const output = await new Promise<string>((done) => {
    execFile(process.execPath, tsc, { cwd: folder, maxBuffer: 1e8 }, (_, out, err) => done(out + err));
  });
  if (!/^Instantiations:/m.test(output)) throw new Error(`the compiler did not finish:\n${output}`);
  const diagnostics = [...output.matchAll(/^(?:(\S+)\((\d+),\d+\): )?error TS\d+: (.*(?:\n +.*)*)/gm)].map(
    ([, file, line, text]) => ({ file: basename(file ?? ""), line: Number(line), text }),
  );
  return { diagnostics, output };
}

export async function compile(compiler, files, options = {}) {
  const { folder, remove } = scratch(files);
  try {
    return await compileFolder(compiler, folder, options);
  } finally {
    remove();
  }
}

/** The `// error: …` comments of a source text. */
export const expectedErrors = (source) =>
  source.split("\n").flatMap((text, index) => {
    const sentence = /\S.* \/\/ error: ([^`]*)$/.exec(text)?.[1];
    return sentence ? [{ line: index + 1, sentence }] : [];
  });

/** Diagnostics in the same form: the expected sentence if the first three lines hold it, else the text. */
export const foundErrors = (diagnostics, expected) =>
  diagnostics.map(({ line, text }) => {
    const sentence = expected.find((error) => error.line === line)?.sentence;
    return {
      line,
      sentence: sentence && text.split("\n", 3).join("\n").includes(sentence) ? sentence : text,
    };
  });
