// Interprets a function once on symbolic arguments, and then says what the result predicts for real ones.
import { Session } from "node:inspector";
import { types } from "node:util";
import { pickedValue } from "../../dist/prove/inputs/value-set.js";
import { InputVariables } from "../../dist/prove/inputs/variables.js";
import { concreteValue } from "../../dist/prove/javascript/concrete.js";
import { Executor, UnsupportedError } from "../../dist/prove/javascript/executor.js";
import { call } from "../../dist/prove/javascript/functions.js";
import { Reflection } from "../../dist/prove/javascript/reflection.js";
import { UnassignedVariable, Valuation } from "../../dist/prove/smt/evaluate.js";
import { subterms } from "../../dist/prove/smt/term.js";
import { roundingAxioms } from "../../dist/prove/system/rounding.js";
import { casesOf, SymbolicNumber } from "../../dist/prove/values/value.js";

export const constants = (...values) => ({
  kind: "union",
  members: values.map((value) => ({ kind: "constant", value })),
});

export const range = (kind, min = -Infinity, max = Infinity) => ({ kind, min, max });

/** Every double. */
export const anyDouble = () => ({
  kind: "union",
  members: [range("number"), ...constants(NaN, Infinity, -Infinity).members],
});

/** Adds the picks that give `value`. It is the first constant that equals it, or else the first member. */
function pick(values, value, picks) {
  if (values.kind === "constant") return;
  if (values.kind !== "union") return void picks.set(values, value);
  const index = Math.max(
    0,
    values.members.findIndex((member) => member.kind === "constant" && Object.is(member.value, value)),
  );
  picks.set(values, index);
  pick(values.members[index], value, picks);
}

export const picksFor = (sets, args) => {
  const picks = new Map();
  sets.forEach((values, index) => pick(values, args[index], picks));
  return picks;
};

/** Gives `{ refused }` if the interpreter gives up at once, and otherwise `{ predict }` and the symbolic result. */
export function interpret(f, sets, arithmetic = "doubles") {
  const reflection = new Reflection(new Session(), types.isProxy);
  const executor = new Executor(reflection, arithmetic, 300_000);
  const inputs = new InputVariables(
    executor,
    sets.map((values, index) => ({ ref: { name: `input${index}` }, values, isFromSchema: true })),
  );
  let outcome;
  try {
    outcome = executor.run(() => call(executor, f, undefined, [...inputs.given.values()]));
  } catch (error) {
    if (error instanceof UnsupportedError) return { refused: error.limitation };
    throw error;
  } finally {
    reflection.close();
  }
  const { result, faults } = outcome;
  const numbers = casesOf(result).filter(([, value]) => value instanceof SymbolicNumber);
  const terms = new Set(subterms(casesOf(result).flatMap(([guard, value]) => [guard, value?.term ?? guard])));
  const facts = [...executor.facts, ...roundingAxioms(terms, executor.arithmetic)];

  /** `{ value }`, `{ throws }`, or `undefined` where the interpreter makes no claim. */
  function predict(args) {
    const picks = picksFor(sets, args);
    if (!sets.every((values, index) => Object.is(pickedValue(values, picks), args[index])))
      throw new Error(`${String(args)} are not among the values`);
    const valuation = new Valuation(inputs.assignmentFor(picks));
    try {
      const fault = faults.find(({ guard }) => valuation.isTrue(guard));
      if (fault) return fault.limitation ? undefined : { throws: true };
      const value = concreteValue(result, valuation, executor.strings);
      const bounds = numbers.find(([guard]) => valuation.isTrue(guard))?.[1];
      if (bounds && !(bounds.low <= value && value <= bounds.high))
        throw new Error(`${String(value)} is outside its bounds, ${bounds.low} to ${bounds.high}`);
      if (!facts.every((fact) => valuation.isTrue(fact)))
        throw new Error(`a fact is false for ${String(args)}`);
      return { value };
    } catch (error) {
      if (error instanceof UnassignedVariable) return undefined;
      throw error;
    }
  }
  return { predict, result, inputs };
}

/** What the real engine does, in the same form. */
export function outcomeOf(f, args) {
  try {
    return { value: f(...args) };
  } catch {
    return { throws: true };
  }
}

/** Doubles at which arithmetic is most likely to surprise. */
export const CORNERS = [
  0,
  1,
  0.5,
  1.5,
  2.5,
  2,
  3,
  7,
  0.1,
  0.3,
  0.49999999999999994,
  2 ** 31,
  2 ** 52 + 1,
  2 ** 53,
  1e308,
]
  .concat(Number.MAX_VALUE, Number.MIN_VALUE, 1e-200, Infinity)
  .flatMap((size) => [size, -size])
  .concat(NaN);
