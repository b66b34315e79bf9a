// Evaluates expressions.
import type {
  AnyNode,
  ArrayExpression,
  AssignmentExpression,
  BinaryOperator,
  CallExpression,
  MemberExpression,
  ObjectExpression,
} from "acorn";
import { not } from "../smt/boolean.js";
import { isBoolean, type JsValue } from "../values/value.js";
import { isNullish, joinAsText, truthy } from "./conversions.js";
import type { Executor } from "./executor.js";
import { call, construct } from "./functions.js";
import { ABSENT, Closure, makeArray, makeRecord } from "./heap.js";
import { binary, unary } from "./operators.js";
import { keyOf, referenceTo } from "./patterns.js";
import {
  append,
  copyProperties,
  defineProperty,
  deleteProperty,
  getProperty,
  withItems,
} from "./properties.js";
import type { Environment } from "./environment.js";

/** The target of `?.` when it cuts its chain short. */
const END_OF_CHAIN = {};

/** A node's type in plain words: "tagged template expression". */
export const describeSyntax = ({ type }: AnyNode) => type.replaceAll(/\B[A-Z]/g, " $&").toLowerCase();

export function evaluate(executor: Executor, scope: Environment, node: AnyNode): JsValue {
  executor.spend(1);
  const outer = executor.position;
  executor.position = node;
  const value = evaluateNode(executor, scope, node);
  executor.position = outer;
  return value;
}

function evaluateNode(executor: Executor, scope: Environment, node: AnyNode): JsValue {
  const valueOf = (part: AnyNode) => evaluate(executor, scope, part);
  switch (node.type) {
    case "Literal":
      return node.regex
        ? executor.refuse("uses a regular expression")
        : node.bigint
          ? executor.refuse("uses a BigInt")
          : node.value;
    case "Identifier":
      return scope.read(node.name);
    case "ThisExpression":
      return scope.read("this");
    case "TemplateLiteral":
      return joinAsText(
        executor,
        node.quasis.flatMap(({ value, tail }, index) =>
          tail ? [value.cooked] : [value.cooked, valueOf(node.expressions[index]!)],
        ),
      );
    case "ArrayExpression":
      return evaluateArray(executor, scope, node.elements);
    case "ObjectExpression":
      return evaluateObject(executor, scope, node);
    case "ArrowFunctionExpression":
      return new Closure(node, scope, executor.text);
    case "FunctionExpression": {
      const closure = new Closure(node, scope.child(), executor.text);
      if (node.id) closure.scope.declare(node.id.name, closure, true);
      return closure;
    }
    case "MemberExpression":
      return evaluateMember(executor, scope, node).value;
    case "ChainExpression":
      return executor.withTarget(END_OF_CHAIN, () => valueOf(node.expression));
    case "CallExpression":
      return evaluateCall(executor, scope, node);
    case "NewExpression": {
      const maker = valueOf(node.callee);
      return withArguments(executor, scope, node.arguments, (args) => construct(executor, maker, args));
    }
    case "UnaryExpression": {
      const { operator, argument } = node;
      if (operator !== "delete") return unary(executor, operator, valueOf(argument));
      if (argument.type !== "MemberExpression")
        return executor.refuse("deletes something other than a property");
      return deleteProperty(
        executor,
        valueOf(argument.object),
        keyOf(executor, scope, argument.property, argument.computed),
      );
    }
    case "UpdateExpression": {
      const target = referenceTo(executor, scope, node.argument);
      const before = unary(executor, "+", target.get());
      const after = binary(executor, node.operator === "++" ? "+" : "-", before, 1);
      target.set(after);
      return node.prefix ? after : before;
    }
    case "BinaryExpression":
      return binary(executor, node.operator, valueOf(node.left), valueOf(node.right));
    case "LogicalExpression":
      return shortCircuit(executor, node.operator, valueOf(node.left), () => valueOf(node.right));
    case "ConditionalExpression":
      return executor.choose(
        truthy(executor, valueOf(node.test)),
        () => valueOf(node.consequent),
        () => valueOf(node.alternate),
      );
    case "AssignmentExpression":
      return evaluateAssignment(executor, scope, node);
    case "SequenceExpression":
      return node.expressions.map(valueOf).at(-1);
    default:
      return executor.refuse(`uses this kind of syntax: ${describeSyntax(node)}`);
  }
}

function shortCircuit(executor: Executor, operator: string, left: JsValue, right: () => JsValue): JsValue {
  const isTruthy = truthy(executor, left);
  const goesOn = operator === "??" ? isNullish(left) : operator === "&&" ? isTruthy : not(isTruthy);
  return executor.choose(goesOn, right, () =>
    executor.split(left, (value) => (isBoolean(value) && operator !== "??" ? operator === "||" : value)),
  );
}

function evaluateAssignment(executor: Executor, scope: Environment, node: AssignmentExpression): JsValue {
  const target = referenceTo(executor, scope, node.left);
  const right = () => evaluate(executor, scope, node.right);
  const assign = (value: JsValue) => (target.set(value), value);
  const operator = node.operator.slice(0, -1);
  if (operator === "") return assign(right());
  if (["&&", "||", "??"].includes(operator))
    return shortCircuit(executor, operator, target.get(), () => assign(right()));
  return assign(binary(executor, operator as BinaryOperator, target.get(), right()));
}

function endChainIfNullish(executor: Executor, value: JsValue): void {
  executor.choose(isNullish(value), () => executor.jump(END_OF_CHAIN));
}

function evaluateMember(executor: Executor, scope: Environment, node: MemberExpression) {
  const receiver = evaluate(executor, scope, node.object);
  if (node.optional) endChainIfNullish(executor, receiver);
  return {
    receiver,
    value: getProperty(executor, receiver, keyOf(executor, scope, node.property, node.computed)),
  };
}

function evaluateCall(
  executor: Executor,
  scope: Environment,
  { callee, optional, arguments: args }: CallExpression,
): JsValue {
  if (callee.type === "ChainExpression") executor.refuse("calls an optional chain in parentheses");
  const { receiver, value } =
    callee.type === "MemberExpression"
      ? evaluateMember(executor, scope, callee)
      : { receiver: undefined, value: evaluate(executor, scope, callee) };
  if (optional) endChainIfNullish(executor, value);
  return withArguments(executor, scope, args, (values) => call(executor, value, receiver, values));
}

type Elements = ArrayExpression["elements"];

const hasSpread = (elements: Elements) => elements.some((element) => element?.type === "SpreadElement");

function withArguments(
  executor: Executor,
  scope: Environment,
  nodes: Elements,
  body: (args: JsValue[]) => JsValue,
): JsValue {
  if (hasSpread(nodes)) return withItems(executor, evaluateArray(executor, scope, nodes), body);
  return body(nodes.map((node) => evaluate(executor, scope, node!)));
}

function evaluateArray(executor: Executor, scope: Environment, elements: Elements): JsValue {
  const itemOf = (element: AnyNode | null) => (element ? evaluate(executor, scope, element) : ABSENT);
  if (!hasSpread(elements)) return makeArray(executor, elements.map(itemOf));
  const array = makeArray(executor, []);
  for (const element of elements)
    if (element?.type !== "SpreadElement") append(executor, array, itemOf(element));
    else
      withItems(executor, itemOf(element.argument), (items) =>
        items.forEach((item) => append(executor, array, item)),
      );
  return array;
}

function evaluateObject(executor: Executor, scope: Environment, node: ObjectExpression): JsValue {
  const record = makeRecord(executor);
  for (const property of node.properties) {
    if (property.type === "SpreadElement") {
      copyProperties(executor, record, evaluate(executor, scope, property.argument));
      continue;
    }
    const key = keyOf(executor, scope, property.key, property.computed);
    if (property.kind !== "init") executor.refuse("defines a getter or a setter");
    if (key === "__proto__") executor.refuse("sets the prototype of an object");
    defineProperty(executor, record, key, evaluate(executor, scope, property.value));
  }
  return record;
}
