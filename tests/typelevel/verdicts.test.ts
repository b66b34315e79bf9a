// Random programs, as source text: the compilers and the run-time check must find the same mistakes.
import fc from "fast-check";
import * as molholes from "molholes";
import { runInThisContext } from "node:vm";
import { expect, test } from "vitest";
import { compile, compilers } from "../helpers/compilers.js";

const { resources, input, output, internal } = molholes;
const io = resources({ a: input(), b: input(), c: input(), y: output(), z: output(), n: internal(0) });

/** The sound uses of some resources, with now and then one more, or one fewer. */
const uses = fc
  .record({
    declared: fc.subarray(["a", "b", "c", "y", "z"]),
    extra: fc.oneof(
      fc.constant([]),
      fc.array(fc.tuple(fc.constantFrom("get", "set"), fc.constantFrom("a", "b", "y", "z", "n")), {
        maxLength: 2,
      }),
    ),
    dropped: fc.constantFrom(0, 0, 0, 1),
  })
  .chain(({ declared, extra, dropped }) => {
    const sound = declared.slice(dropped).map((name) => [io[name].kind === "input" ? "get" : "set", name]);
    const all = [...sound, ...extra, ["get", "n"], ["set", "n"]];
    return fc.tuple(fc.constant(declared), fc.shuffledSubarray(all, { minLength: all.length }));
  });

/** A term from number to number that makes these uses, in a shape picked by `dice`. */
function term(list, dice) {
  const roll = (sides) => dice.next().value % sides;
  if (list.length === 1) {
    const [[access, name]] = list;
    const forms =
      access === "get"
        ? [
            `id().pipe(get(io.${name})).pipe(snd())`,
            `open().read(io.${name}).returns((e) => e.${name})`,
            // It skips all but inputs, so it stands only for a read of one.
            ...(io[name].kind === "input"
              ? [`open().readAll({ key: io.${name}, y: io.y }).returns("${name}")`]
              : []),
          ]
        : [
            `id().pipe(dup()).pipe(set(io.${name}))`,
            `open().write(io.${name}, (e) => e.arg).returns(() => 1)`,
          ];
    return forms[roll(forms.length)];
  }
  const cut = 1 + roll(list.length - 1);
  const [left, right] = [term(list.slice(0, cut), dice), term(list.slice(cut), dice)];
  return [
    `${left}.pipe(${right})`,
    `comp(${left}, ${right})`,
    `fanout(${left}, ${right}).pipe(fst())`,
    `id().pipe(dup()).pipe(parallel(${left}, ${right})).pipe(snd())`,
    `id().pipe(loop(0, first(${left}))).pipe(dup()).pipe(second(${right})).pipe(snd())`,
    // A call gets one error, so the name that may be taken is in the step whose resources cannot clash.
    `open().feed("${roll(12) ? "q" : "arg"}", ${left}, (e) => e.arg).feed("p", ${right}, (e) => e.arg).returns((e) => e.p)`,
    `open().feed("p", ${left}, "arg").fold("${roll(6) ? "f" : "p"}", 0, (n, e) => n + e.p).feed("q", ${right}, "p").returns("q")`,
  ][roll(7)];
}

const sources = fc
  .sample(fc.tuple(uses, fc.infiniteStream(fc.nat())), 200)
  .map(
    ([[declared, list], dice]) =>
      `program({ ${declared.map((name) => `${name}: io.${name}`).join(", ")} }, constant(0).pipe(${term(list, dice)}))`,
  );

const scope = { ...molholes, io, id: molholes.identity, open: molholes.proc };
const atRunTime = sources.map((source) => {
  try {
    runInThisContext(`({ ${Object.keys(scope).join(", ")} }) => ${source}`)(scope);
    return [];
  } catch (error) {
    return error.faults.map((fault) => fault.message).toSorted();
  }
});

test("the sample has many sound programs, and every kind of mistake", () => {
  expect(atRunTime.filter((faults) => faults.length === 0).length).toBeGreaterThan(40);
  for (const kind of [
    "read twice",
    "written twice",
    "never read",
    "never written",
    "be read",
    "be written",
    "not declared",
    "bound twice",
  ])
    expect(atRunTime.flat().join()).toContain(kind);
});

test.each(Object.entries(compilers))("TypeScript %s gives the same sentences", async (_, compiler) => {
  const header = `import { ${Object.keys(molholes).join(", ")} } from "molholes"; const id = identity<number>, open = proc<number>;
    const io = resources({ a: input<number>(), b: input<number>(), c: input<number>(), y: output<number>(), z: output<number>(), n: internal(0) });`;
  const { diagnostics } = await compile(
    compiler,
    { "random.ts": [header, ...sources].join("\n") },
    { noErrorTruncation: true },
  );
  const sentences = (line) =>
    diagnostics
      .filter((diagnostic) => diagnostic.line === line)
      .flatMap(({ text }) => text.match(/(?<=")(?:input|output|name) '\w+' [^"]+/g) ?? [text]);
  expect(sources.map((source, index) => [source, [...new Set(sentences(index + 3))].toSorted()])).toEqual(
    sources.map((source, index) => [source, atRunTime[index]]),
  );
});
