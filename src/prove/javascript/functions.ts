// Calls functions and constructors: those that interpreted code has made, and real ones, from their source.
import type { AnyNode, Class, Function as FunctionNode } from "acorn";
import { MolholesError } from "../../support/errors.js";
import { casesOf, type JsValue } from "../values/value.js";
import { callBuiltIn, constructBuiltIn } from "./built-ins.js";
import { isObjectValue } from "./conversions.js";
import type { Executor } from "./executor.js";
import { evaluate } from "./expressions.js";
import { ABSENT, Closure, HeapObject, makeArray, makeError, raiseTypeError } from "./heap.js";
import { bind, keyOf } from "./patterns.js";
import { defineProperty, getProperty } from "./properties.js";
import { Environment } from "./environment.js";
import { execute, hoist, RETURN } from "./statements.js";
import { namesIn, sourceOf, varsIn } from "./syntax.js";

const MAX_CALL_DEPTH = 100;

const isNative = (text: string) => /\{\s*\[native code\]\s*\}$/.test(text);

const isClass = (node: AnyNode): node is AnyNode & Class => node.type === "ClassExpression";

export function call(
  executor: Executor,
  callees: JsValue,
  receiver: JsValue,
  args: readonly JsValue[],
): JsValue {
  return executor.split(callees, (callee) => {
    if (callee instanceof Closure)
      return enter(executor, callee, () => run(executor, callee, receiver, args));
    if (typeof callee !== "function") return raiseTypeError(executor);
    const override = executor.overrides.get(callee);
    const runReal = (given: readonly JsValue[]) => callReal(executor, callee, receiver, given);
    return override ? override(args, runReal) : runReal(args);
  });
}

function callReal(executor: Executor, f: object, receiver: JsValue, args: readonly JsValue[]): JsValue {
  if (executor.reflection.isProxy(f)) executor.refuse("calls a Proxy");
  if (isNative(sourceOf(f).text)) {
    const bound = sourceOf(f).text.startsWith("function ()")
      ? executor.reflection.internalsOf(f).bound
      : undefined;
    if (bound) return call(executor, bound.target, bound.receiver, [...bound.args, ...args]);
    return callBuiltIn(executor, f, receiver, args);
  }
  const { node, scope, text } = read(executor, f);
  if (isClass(node)) return raiseTypeError(executor);
  const closure = new Closure(node as AnyNode & FunctionNode, scope, text);
  return enter(executor, closure, () => run(executor, closure, receiver, args), f);
}

function read(executor: Executor, f: object) {
  const { node, parsed } = sourceOf(f);
  if (!node) return executor.refuse("calls a function whose source cannot be parsed on its own");
  return { node, scope: new Environment(executor, { owner: f, ownName: node.id?.name }), text: parsed };
}

/** Keeps track of where the interpreter is, for reports. */
function enter(
  executor: Executor,
  closure: { readonly text: string },
  body: () => JsValue,
  real?: object,
): JsValue {
  const { text, position, calls } = executor;
  if (calls.length >= MAX_CALL_DEPTH)
    executor.refuse("recurses too deeply", "Use a loop with a constant bound.");
  if (calls.includes(real ?? closure)) executor.stopIfImpossible();
  calls.push(real ?? closure);
  [executor.text, executor.position] = [closure.text, undefined];
  try {
    return body();
  } finally {
    calls.pop();
    [executor.text, executor.position] = [text, position];
  }
}

function run(
  executor: Executor,
  { node, scope: outer, text }: Closure,
  receiver: JsValue,
  args: readonly JsValue[],
): JsValue {
  if (node.async || node.generator) executor.refuse(node.async ? "is asynchronous" : "is a generator");
  const parameters = outer.child();
  if (node.type !== "ArrowFunctionExpression") {
    // A primitive `this` depends on strict mode, which the source does not show.
    const isObject = casesOf(executor.narrow(receiver)).every(([, value]) => isObjectValue(value));
    parameters.declare("this", isObject ? receiver : ABSENT);
    parameters.declare("arguments", ABSENT);
  }
  for (const name of node.params.flatMap(namesIn)) parameters.declare(name, ABSENT);
  node.params.forEach((parameter, index) => {
    if (parameter.type !== "RestElement") bind(executor, parameters, parameter, args[index], true);
    else bind(executor, parameters, parameter.argument, makeArray(executor, args.slice(index)), true);
  });
  const { body } = node;
  if (body.type !== "BlockStatement") return evaluate(executor, parameters, body);

  const scope = hoist(parameters.child(), body.body);
  for (const name of varsIn(body)) {
    if (!parameters.declares(name)) scope.declare(name, undefined);
    else if (node.params.some(({ type }) => type !== "Identifier"))
      executor.refuse(`declares its parameter ${name} again`);
  }
  for (const statement of body.body)
    if (statement.type === "ClassDeclaration") executor.refuse("declares a class");
    else if (statement.type === "FunctionDeclaration")
      scope.declare(statement.id.name, new Closure(statement, scope, text));
  return executor.withTarget(RETURN, () => {
    for (const statement of body.body)
      if (statement.type !== "FunctionDeclaration") execute(executor, scope, statement);
  });
}

export function construct(executor: Executor, makers: JsValue, args: readonly JsValue[]): JsValue {
  return executor.split(makers, (maker) => {
    if (typeof maker !== "function" || executor.reflection.isProxy(maker))
      return executor.refuse("uses new with something other than a class");
    if (isNative(sourceOf(maker).text)) return constructBuiltIn(executor, maker, args);
    const prototype = getProperty(executor, maker, "prototype") as object;
    if (maker === MolholesError || prototype instanceof MolholesError) return makeError(executor, prototype);
    const { node, scope, text } = read(executor, maker);
    if (!isClass(node)) return executor.refuse("uses new with something other than a class");
    if (node.superClass) executor.refuse("makes an instance of a class that extends another");
    const instance = new HeapObject(executor, prototype);
    return enter(executor, { text }, () => initialise(executor, scope, node, instance, args), maker);
  });
}

function initialise(
  executor: Executor,
  scope: Environment,
  node: Class,
  instance: HeapObject,
  args: readonly JsValue[],
): JsValue {
  const members = node.body.body;
  const fields = scope.child();
  fields.declare("this", instance);
  for (const member of members) {
    if (member.type !== "PropertyDefinition" || member.static) continue;
    if (member.computed) executor.refuse("has a class field with a computed name");
    const key = keyOf(executor, scope, member.key, false);
    defineProperty(
      executor,
      instance,
      key,
      member.value ? evaluate(executor, fields, member.value) : undefined,
    );
  }
  for (const member of members) {
    if (member.type !== "MethodDefinition" || member.kind !== "constructor") continue;
    const result = run(executor, new Closure(member.value, scope, executor.text), instance, args);
    if (result !== undefined) executor.refuse("has a constructor that returns a value");
  }
  return instance;
}
