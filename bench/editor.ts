// Measures what an editor shows, and how fast: `tsx bench/editor.ts [PACKAGE_FOLDER…]`. Give the folder of
// an older build and then "." to compare the two.
import { CURSOR, openEditor } from "./language-service.js";
import { figure, median, row, table } from "./report.js";

const roots = process.argv.length > 2 ? process.argv.slice(2) : ["."];
const editors = roots.map((root) => openEditor("typescript-5", root));
const range = (length: number) => Array.from({ length }, (_, index) => index);

/** A chain in which every three steps read an input, bind a value and write an output. `.readAll` can do the reads. */
function procChain(steps: number, readsAll = false): string {
  const stages = range(steps / 3);
  return `import { input, output, proc, resources } from "molholes";
    const io = resources({ ${stages.map((i) => `in${i}: input<number>(), out${i}: output<number>()`).join()}, last: output<number>() });
    proc()${readsAll ? ".readAll(io)" : ""}${stages.map((i) => `${readsAll ? "" : `.read(io.in${i})`}.let("v${i}", (e) => e.in${i} + e.in0).write(io.out${i}, "v${i}")`).join("\n")}`;
}

/**
 * The same calls on a class that tracks no names: the least that a chain of this length can cost. Like any real
 * file it has a `<`, without which the editor skips a search for type arguments.
 */
function plainChain(steps: number): string {
  return `declare class Plain {
      read(name: string): Plain;
      let(name: string, compute: (names: { in0: number }) => number): Plain;
      write(output: string, name: "in0" | "v0"): Plain;
    }
    const io: Record<"last", string> = { last: "last" };
    new Plain()${range(steps / 3)
      .map((i) => `.read("in${i}").let("v${i}", (e) => e.in0 + e.in0).write("out${i}", "v0")`)
      .join("\n")}`;
}

const endings = {
  "a step": `.${CURSOR}`,
  "a name in a callback": `.let("x", (e) => e.${CURSOR})`,
  "a name in a string": `.write(io.last, "${CURSOR}")`,
};

/** CPU time, which other processes disturb less than they do the wall clock. */
function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Median milliseconds from an edit to its completions. The subjects take turns, so they share any noise. */
function completionTimes(subjects: ((edit: string) => unknown)[]): number[] {
  const rounds = range(9).map((round) =>
    subjects.map((complete) => {
      const start = cpuMilliseconds();
      complete(`\n// edit ${round}`);
      return cpuMilliseconds() - start;
    }),
  );
  const warm = rounds.slice(4);
  return subjects.map((_, index) => median(warm.map((times) => times[index]!)));
}

const plainEditor = openEditor();
table("Completion after an edit, ms of CPU time", ...roots, "with .readAll", "plain class");
for (const steps of [30, 99, 300])
  for (const [what, ending] of Object.entries(endings)) {
    const times = completionTimes([
      ...editors.map((editor) => (edit: string) => editor.completions(procChain(steps) + ending + edit)),
      (edit) => editors.at(-1)!.completions(procChain(steps, true) + ending + edit),
      (edit) => plainEditor.completions(plainChain(steps) + ending + edit),
    ]);
    row(`${what}, after ${steps} steps`, ...times.map(figure));
  }

const player = `import { clock, eventInput, input, output, proc, resources } from "molholes";
  import { automaton, lowPass } from "molholes/signals";
  const io = resources({ dt: clock(), left: input<boolean>(), right: input<boolean>(), jump: eventInput(),
    floor: input<number>(), x: output<number>(), y: output<number>() });
  proc().read(io.left).read(io.right).read(io.jump).state("facing", 1).state("height", 0)
    .let("push", ({ left, right }) => Number(right) - Number(left))
    .feed("speed", lowPass(0.1), "push")
    .read(io.floor)
    .from("floor").pipe(lowPass(1)).as("ground")
    .let("rise", ({ jump, height, ground }) => (jump ? height + 1 : ground))
    .write(io.x, "speed")
    .next("facing", ({ push, facing }) => push || facing)
    .next("height", "rise")
    .from("rise").to(io.y)
    .returns("rise");
  automaton<number, { ground: void; air: number; hurt: void }>()
    .mode("ground").when(({ arg }) => arg > 0 && arg, "air")
    .mode("air", (mode) => mode.let("speed", ({ payload }) => payload)).after(1, "hurt")
    .mode("hurt").after(1, "ground")
    .start("ground");`;

table("Hover on the last such step, lines (characters)", ...roots);
for (const step of "read let feed from pipe as to write state next returns mode when after start".split(
  " ",
)) {
  const at = player.lastIndexOf(`.${step}(`) + 1;
  const hovers = editors.map((editor) => editor.hover(player.slice(0, at) + CURSOR + player.slice(at)));
  row(`.${step}`, ...hovers.map((hover) => `${hover.split("\n").length} (${hover.length})`));
}
