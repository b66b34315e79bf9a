// An oxlint plugin for the two rules on imports under src/. docs/architecture.md describes the folders.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

const root = join(import.meta.dirname, "../src");
const LANGUAGE = ["typelevel", "support", "dsl", "runtime"];

/** The folders that may import each package. */
const USERS = [
  [/^devalue$/, ["storage"]],
  [/^fast-check$/, ["verify"]],
  [/^react$/, ["host"]],
  [/^(acorn|z3-solver)\b/, ["prove"]],
  [/^(classic-level$|@restatedev\/)/, ["durable"]],
  [/^node:/, ["prove", "durable"]],
];

const topFolder = (file) => (file.includes(sep) ? file.split(sep)[0] : undefined);
const ownFolder = (file) => (file.includes(sep) ? dirname(file) : undefined);

/** Every import under src/, as a pair of paths. */
const imports = readdirSync(root, { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(join(root, file), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, to]) => [
      file,
      join(dirname(file), to),
    ]),
  );

/** Whether imports lead from the folder of `to` back to the folder of `from`. */
function closesCycle(from, to, folderOf) {
  if (folderOf(from) === folderOf(to)) return false;
  const reached = new Set([folderOf(to)]);
  for (const folder of reached)
    for (const [a, b] of imports) if (folderOf(a) === folder) reached.add(folderOf(b));
  return reached.has(folderOf(from));
}

function problemWith(file, specifier, isTypeOnly) {
  const folder = topFolder(file);
  if (!specifier.startsWith(".")) {
    const users = USERS.find(([pattern]) => pattern.test(specifier))?.[1];
    return (users ? users.includes(folder) : isTypeOnly) ? undefined : `${file} may not load ${specifier}`;
  }
  const target = join(dirname(file), specifier);
  if (LANGUAGE.includes(folder) && !LANGUAGE.includes(topFolder(target)))
    return `${LANGUAGE.join(", ")} import nothing outside themselves`;
  if (closesCycle(file, target, topFolder) || closesCycle(file, target, ownFolder))
    return `${dirname(file)} and ${dirname(target)} import each other in a circle`;
  return undefined;
}

const rule = {
  create(context) {
    const file = relative(root, context.filename);
    if (file.startsWith("..")) return {};
    const visit = (node) => {
      if (typeof node.source?.value !== "string") return;
      const isTypeOnly = (node.importKind ?? node.exportKind) === "type";
      const message = problemWith(file, node.source.value, isTypeOnly);
      if (message) context.report({ node, message });
    };
    return {
      ImportDeclaration: visit,
      ImportExpression: visit,
      ExportNamedDeclaration: visit,
      ExportAllDeclaration: visit,
    };
  },
};

export default { meta: { name: "layers" }, rules: { imports: rule } };
