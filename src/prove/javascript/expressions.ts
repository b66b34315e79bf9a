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
import { isBoolean, type Value } from "../values/value.js";
import { isNullish, joinAsText, truthy } from "./conversions.js";
import type { Execution } from "./execution.js";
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
import type { Scope } from "./scope.js";

/** The target of `?.` when it cuts its chain short. */
const END_OF_CHAIN = {};

/** A node's type in plain words: "tagged template expression". */
export const describeSyntax = ({ type }: AnyNode) => type.replaceAll(/\B[A-Z]/g, " $&").toLowerCase();

export function evaluate(execution: Execution, scope: Scope, node: AnyNode): Value {
  execution.spend(1);
  const outer = execution.position;
  execution.position = node;
  const value = evaluateNode(execution, scope, node);
  execution.position = outer;
  return value;
}

function evaluateNode(execution: Execution, scope: Scope, node: AnyNode): Value {
  const valueOf = (part: AnyNode) => evaluate(execution, scope, part);
  switch (node.type) {
    case "Literal":
      return node.regex
        ? execution.refuse("uses a regular expression")
        : node.bigint
          ? execution.refuse("uses a BigInt")
          : node.value;
    case "Identifier":
      return scope.read(node.name);
    case "ThisExpression":
      return scope.read("this");
    case "TemplateLiteral":
      return joinAsText(
        execution,
        node.quasis.flatMap(({ value, tail }, index) =>
          tail ? [value.cooked] : [value.cooked, valueOf(node.expressions[index]!)],
        ),
      );
    case "ArrayExpression":
      return evaluateArray(execution, scope, node.elements);
    case "ObjectExpression":
      return evaluateObject(execution, scope, node);
    case "ArrowFunctionExpression":
      return new Closure(node, scope, execution.text);
    case "FunctionExpression": {
      const closure = new Closure(node, scope.child(), execution.text);
      if (node.id) closure.scope.declare(node.id.name, closure, true);
      return closure;
    }
    case "MemberExpression":
      return evaluateMember(execution, scope, node).value;
    case "ChainExpression":
      return execution.withTarget(END_OF_CHAIN, () => valueOf(node.expression));
    case "CallExpression":
      return evaluateCall(execution, scope, node);
    case "NewExpression": {
      const maker = valueOf(node.callee);
      return withArguments(execution, scope, node.arguments, (args) => construct(execution, maker, args));
    }
    case "UnaryExpression": {
      const { operator, argument } = node;
      if (operator !== "delete") return unary(execution, operator, valueOf(argument));
      if (argument.type !== "MemberExpression")
        return execution.refuse("deletes something other than a property");
      return deleteProperty(
        execution,
        valueOf(argument.object),
        keyOf(execution, scope, argument.property, argument.computed),
      );
    }
    case "UpdateExpression": {
      const target = referenceTo(execution, scope, node.argument);
      const before = unary(execution, "+", target.get());
      const after = binary(execution, node.operator === "++" ? "+" : "-", before, 1);
      target.set(after);
      return node.prefix ? after : before;
    }
    case "BinaryExpression":
      return binary(execution, node.operator, valueOf(node.left), valueOf(node.right));
    case "LogicalExpression":
      return shortCircuit(execution, node.operator, valueOf(node.left), () => valueOf(node.right));
    case "ConditionalExpression":
      return execution.choose(
        truthy(execution, valueOf(node.test)),
        () => valueOf(node.consequent),
        () => valueOf(node.alternate),
      );
    case "AssignmentExpression":
      return evaluateAssignment(execution, scope, node);
    case "SequenceExpression":
      return node.expressions.map(valueOf).at(-1);
    default:
      return execution.refuse(`uses this kind of syntax: ${describeSyntax(node)}`);
  }
}

function shortCircuit(execution: Execution, operator: string, left: Value, right: () => Value): Value {
  const isTruthy = truthy(execution, left);
  const goesOn = operator === "??" ? isNullish(left) : operator === "&&" ? isTruthy : not(isTruthy);
  return execution.choose(goesOn, right, () =>
    execution.split(left, (value) => (isBoolean(value) && operator !== "??" ? operator === "||" : value)),
  );
}

function evaluateAssignment(execution: Execution, scope: Scope, node: AssignmentExpression): Value {
  const target = referenceTo(execution, scope, node.left);
  const right = () => evaluate(execution, scope, node.right);
  const assign = (value: Value) => (target.set(value), value);
  const operator = node.operator.slice(0, -1);
  if (operator === "") return assign(right());
  if (["&&", "||", "??"].includes(operator))
    return shortCircuit(execution, operator, target.get(), () => assign(right()));
  return assign(binary(execution, operator as BinaryOperator, target.get(), right()));
}

function endChainIfNullish(execution: Execution, value: Value): void {
  execution.choose(isNullish(value), () => execution.jump(END_OF_CHAIN));
}

function evaluateMember(execution: Execution, scope: Scope, node: MemberExpression) {
  const receiver = evaluate(execution, scope, node.object);
  if (node.optional) endChainIfNullish(execution, receiver);
  return {
    receiver,
    value: getProperty(execution, receiver, keyOf(execution, scope, node.property, node.computed)),
  };
}

function evaluateCall(
  execution: Execution,
  scope: Scope,
  { callee, optional, arguments: args }: CallExpression,
): Value {
  if (callee.type === "ChainExpression") execution.refuse("calls an optional chain in parentheses");
  const { receiver, value } =
    callee.type === "MemberExpression"
      ? evaluateMember(execution, scope, callee)
      : { receiver: undefined, value: evaluate(execution, scope, callee) };
  if (optional) endChainIfNullish(execution, value);
  return withArguments(execution, scope, args, (values) => call(execution, value, receiver, values));
}

type Elements = ArrayExpression["elements"];

const hasSpread = (elements: Elements) => elements.some((element) => element?.type === "SpreadElement");

function withArguments(
  execution: Execution,
  scope: Scope,
  nodes: Elements,
  body: (args: Value[]) => Value,
): Value {
  if (hasSpread(nodes)) return withItems(execution, evaluateArray(execution, scope, nodes), body);
  return body(nodes.map((node) => evaluate(execution, scope, node!)));
}

function evaluateArray(execution: Execution, scope: Scope, elements: Elements): Value {
  const itemOf = (element: AnyNode | null) => (element ? evaluate(execution, scope, element) : ABSENT);
  if (!hasSpread(elements)) return makeArray(execution, elements.map(itemOf));
  const array = makeArray(execution, []);
  for (const element of elements)
    if (element?.type !== "SpreadElement") append(execution, array, itemOf(element));
    else
      withItems(execution, itemOf(element.argument), (items) =>
        items.forEach((item) => append(execution, array, item)),
      );
  return array;
}

function evaluateObject(execution: Execution, scope: Scope, node: ObjectExpression): Value {
  const record = makeRecord(execution);
  for (const property of node.properties) {
    if (property.type === "SpreadElement") {
      copyProperties(execution, record, evaluate(execution, scope, property.argument));
      continue;
    }
    const key = keyOf(execution, scope, property.key, property.computed);
    if (property.kind !== "init") execution.refuse("defines a getter or a setter");
    if (key === "__proto__") execution.refuse("sets the prototype of an object");
    defineProperty(execution, record, key, evaluate(execution, scope, property.value));
  }
  return record;
}
