// Parses the source of a function, and finds the names that it declares.
import { type AnyNode, type Class, type Function as FunctionNode, parse, type Pattern } from "acorn";

export interface FunctionSource {
  readonly text: string;
  /** `undefined` for a native function, and for syntax that cannot stand outside its module or class. */
  readonly node: (AnyNode & (FunctionNode | Class)) | undefined;
  /** The text that the node's positions refer to. */
  readonly parsed: string;
}

const sourceTextOf = (f: object): string => Function.prototype.toString.call(f);

/** Whether a value is the engine's own function of this name. */
export const isOriginal = (f: unknown, name: string) =>
  typeof f === "function" && sourceTextOf(f) === `function ${name}() { [native code] }`;

function parseExpression(text: string): AnyNode | undefined {
  try {
    const [statement] = parse(text, { ecmaVersion: "latest", checkPrivateFields: false }).body;
    return statement?.type === "ExpressionStatement" ? statement.expression : undefined;
  } catch {
    return undefined;
  }
}

function parseFunction(text: string): FunctionSource {
  const asExpression = `(${text}\n)`;
  const node = parseExpression(asExpression);
  if (node && "body" in node) return { text, node: node as FunctionSource["node"], parsed: asExpression };
  const asMethod = `({${text}\n})`;
  const holder = parseExpression(asMethod);
  const method = holder?.type === "ObjectExpression" ? holder.properties[0] : undefined;
  return {
    text,
    node: method?.type === "Property" ? (method.value as FunctionSource["node"]) : undefined,
    parsed: asMethod,
  };
}

const sources = new WeakMap<object, FunctionSource>();

export function sourceOf(f: object): FunctionSource {
  let source = sources.get(f);
  if (!source) sources.set(f, (source = parseFunction(sourceTextOf(f))));
  return source;
}

export function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "AssignmentPattern":
      return namesIn(pattern.left);
    case "RestElement":
      return namesIn(pattern.argument);
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "ObjectPattern":
      return pattern.properties.flatMap((each) => namesIn(each.type === "Property" ? each.value : each));
    default:
      return [];
  }
}

const isNode = (value: unknown): value is AnyNode =>
  typeof value === "object" && value !== null && "type" in value;

function findVars(node: AnyNode): string[] {
  if (node.type === "VariableDeclaration")
    return node.kind === "var" ? node.declarations.flatMap(({ id }) => namesIn(id)) : [];
  if (!/Statement$|SwitchCase|CatchClause/.test(node.type)) return [];
  return (Object.values(node) as unknown[]).flat().filter(isNode).flatMap(findVars);
}

const vars = new WeakMap<AnyNode, readonly string[]>();

/** The names that a function's body declares with `var`, at any depth. */
export function varsIn(body: AnyNode): readonly string[] {
  let names = vars.get(body);
  if (!names) vars.set(body, (names = findVars(body)));
  return names;
}
