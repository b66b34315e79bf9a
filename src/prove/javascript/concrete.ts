// Turns a symbolic value into the real one that it is for given values of the variables.
import type { Valuation } from "../smt/evaluate.js";
import { Expr } from "../smt/term.js";
import type { StringTable } from "../values/strings.js";
import { SymbolicNumber, SymbolicString, Union, type JsValue } from "../values/value.js";
import { ABSENT, HeapObject } from "./heap.js";

export function concreteValue(root: JsValue, valuation: Valuation, strings: StringTable): unknown {
  const made = new Map<HeapObject, object>();

  function convert(value: JsValue): unknown {
    if (value instanceof Union)
      return convert((value.cases.find(([guard]) => valuation.isTrue(guard)) ?? value.cases[0]!)[1]);
    if (value instanceof Expr) return valuation.isTrue(value);
    if (value instanceof SymbolicString) return strings.textOf(valuation.rational(value.code));
    if (value instanceof SymbolicNumber)
      return valuation.rational(value.term).toDouble() || (valuation.isTrue(value.isMinusZero) ? -0 : 0);
    return value instanceof HeapObject ? (made.get(value) ?? convertObject(value)) : value;
  }

  function convertObject(object: HeapObject): object {
    const real = object.isArray ? [] : (Object.create(object.prototype) as object);
    made.set(object, real);
    for (const [key, slot] of object.properties) {
      const value = convert(slot.value);
      if (object.isArray && key === "length") Reflect.set(real, key, value);
      else if (value !== ABSENT)
        Object.defineProperty(real, key, { value, enumerable: true, writable: true, configurable: true });
    }
    return real;
  }

  return convert(root);
}
