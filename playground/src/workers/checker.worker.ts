// The real TypeScript checker, over the library's real declarations.
import { createSystem, createVirtualTypeScriptEnvironment } from "@typescript/vfs";
import { expose } from "comlink";
import ts from "typescript";
import declarations from "virtual:declarations";
import { findProgram } from "./program-type.js";
import { sentencesIn } from "./sentences.js";

const libraries = import.meta.glob<string>(
  [
    "../../node_modules/typescript/lib/lib.es{5,201*,202[0-3]*}.d.ts",
    "../../node_modules/typescript/lib/lib.decorators*.d.ts",
  ],
  { query: "?raw", import: "default", eager: true, exhaustive: true },
);

const MAIN = "/main.ts";
const files = new Map([
  ...Object.entries(libraries).map(([path, text]) => [path.slice(path.lastIndexOf("/")), text] as const),
  ...declarations,
  [
    "/console.d.ts",
    "declare const console: Record<'log' | 'warn' | 'error', (...values: unknown[]) => void>;",
  ],
  [MAIN, "\n"],
]);

const target = ts.ScriptTarget.ES2023;
const environment = createVirtualTypeScriptEnvironment(
  createSystem(files),
  [MAIN, "/console.d.ts"],
  ts as never,
  {
    strict: true,
    target,
    lib: ["lib.es2023.d.ts"],
    types: [],
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    skipLibCheck: true,
  },
);
const service = environment.languageService as unknown as ts.LanguageService;

let current = "";

function load(text: string): void {
  // The environment takes an empty file for a missing one.
  if (text !== current) environment.updateFile(MAIN, `${(current = text)}\n`);
}

const checker = {
  problems(text: string) {
    load(text);
    return [...service.getSyntacticDiagnostics(MAIN), ...service.getSemanticDiagnostics(MAIN)].map(
      (diagnostic) => {
        const from = Math.min(diagnostic.start ?? 0, text.length);
        const detail = ts.flattenDiagnosticMessageText(diagnostic.messageText, "\n");
        return {
          from,
          to: Math.min(from + (diagnostic.length ?? 0), text.length),
          line: text.slice(0, from).split("\n").length,
          message: sentencesIn(detail).join("\n") || detail,
        };
      },
    );
  },

  hover(text: string, position: number) {
    load(text);
    const info = service.getQuickInfoAtPosition(MAIN, position);
    return (
      info && {
        ...info.textSpan,
        type: ts.displayPartsToString(info.displayParts),
        help: ts.displayPartsToString(info.documentation),
      }
    );
  },

  completions(text: string, position: number) {
    load(text);
    const entries = service.getCompletionsAtPosition(MAIN, position, {})?.entries ?? [];
    // Members that start with "~" exist only in types.
    return entries
      .filter(({ name }) => !name.startsWith("~"))
      .map(({ name, kind }) => ({ name, kind: String(kind) }));
  },

  /** The last exported program, and the JavaScript that makes it. */
  compile(text: string) {
    load(text);
    const found = findProgram(service.getProgram()!, MAIN);
    const compilerOptions = { target, module: ts.ModuleKind.CommonJS };
    return found && { ...found, script: ts.transpileModule(text, { compilerOptions }).outputText };
  },
};

export type Checker = typeof checker;
expose(checker);
