import { describe, expect, test } from "vitest";
import { CURSOR, openEditor } from "../../bench/language-service.js";

const source = `import { eventInput, input, internal, output, proc, program, resources, start } from "molholes";
const io = resources({ temperature: input<number>(), heater: output<boolean>(), count: internal(0), press: eventInput<string>() });
const term = proc<number>().read(io.temperature).write(io.heater, (names) => names.temperature < names.arg).returns(() => true as boolean);
const checked = program(io, proc().feed("on", term, () => 20).read(io.press));
const outputs = start(checked).step({ temperature: 1 });
const count = io.count;
const open = proc().state("facing", 1).state("height", 0).next("height", "facing");
const long = open.readAll(io).let("a", () => 1).let("b", () => 2).fold("c", 0, (previous) => previous + 1)
  .from("c").as("d").write(io.heater, () => true).next("facing", "d").returns("d");`;

describe.each(["typescript-5", "typescript-6"])("%s", (compiler) => {
  const editor = openEditor(compiler);
  const hoverAt = (index) => editor.hover(source.slice(0, index) + CURSOR + source.slice(index));

  test.each([
    ["term =", 'const term: Term<number, boolean, "temperature", "heater">'],
    ["names)", "(parameter) names: { readonly arg: number; readonly temperature: number; }"],
    [
      "checked =",
      "const checked: Program<{ temperature: number; press?: string | undefined; }, { heater: boolean; }, never>",
    ],
    ["outputs =", "const outputs: { heater: boolean; }"],
    ["count =", 'const count: Internal<"count", number>'],
    ["previous)", "(parameter) previous: number"],
    [
      "open =",
      'const open: Proc<void, Record<"arg", void> & Record<"facing", number> & Record<"height", number>, never, never, never, "facing needs .next" | "height has .next">',
    ],
  ])("%s", (anchor, hover) => {
    expect(hoverAt(source.indexOf(anchor)).replaceAll(/\s+/g, " ")).toBe(hover);
  });

  test.each(["let", "fold", "from", "as", "write", "next", "returns"])(
    "the hover on .%s is short, with no internal marks",
    (step) => {
      const hover = hoverAt(source.lastIndexOf(`.${step}(`) + 1);
      expect(hover).toContain(`.${step}<`);
      expect(hover.split("\n").length).toBeLessThan(12);
      expect(hover).not.toContain("~");
    },
  );
});
