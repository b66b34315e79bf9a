import { describe, expect, test } from "vitest";
import { openEditor } from "../../bench/language-service.js";

const source = (call) => `import { automaton } from "molholes/signals";
interface Arg {
  ok: boolean; count: number; name: string; user: { admin: boolean } | null; guest?: { admin: boolean };
  press?: true; key?: string; code?: 0 | 1; cleared?: null; unknown: unknown; untyped: any;
}
automaton<Arg, { shut: void; open: void; held: true | null }>().mode("shut")${call};`;

describe.each(["typescript-5", "typescript-6"])("%s", (compiler) => {
  const editor = openEditor(compiler);
  const outcome = (call) => ({
    struck: editor.struckThrough(source(call)),
    errors: editor.errors(source(call)),
  });

  test.each([
    '.when(({ arg }) => arg.user && arg.user.admin, "open")',
    '.when(({ arg }) => arg.user && arg.user.admin, "open", { resume: true })',
    '.when(({ arg }) => arg.count && arg.ok, "open")',
    '.when(({ arg }) => arg.name && arg.ok, "open")',
    '.when(({ arg }) => arg.ok && arg.user, "open")',
    '.when((): boolean | null => null, "open")',
  ])("%s compiles, and is struck through", (call) => {
    expect(outcome(call)).toEqual({ struck: ["when"], errors: [] });
  });

  test.each([
    ...["ok", "press", "key", "code", "cleared", "count", "user", "unknown", "untyped", "guest?.admin"].map(
      (field) => `.when(({ arg }) => arg.${field}, "open")`,
    ),
    '.when(({ arg }) => arg.ok && arg.key, "open", { resume: true })',
    '.when(({ arg }) => arg.user && arg.user.admin, "held")',
    '.when(() => { throw new Error(); }, "open")',
    '.if(({ arg }) => arg.user && arg.user.admin, "open")',
  ])("%s compiles, and is not struck through", (call) => {
    expect(outcome(call)).toEqual({ struck: [], errors: [] });
  });

  test.each([
    ['.when(({ arg }) => arg.ok, "opne")', "mode 'opne' is not defined"],
    ['.when(({ arg }) => arg.user && arg.user.admin, "opne")', "mode 'opne' is not defined"],
    ['.when(({ arg }) => arg.count, "held")', "mode 'held' needs its payload"],
    ['.when(({ arg }) => arg.ok, "open", { resum: true })', "Did you mean to write 'resume'?"],
    ['.when(true, "open")', "not assignable"],
    [".when(({ arg }) => arg.ok)", "arguments"],
  ])("%s gets its own error, and is not struck through", (call, sentence) => {
    const { struck, errors } = outcome(call);
    expect({ struck, errors }).toEqual({ struck: [], errors: [expect.stringContaining(sentence)] });
    expect(errors[0]).not.toContain("No overload");
  });
});
