// Assignment and destructuring.
import type { AnyNode, ArrayPattern, MemberExpression, ObjectPattern, Pattern } from "acorn";
import type { JsValue } from "../values/value.js";
import { isNullish, isUndefined } from "./conversions.js";
import type { Executor } from "./executor.js";
import { evaluate } from "./expressions.js";
import { makeArray, makeRecord, raiseTypeError } from "./heap.js";
import { copyProperties, getProperty, requirePlainArray, setProperty, withItems } from "./properties.js";
import type { Environment } from "./environment.js";

/** The key of a member expression, a property or a class member. */
export function keyOf(executor: Executor, scope: Environment, key: AnyNode, isComputed: boolean): JsValue {
  if (key.type === "PrivateIdentifier") executor.refuse(`uses the private field #${key.name}`);
  return key.type === "Identifier" && !isComputed ? key.name : evaluate(executor, scope, key);
}

/** Something that can be assigned to. Its object and key have been evaluated. */
export interface AssignmentTarget {
  get(): JsValue;
  set(value: JsValue): void;
}

function memberReference(executor: Executor, scope: Environment, node: MemberExpression): AssignmentTarget {
  const object = evaluate(executor, scope, node.object);
  const key = keyOf(executor, scope, node.property, node.computed);
  return {
    get: () => getProperty(executor, object, key),
    set: (value) => setProperty(executor, object, key, value),
  };
}

export function referenceTo(executor: Executor, scope: Environment, node: AnyNode): AssignmentTarget {
  if (node.type === "MemberExpression") return memberReference(executor, scope, node);
  if (node.type === "Identifier")
    return { get: () => scope.read(node.name), set: (value) => scope.assign(node.name, value) };
  return { get: () => undefined, set: (value) => bind(executor, scope, node as Pattern, value, false) };
}

/** Gives the parts of `value` to the names in a pattern, which a declaration has hoisted if `isDeclaration`. */
export function bind(
  executor: Executor,
  scope: Environment,
  pattern: Pattern,
  value: JsValue,
  isDeclaration: boolean,
): void {
  const bindPart: BindPart = (part, content) => bind(executor, scope, part, content, isDeclaration);
  switch (pattern.type) {
    case "Identifier":
      return isDeclaration ? scope.initialise(pattern.name, value) : scope.assign(pattern.name, value);
    case "AssignmentPattern": {
      const fallback = () => evaluate(executor, scope, pattern.right);
      return bindPart(
        pattern.left,
        executor.choose(isUndefined(value), fallback, () => executor.narrow(value)),
      );
    }
    case "ObjectPattern":
      return bindObject(executor, scope, pattern, value, bindPart);
    case "ArrayPattern":
      return bindArray(executor, pattern, value, bindPart);
    default: {
      // The language evaluates the target before it reads the value, which shows only if the target has an effect.
      if (pattern.type !== "MemberExpression" || !hasNoEffect(pattern))
        return executor.refuse("destructures into a computed target");
      return memberReference(executor, scope, pattern).set(value);
    }
  }
}

function hasNoEffect(node: AnyNode): boolean {
  if (node.type === "MemberExpression") return hasNoEffect(node.object) && hasNoEffect(node.property);
  if (node.type === "BinaryExpression") return hasNoEffect(node.left) && hasNoEffect(node.right);
  return ["Identifier", "Literal", "ThisExpression"].includes(node.type);
}

type BindPart = (pattern: Pattern, value: JsValue) => void;

function bindObject(
  executor: Executor,
  scope: Environment,
  pattern: ObjectPattern,
  value: JsValue,
  bindPart: BindPart,
): void {
  executor.choose(isNullish(value), () => raiseTypeError(executor));
  const taken: JsValue[] = [];
  for (const property of pattern.properties) {
    if (property.type === "Property") {
      const key = keyOf(executor, scope, property.key, property.computed);
      taken.push(typeof key === "number" ? String(key) : key);
      bindPart(property.value, getProperty(executor, value, key));
      continue;
    }
    if (taken.some((key) => typeof key !== "string"))
      executor.refuse("has a rest pattern after a key that varies");
    const rest = makeRecord(executor);
    copyProperties(executor, rest, value, taken);
    bindPart(property.argument, rest);
  }
}

function bindArray(executor: Executor, pattern: ArrayPattern, value: JsValue, bindPart: BindPart): void {
  executor.split(value, (array) => requirePlainArray(executor, array));
  pattern.elements.forEach((element, index) => {
    if (element?.type === "RestElement")
      bindPart(
        element.argument,
        withItems(executor, value, (items) => makeArray(executor, items.slice(index))),
      );
    else if (element) bindPart(element, getProperty(executor, value, String(index)));
  });
}
