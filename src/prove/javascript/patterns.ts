// Assignment and destructuring.
import type { AnyNode, ArrayPattern, MemberExpression, ObjectPattern, Pattern } from "acorn";
import type { Value } from "../values/value.js";
import { isNullish, isUndefined } from "./conversions.js";
import type { Execution } from "./execution.js";
import { evaluate } from "./expressions.js";
import { makeArray, makeRecord, raiseTypeError } from "./heap.js";
import { copyProperties, getProperty, requirePlainArray, setProperty, withItems } from "./properties.js";
import type { Scope } from "./scope.js";

/** The key of a member expression, a property or a class member. */
export function keyOf(execution: Execution, scope: Scope, key: AnyNode, isComputed: boolean): Value {
  if (key.type === "PrivateIdentifier") execution.refuse(`uses the private field #${key.name}`);
  return key.type === "Identifier" && !isComputed ? key.name : evaluate(execution, scope, key);
}

/** Something that can be assigned to. Its object and key have been evaluated. */
export interface Reference {
  get(): Value;
  set(value: Value): void;
}

function memberReference(execution: Execution, scope: Scope, node: MemberExpression): Reference {
  const object = evaluate(execution, scope, node.object);
  const key = keyOf(execution, scope, node.property, node.computed);
  return {
    get: () => getProperty(execution, object, key),
    set: (value) => setProperty(execution, object, key, value),
  };
}

export function referenceTo(execution: Execution, scope: Scope, node: AnyNode): Reference {
  if (node.type === "MemberExpression") return memberReference(execution, scope, node);
  if (node.type === "Identifier")
    return { get: () => scope.read(node.name), set: (value) => scope.assign(node.name, value) };
  return { get: () => undefined, set: (value) => bind(execution, scope, node as Pattern, value, false) };
}

/** Gives the parts of `value` to the names in a pattern, which a declaration has hoisted if `isDeclaration`. */
export function bind(
  execution: Execution,
  scope: Scope,
  pattern: Pattern,
  value: Value,
  isDeclaration: boolean,
): void {
  const bindPart: BindPart = (part, content) => bind(execution, scope, part, content, isDeclaration);
  switch (pattern.type) {
    case "Identifier":
      return isDeclaration ? scope.initialise(pattern.name, value) : scope.assign(pattern.name, value);
    case "AssignmentPattern": {
      const fallback = () => evaluate(execution, scope, pattern.right);
      return bindPart(
        pattern.left,
        execution.choose(isUndefined(value), fallback, () => execution.narrow(value)),
      );
    }
    case "ObjectPattern":
      return bindObject(execution, scope, pattern, value, bindPart);
    case "ArrayPattern":
      return bindArray(execution, pattern, value, bindPart);
    default: {
      // The language evaluates the target before it reads the value, which shows only if the target has an effect.
      if (pattern.type !== "MemberExpression" || !hasNoEffect(pattern))
        return execution.refuse("destructures into a computed target");
      return memberReference(execution, scope, pattern).set(value);
    }
  }
}

function hasNoEffect(node: AnyNode): boolean {
  if (node.type === "MemberExpression") return hasNoEffect(node.object) && hasNoEffect(node.property);
  if (node.type === "BinaryExpression") return hasNoEffect(node.left) && hasNoEffect(node.right);
  return ["Identifier", "Literal", "ThisExpression"].includes(node.type);
}

type BindPart = (pattern: Pattern, value: Value) => void;

function bindObject(
  execution: Execution,
  scope: Scope,
  pattern: ObjectPattern,
  value: Value,
  bindPart: BindPart,
): void {
  execution.choose(isNullish(value), () => raiseTypeError(execution));
  const taken: Value[] = [];
  for (const property of pattern.properties) {
    if (property.type === "Property") {
      const key = keyOf(execution, scope, property.key, property.computed);
      taken.push(typeof key === "number" ? String(key) : key);
      bindPart(property.value, getProperty(execution, value, key));
      continue;
    }
    if (taken.some((key) => typeof key !== "string"))
      execution.refuse("has a rest pattern after a key that varies");
    const rest = makeRecord(execution);
    copyProperties(execution, rest, value, taken);
    bindPart(property.argument, rest);
  }
}

function bindArray(execution: Execution, pattern: ArrayPattern, value: Value, bindPart: BindPart): void {
  execution.split(value, (array) => requirePlainArray(execution, array));
  pattern.elements.forEach((element, index) => {
    if (element?.type === "RestElement")
      bindPart(
        element.argument,
        withItems(execution, value, (items) => makeArray(execution, items.slice(index))),
      );
    else if (element) bindPart(element, getProperty(execution, value, String(index)));
  });
}
