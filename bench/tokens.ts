import { readFileSync } from "node:fs";
import ts from "typescript-5";

/** The tokens of a source file, without comments or trailing commas, which only its layout decides. */
export function tokensIn(path: string): number {
  const count = (node: ts.Node): number => {
    if (ts.isJSDoc(node) || node.kind === ts.SyntaxKind.EndOfFileToken) return 0;
    const children = node.getChildren();
    if (children.length === 0) return node.getWidth() > 0 ? 1 : 0;
    const trailing = children.at(-1)!.kind === ts.SyntaxKind.CommaToken ? 1 : 0;
    return children.reduce((sum, child) => sum + count(child), -trailing);
  };
  return count(ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true));
}
