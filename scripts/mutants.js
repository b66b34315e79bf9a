// Finds the small changes that mutation testing makes to a JavaScript file, one at a time.
import { parse } from "acorn";

const SWAPPED = {
  "<": ["<=", ">="],
  "<=": ["<", ">"],
  ">": [">=", "<="],
  ">=": [">", "<"],
  "===": ["!=="],
  "!==": ["==="],
  "+": ["-"],
  "-": ["+"],
  "*": ["/"],
  "/": ["*"],
  "&&": ["||"],
  "||": ["&&"],
};
const OPPOSITE = { min: "max", max: "min", some: "every", every: "some" };

/** The texts that may replace a node. `text` gives the source of any node. */
function replacementsOf(node, text) {
  switch (node.type) {
    case "BinaryExpression":
    case "LogicalExpression": {
      const [left, right] = [`(${text(node.left)})`, `(${text(node.right)})`];
      const swaps = (SWAPPED[node.operator] ?? []).map((operator) => `(${left} ${operator} ${right})`);
      return node.type === "LogicalExpression" ? [...swaps, left, right] : swaps;
    }
    case "ConditionalExpression":
      return [`(${text(node.consequent)})`, `(${text(node.alternate)})`];
    case "IfStatement":
      return [text(node.consequent), node.alternate ? text(node.alternate) : ";"];
    case "UnaryExpression":
      return node.operator === "!" || node.operator === "-" ? [`(${text(node.argument)})`] : [];
    case "Literal":
      if (typeof node.value === "boolean") return [String(!node.value)];
      return typeof node.value === "number" ? [node.value === 0 ? "1" : "0"] : [];
    case "ExpressionStatement":
      return [";"];
    case "MemberExpression":
      return !node.computed && Object.hasOwn(OPPOSITE, node.property.name)
        ? [text(node).replace(/\w+$/, OPPOSITE[node.property.name])]
        : [];
    case "CallExpression":
      return /^Math\.(min|max)$/.test(text(node.callee))
        ? node.arguments.filter(({ type }) => type !== "SpreadElement").map((each) => `(${text(each)})`)
        : [];
    default:
      return [];
  }
}

function* nodesIn(node) {
  yield node;
  for (const child of Object.values(node).flat()) if (typeof child?.type === "string") yield* nodesIn(child);
}

const oneLine = (text) => text.replace(/\s+/g, " ").trim();

/** Each mutant has the whole changed `source`, and a `name` that stays the same while its line does. */
export function mutantsOf(file, source) {
  const text = ({ start, end }) => source.slice(start, end);
  const lines = source.split("\n");
  const tree = parse(source, { ecmaVersion: "latest", sourceType: "module", locations: true });
  return [...nodesIn(tree)].flatMap((node) => {
    const { line, column } = node.loc.start;
    return replacementsOf(node, text).map((replacement) => ({
      file,
      name: `${file}: ${oneLine(lines[line - 1])} @${column}: ${oneLine(text(node))} => ${oneLine(replacement)}`,
      source: () => source.slice(0, node.start) + replacement + source.slice(node.end),
    }));
  });
}
