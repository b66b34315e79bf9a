// Asks TypeScript's language service what an editor would show. TypeScript 7 has no such service to import.
import { createRequire } from "node:module";
import { resolve } from "node:path";
import type TypeScript from "typescript-5";

/** Marks the cursor in a source text. */
export const CURSOR = "‸";

/** An editor with one file open, in which "molholes" is the build in the package folder `root`. */
export function openEditor(compiler = "typescript-5", root = ".") {
  const ts = createRequire(import.meta.url)(compiler) as typeof TypeScript;
  const file = resolve(root, "open-in-the-editor.ts");
  let [text, version] = ["", 0];
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [file],
    getScriptVersion: (name) => String(name === file ? version : 0),
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(name === file ? text : ts.sys.readFile(name)!),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getCompilationSettings: () => ({
      strict: true,
      module: ts.ModuleKind.NodeNext,
      lib: ["lib.es2023.d.ts"],
      types: [],
    }),
  });

  /** Replaces the file's text, as a keystroke does, and gives the position of the cursor. */
  function edit(source: string): number {
    const edited = source.replace(CURSOR, "");
    if (edited !== text) version++;
    text = edited;
    return source.indexOf(CURSOR);
  }

  return {
    completions: (source: string) =>
      service.getCompletionsAtPosition(file, edit(source), {})?.entries.map(({ name }) => name) ?? [],
    hover: (source: string) =>
      ts.displayPartsToString(service.getQuickInfoAtPosition(file, edit(source))?.displayParts),
    /** The messages of errors. */
    errors(source: string) {
      edit(source);
      return service
        .getSemanticDiagnostics(file)
        .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
    },
    /** The pieces of text that are struck through as deprecated. */
    struckThrough(source: string) {
      edit(source);
      return service
        .getSuggestionDiagnostics(file)
        .filter(({ reportsDeprecated }) => reportsDeprecated)
        .map(({ start, length }) => text.slice(start, start + length));
    },
    /** The text after the editor has renamed the symbol at the cursor, or `undefined` if it refuses. */
    rename(source: string, name: string) {
      const position = edit(source);
      if (!service.getRenameInfo(file, position, {}).canRename) return undefined;
      const places = service.findRenameLocations(file, position, false, false, {
        providePrefixAndSuffixTextForRename: true,
      });
      return (places ?? [])
        .filter(({ fileName }) => fileName === file)
        .toSorted((a, b) => b.textSpan.start - a.textSpan.start)
        .reduce(
          (result, { textSpan: { start, length }, prefixText = "", suffixText = "" }) =>
            result.slice(0, start) + prefixText + name + suffixText + result.slice(start + length),
          text,
        );
    },
  };
}
