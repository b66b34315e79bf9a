// Calls functions and constructors: those that interpreted code has made, and real ones, from their source.
import type { AnyNode, Class, Function as FunctionNode } from "acorn";
import { MolholesError } from "../../support/errors.js";
import { casesOf, type Value } from "../values/value.js";
import { callBuiltIn, constructBuiltIn } from "./built-ins.js";
import { isObjectValue } from "./conversions.js";
import type { Execution } from "./execution.js";
import { evaluate } from "./expressions.js";
import { ABSENT, Closure, HeapObject, makeArray, makeError, raiseTypeError } from "./heap.js";
import { bind, keyOf } from "./patterns.js";
import { defineProperty, getProperty } from "./properties.js";
import { Scope } from "./scope.js";
import { execute, hoist, RETURN } from "./statements.js";
import { namesIn, sourceOf, varsIn } from "./syntax.js";

const MAX_CALL_DEPTH = 100;

const isNative = (text: string) => /\{\s*\[native code\]\s*\}$/.test(text);

const isClass = (node: AnyNode): node is AnyNode & Class => node.type === "ClassExpression";

export function call(execution: Execution, callees: Value, receiver: Value, args: readonly Value[]): Value {
  return execution.split(callees, (callee) => {
    if (callee instanceof Closure)
      return enter(execution, callee, () => run(execution, callee, receiver, args));
    if (typeof callee !== "function") return raiseTypeError(execution);
    const override = execution.overrides.get(callee);
    const runReal = (given: readonly Value[]) => callReal(execution, callee, receiver, given);
    return override ? override(args, runReal) : runReal(args);
  });
}

function callReal(execution: Execution, f: object, receiver: Value, args: readonly Value[]): Value {
  if (execution.reflection.isProxy(f)) execution.refuse("calls a Proxy");
  if (isNative(sourceOf(f).text)) {
    const bound = sourceOf(f).text.startsWith("function ()")
      ? execution.reflection.internalsOf(f).bound
      : undefined;
    if (bound) return call(execution, bound.target, bound.receiver, [...bound.args, ...args]);
    return callBuiltIn(execution, f, receiver, args);
  }
  const { node, scope, text } = read(execution, f);
  if (isClass(node)) return raiseTypeError(execution);
  const closure = new Closure(node as AnyNode & FunctionNode, scope, text);
  return enter(execution, closure, () => run(execution, closure, receiver, args), f);
}

function read(execution: Execution, f: object) {
  const { node, parsed } = sourceOf(f);
  if (!node) return execution.refuse("calls a function whose source cannot be parsed on its own");
  return { node, scope: new Scope(execution, { owner: f, ownName: node.id?.name }), text: parsed };
}

/** Keeps track of where the interpreter is, for reports. */
function enter(
  execution: Execution,
  closure: { readonly text: string },
  body: () => Value,
  real?: object,
): Value {
  const { text, position, calls } = execution;
  if (calls.length >= MAX_CALL_DEPTH)
    execution.refuse("recurses too deeply", "Use a loop with a constant bound.");
  if (calls.includes(real ?? closure)) execution.stopIfImpossible();
  calls.push(real ?? closure);
  [execution.text, execution.position] = [closure.text, undefined];
  try {
    return body();
  } finally {
    calls.pop();
    [execution.text, execution.position] = [text, position];
  }
}

function run(
  execution: Execution,
  { node, scope: outer, text }: Closure,
  receiver: Value,
  args: readonly Value[],
): Value {
  if (node.async || node.generator) execution.refuse(node.async ? "is asynchronous" : "is a generator");
  const parameters = outer.child();
  if (node.type !== "ArrowFunctionExpression") {
    // A primitive `this` depends on strict mode, which the source does not show.
    const isObject = casesOf(execution.narrow(receiver)).every(([, value]) => isObjectValue(value));
    parameters.declare("this", isObject ? receiver : ABSENT);
    parameters.declare("arguments", ABSENT);
  }
  for (const name of node.params.flatMap(namesIn)) parameters.declare(name, ABSENT);
  node.params.forEach((parameter, index) => {
    if (parameter.type !== "RestElement") bind(execution, parameters, parameter, args[index], true);
    else bind(execution, parameters, parameter.argument, makeArray(execution, args.slice(index)), true);
  });
  const { body } = node;
  if (body.type !== "BlockStatement") return evaluate(execution, parameters, body);

  const scope = hoist(parameters.child(), body.body);
  for (const name of varsIn(body)) {
    if (!parameters.declares(name)) scope.declare(name, undefined);
    else if (node.params.some(({ type }) => type !== "Identifier"))
      execution.refuse(`declares its parameter ${name} again`);
  }
  for (const statement of body.body)
    if (statement.type === "ClassDeclaration") execution.refuse("declares a class");
    else if (statement.type === "FunctionDeclaration")
      scope.declare(statement.id.name, new Closure(statement, scope, text));
  return execution.withTarget(RETURN, () => {
    for (const statement of body.body)
      if (statement.type !== "FunctionDeclaration") execute(execution, scope, statement);
  });
}

export function construct(execution: Execution, makers: Value, args: readonly Value[]): Value {
  return execution.split(makers, (maker) => {
    if (typeof maker !== "function" || execution.reflection.isProxy(maker))
      return execution.refuse("uses new with something other than a class");
    if (isNative(sourceOf(maker).text)) return constructBuiltIn(execution, maker, args);
    const prototype = getProperty(execution, maker, "prototype") as object;
    if (maker === MolholesError || prototype instanceof MolholesError) return makeError(execution, prototype);
    const { node, scope, text } = read(execution, maker);
    if (!isClass(node)) return execution.refuse("uses new with something other than a class");
    if (node.superClass) execution.refuse("makes an instance of a class that extends another");
    const instance = new HeapObject(execution, prototype);
    return enter(execution, { text }, () => initialise(execution, scope, node, instance, args), maker);
  });
}

function initialise(
  execution: Execution,
  scope: Scope,
  node: Class,
  instance: HeapObject,
  args: readonly Value[],
): Value {
  const members = node.body.body;
  const fields = scope.child();
  fields.declare("this", instance);
  for (const member of members) {
    if (member.type !== "PropertyDefinition" || member.static) continue;
    if (member.computed) execution.refuse("has a class field with a computed name");
    const key = keyOf(execution, scope, member.key, false);
    defineProperty(
      execution,
      instance,
      key,
      member.value ? evaluate(execution, fields, member.value) : undefined,
    );
  }
  for (const member of members) {
    if (member.type !== "MethodDefinition" || member.kind !== "constructor") continue;
    const result = run(execution, new Closure(member.value, scope, execution.text), instance, args);
    if (result !== undefined) execution.refuse("has a constructor that returns a value");
  }
  return instance;
}
