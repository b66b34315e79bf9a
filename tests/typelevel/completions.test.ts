import { describe, expect, test } from "vitest";
import { CURSOR, openEditor } from "../../bench/language-service.js";

const header = `import { input, output, proc, resources } from "molholes";
import { automaton, lowPass } from "molholes/signals";
const io = resources({ level: input<number>(), pump: output<boolean>() });
const open = proc().readAll(io).fold("on", false, (on) => !on).state("last", 0).state("done", 0).next("done", "level");
const lamp = automaton<number, { off: void; on: void; dim: number }>().mode("off");
const whole = lamp.mode("on").mode("dim");
`;

const names = ["arg", "done", "last", "level", "on"];
const modes = ["dim", "off", "on"];

/** Each call has `$` in the string that is completed. */
const calls = [
  ['open.from("$")', names],
  ['open.feed("smooth", lowPass(1), "$")', names],
  ['open.write(io.pump, "$")', names],
  ['open.next("$")', ["last"]],
  ['open.next("$", (e) => e.level)', ["last"]],
  ['open.next("last", "$")', names],
  ['open.returns("$")', names],
  ['open.next("last", "level").returns("$")', names],
  ['open.from("$").pipe(lowPass(1)).as("smooth").write(io.pump, "on")', names],
  ['lamp.mode("$")', ["dim", "on"]],
  ['lamp.mode("$", (mode) => mode)', ["dim", "on"]],
  ['lamp.mode("dim", (mode) => mode.fold("n", 0, (n) => n).from("$"))', ["arg", "n", "payload"]],
  ['lamp.when(({ arg }) => arg > 0, "$")', modes],
  ['lamp.when(({ arg }) => arg > 0 || null, "$", { resume: true })', modes],
  ['lamp.if(({ arg }) => arg > 0, "$")', modes],
  ['lamp.if(({ arg }) => arg > 0, "$", ({ arg }) => arg)', modes],
  ['lamp.if(({ arg }) => arg > 0, "$", undefined, { resume: true })', modes],
  ['lamp.after(1, "$")', modes],
  ['lamp.after(1, "$", 5, { resume: true })', modes],
  ['whole.start("$")', modes],
  ['whole.start("$", 5)', modes],
  ['lamp.start("$")', modes],
] as const;

describe.each(["typescript-5", "typescript-6"])("%s", (compiler) => {
  const editor = openEditor(compiler);
  const offered = (call, typed) => editor.completions(header + call.replace("$", typed + CURSOR)).toSorted();

  test.each(calls)("%s offers the real names and nothing else", (call, choices) => {
    expect(offered(call, "")).toEqual(choices);
    expect(offered(call, "l")).toEqual(choices);
    expect(offered(call, choices.at(-1))).toEqual(choices);
  });

  test.each([
    'open.let("$", () => 1)',
    'open.fold("$", 0, (n) => n)',
    'open.state("$", 0)',
    'open.feed("$", lowPass(1), "level")',
    'open.from("level").as("$")',
  ])("%s does not offer the error for a name that is taken", (call) => {
    expect(offered(call, "level")).toEqual([]);
  });

  test("the callbacks of .fold and .if offer the names", () => {
    expect(offered('open.fold("n", 0, (n, e) => e.$)', "")).toEqual(names);
    expect(offered('lamp.if((e) => e.$, "on")', "")).toEqual(["arg", "payload"]);
  });

  test("renaming a bound name misses its uses, as the limits say", () => {
    const source = (bound) => `${header}open.let("${bound}", () => 1).let("b", (e) => e.speed);`;
    expect(editor.rename(source(`spe${CURSOR}ed`), "pace")).toBe(source("pace"));
  });
});
