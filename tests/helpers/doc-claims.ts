import ts from "typescript-5";

/** The code that stands for a statement, if the comment after it makes a claim. */
function assertionFor(statement, comment) {
  const [, kind, claim] = /^ \/\/ (=>|throws:) (.*)/.exec(comment) ?? [];
  if (!kind) return undefined;
  if (!ts.isExpressionStatement(statement)) throw new Error(`only an expression can claim${comment}`);
  const code = statement.expression.getText();
  if (kind === "=>") return `assert.deepEqual(${code}, ${claim});`;
  const fits = `(e) => e.message.includes(${JSON.stringify(claim)})`;
  return ts.isAwaitExpression(statement.expression)
    ? `await assert.rejects(async () => ${code}, ${fits});`
    : `assert.throws(() => ${code}, ${fits});`;
}

/** Turns the claims in an example's comments into assertions. A statement that must not compile is left out. */
export function runnable(source) {
  const file = ts.createSourceFile("example.tsx", source, ts.ScriptTarget.Latest, true);
  let [result, copied] = ['import * as assert from "node:assert/strict";\n', 0];
  const visit = (node) => {
    if (!ts.isExpressionStatement(node) && !ts.isVariableStatement(node)) return ts.forEachChild(node, visit);
    const comment = source.slice(node.end, source.indexOf("\n", node.end));
    const code = (node.getText() + comment).includes("// error: ") ? ";" : assertionFor(node, comment);
    if (code === undefined) return ts.forEachChild(node, visit);
    result += source.slice(copied, node.getStart()) + code;
    copied = node.end;
  };
  visit(file);
  return result + source.slice(copied);
}
