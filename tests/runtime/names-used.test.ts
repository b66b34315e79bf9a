import { parseExpressionAt } from "acorn";
import fc from "fast-check";
import { input, output, proc, program, resources, start } from "molholes";
import { runInThisContext } from "node:vm";
import { afterEach, describe, expect, test, vi } from "vitest";
import { namesUsedBy } from "../../dist/runtime/compiler/names-used.js";
import { engines } from "../helpers/run.js";

// Callbacks are given as text, since the test runner would print them in its own way.
const compile = (text) => runInThisContext(`(${text}\n)`);

function* nodesIn(node, parent?) {
  if (typeof node?.type === "string") yield [node, parent];
  if (typeof node !== "object" || node === null) return;
  for (const child of Object.values(node)) yield* nodesIn(child, node.type ? node : parent);
}

const keyOf = ({ key }) => (key.type === "Identifier" ? key.name : String(key.value));
const unwrapped = (node) => (node?.type === "ChainExpression" ? node.expression : node);

/** By acorn's syntax tree: the fields that the function can read from that parameter, or "any". */
function fieldsRead(tree, position) {
  const parameter = tree.params[position];
  const hasRest = tree.params.slice(0, position + 1).some(({ type }) => type === "RestElement");
  if (tree.type !== "ArrowFunctionExpression" || hasRest) return "any";
  if (!parameter) return [];
  if (parameter.type === "ObjectPattern")
    return parameter.properties.some((each) => !each.key || each.computed)
      ? "any"
      : parameter.properties.map(keyOf);
  if (parameter.type !== "Identifier") return "any";

  const nodes = [...nodesIn(tree)];
  const called = new Set(nodes.map(([node]) => unwrapped(node.callee ?? node.tag)));
  const fields = [];
  for (const [node, parent] of nodes) {
    if (node.type !== "Identifier" || node === parameter) continue;
    if (node.name === "eval") return "any";
    const isKey = !parent.computed && !parent.shorthand && (parent.property === node || parent.key === node);
    if (node.name !== parameter.name || isKey) continue;
    if (parent.object !== node || parent.computed || called.has(parent)) return "any";
    fields.push(parent.property.name);
  }
  return fields;
}

const pick = (...choices) =>
  fc.oneof(...choices.map((each) => (typeof each === "string" ? fc.constant(each) : each)));
const gap = pick(
  "",
  "",
  "",
  "",
  "",
  "",
  " ",
  " ",
  "\n",
  "\u00a0",
  "\u2028",
  "/*c*/",
  "//c\n",
  "<!--c\n",
  "\n-->c\n",
);
/** The parts in sequence, with white space or comments between them. */
const sequence = (...parts) =>
  fc.tuple(...parts.flatMap((part) => [pick(part), gap])).map((texts) => texts.slice(0, -1).join(""));
const list = (item) => fc.array(item, { maxLength: 3 }).map((items) => items.join(","));

const name = pick("a", "b", "a", "b", "$c", "c$", "_1", "e", "aé", "\\u0061", "async");
const record = pick("e", "e", "e", "e", "$", "e$", "é", "\\u0065");
const key = pick(name, name, "40000", "4e4", "0x9c40", "4_0", "1.5", "1n", '"a"', "[k]", "[[k]]");
const suffix = pick(
  "()",
  sequence("?.", "()"),
  "`t`",
  "[0]",
  "?.[0]",
  ".b",
  "?.b",
  "?.5:1",
  "/2",
  "é",
  "\\u0061",
);
const variable = fc.nat(999).map((index) => `v${index}`);

const { binding, expression } = fc.letrec((tie) => ({
  binding: pick(variable, variable, tie("pattern"), sequence("[", list(variable), "]")),
  pattern: sequence("{", list(tie("property")), "}"),
  property: fc.oneof(
    { maxDepth: 2 },
    name,
    sequence(key, ":", tie("binding")),
    pick(name, sequence(name, "=", "1"), sequence("...", variable)),
  ),
  expression: fc.oneof(
    { maxDepth: 3 },
    pick(
      name.map((field) => `e.${String(field)}`),
      sequence(record, pick(".", ".", "?."), name),
    ),
    pick("1", "x", "x.e", "'e.a'", "/e/", "1e3", record, "eval('e')", "arguments[0]"),
    sequence("(", tie("expression"), ")"),
    sequence(tie("expression"), suffix),
    sequence(tie("expression"), pick("+", "/", "<", "??", "&&", " in "), tie("expression")),
    sequence(pick("[", "[...", "[`${", "[(e)=>"), tie("expression"), pick("]", "]", "}`]")),
  ),
}));

const parameter = pick(record, binding, binding, "e=1", "...e");
const parameterLists = pick(
  list(pick(name, sequence(key, ":", binding))).map((properties) => `({${properties}})=>1`),
  sequence(record, "=>", "e.a"),
  sequence("(", parameter, ")", "=>", "e.a"),
  sequence("(", binding, ",", parameter, ")", "=>", "e.a"),
  sequence("function(", parameter, "){return arguments[0].a}"),
);
const suffixes = fc.array(sequence("", suffix), { maxLength: 2 }).map((texts) => texts.join(""));
const bodies = pick(
  sequence("e=>", expression),
  sequence("(x,e)=>{return ", expression, "}"),
  sequence("e=>", "e.a", suffixes),
  sequence("e=>", "(", "e.a", ")", suffixes),
);

function parsed(text) {
  try {
    const f = compile(text);
    return String(f) === text
      ? { f, tree: parseExpressionAt(text, 0, { ecmaVersion: "latest" }) }
      : undefined;
  } catch {
    return undefined;
  }
}

test.each([
  ["parameter list", parameterLists],
  ["body", bodies],
])("with any %s, acorn finds no read that the reader misses", (_, callbacks) => {
  let narrowed = 0;
  const property = fc.property(callbacks, (text) => {
    const callback = parsed(text);
    fc.pre(callback !== undefined);
    for (const position of [0, 1]) {
      const names = namesUsedBy(callback.f, position);
      if (!names) continue;
      expect(names).toEqual(expect.arrayContaining([...fieldsRead(callback.tree, position)]));
      expect(fieldsRead(callback.tree, position)).not.toBe("any");
      if (names.length > 0) narrowed++;
    }
  });
  fc.assert(property, { numRuns: 20 * fc.readConfigureGlobal().numRuns });
  expect(narrowed).toBeGreaterThan(fc.readConfigureGlobal().numRuns);
});

test.each([
  ["() => 1", 0, []],
  ["e=>e.a*e.b+e.a", 0, ["a", "b"]],
  ["$=>$.a$/2", 0, ["a$"]],
  ["(e) => {\n  if (e.a) return `${e.b} °C`; // why\n  return e.c?.d ?? e.f[0];\n}", 0, ["a", "b", "c", "f"]],
  ["(e) => e.list.map((x) => x * e.k)", 0, ["list", "k"]],
  ["({ a, b: { c, d: [f] }, g: h, }) => a", 0, ["a", "b", "g"]],
  ["(was) => was.a", 1, []],
  ["({ a, b }, { c }) => a", 1, ["c"]],
  ["([a, b], e) => a + e.c", 1, ["c"]],
  ["({ 4e4: raw }) => raw", 0, undefined],
  ["({ a, ...rest }) => rest", 0, undefined],
  ["(e) => e.f()", 0, undefined],
  ["(e) => (e.f)()", 0, undefined],
  ["(e) => e.f /* why */ ()", 0, undefined],
  ["(e) => e.f?. ()", 0, undefined],
  ["(e) => e", 0, undefined],
])("%j reads from its parameter %i the names %j", (text, position, names) => {
  expect(namesUsedBy(compile(text), position)).toEqual(names);
});

afterEach(() => vi.restoreAllMocks());

const io = resources({ 40000: input(), gain: input(), y: output() });
const inputs = { 40000: 2300, gain: 2 };
const writing = (callback) =>
  program(
    io,
    proc()
      .readAll(io)
      .let("twice", () => compile("function () { return 2 * this.gain; }"))
      .write(io.y, callback),
  );

describe.each(engines)("%s", (engine) => {
  test.each([
    ...["40000", "4e4", "0x9c40", "0o116100", "40_000", "40000n", "4.0e4"].map((spelling) => [
      `({ ${spelling}: raw }) => raw / 10`,
      230,
    ]),
    ["({ g\\u0061in }) => gain", 2],
    ["(e) => (e.twice)()", 4],
    ["(e) => e.twice /**/ ()", 4],
    ["({ unbound, toString }) => [unbound, typeof toString]", [undefined, "function"]],
  ])("%s gives %j", (text, y) => {
    expect(start(writing(compile(text)), { engine }).step(inputs)).toEqual({ y });
  });

  test("a fold that returns its record gets a copy of it, without later names", () => {
    const body = proc()
      .readAll(io)
      .fold("seen", undefined, (_, names) => names)
      .write(io.y, "seen");
    expect(start(program(io, body), { engine }).step(inputs)).toStrictEqual({
      y: { arg: undefined, ...inputs },
    });
  });
});

test.each(["(e) => e.gain * e[40000]", "(e) => 40000 in e"])(
  "if the reader misses a name, %s throws",
  (text) => {
    vi.spyOn(Function.prototype, "toString").mockReturnValue("(e) => e.gain");
    const { step } = start(writing(compile(text)), { engine: "compiled" });
    vi.restoreAllMocks();
    expect(() => step(inputs)).toThrow("a bug in molholes: a callback was not given '40000'");
  },
);
