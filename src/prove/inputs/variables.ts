// The inputs of a tick as symbolic values, with a solver variable or two for each choice.
import { accept } from "../../runtime/interpreters/inputs.js";
import { isObject } from "../../support/values.js";
import { UNTIL_DEADLINE } from "../../verify/model/driver.js";
import { truthy } from "../javascript/conversions.js";
import type { Executor } from "../javascript/executor.js";
import { call } from "../javascript/functions.js";
import { type HeapObject, makeArray, makeRecord } from "../javascript/heap.js";
import { getProperty, hasProperty } from "../javascript/properties.js";
import { and, not } from "../smt/boolean.js";
import { atMost, below } from "../smt/numeric.js";
import type { Rational } from "../smt/rational.js";
import { type ExprValue, FALSE, type Expr, TRUE, variable } from "../smt/term.js";
import { type Case, SymbolicNumber, SymbolicString, type JsValue } from "../values/value.js";
import { isFromKnownLibrary } from "./schema.js";
import {
  type InputChoice,
  clampToRange,
  type ProofInput,
  type InputValues,
  type Picks,
  plainestPick,
  type InputRange,
} from "./value-set.js";

/** Ties a choice to its variables. */
interface ChoiceEncoding {
  readonly variables: readonly Expr[];
  readonly encode: (pick: number | string) => ExprValue[];
  readonly decode: (values: readonly ExprValue[]) => number | string;
}

const constantsIn = (values: InputValues): boolean =>
  values.kind === "constant" || (values.kind === "union" && values.members.every(constantsIn));

/** Whether a schema has to be interpreted for this input: it is not one of a library, and sees more than constants. */
export const needsInterpreting = ({ ref, values }: ProofInput) =>
  ref.schema !== undefined && !isFromKnownLibrary(ref.schema) && !constantsIn(values);

export class InputVariables {
  /** The bounds of the variables. */
  readonly facts: Expr[] = [];
  /** Each input's value as it is given, and as the program reads it unless its schema has to be interpreted. */
  readonly given = new Map<ProofInput, JsValue>();
  private readonly accepted = new Map<ProofInput, JsValue>();
  private readonly encodings = new Map<InputChoice, ChoiceEncoding>();

  constructor(
    private readonly executor: Executor,
    readonly inputs: readonly ProofInput[],
  ) {
    for (const input of inputs) {
      const { ref, values, isFromSchema } = input;
      const isChecked = !isFromSchema && !needsInterpreting(input);
      const check = (value: unknown) => {
        // As a finite number it would be merged with the other steps, and slow the solver down with its size.
        if (ref.kind === "clock" && value === UNTIL_DEADLINE) return Infinity;
        return isChecked ? accept([ref], ref, { [ref.name]: value }, value) : value;
      };
      const [given, accepted] = this.valuesOf(values, check);
      this.given.set(input, given);
      this.accepted.set(input, accepted);
    }
  }

  variablesOf(choices: Iterable<InputChoice> = this.encodings.keys()): Expr[] {
    return [...choices].flatMap((choice) => this.encodings.get(choice)!.variables);
  }

  assignmentFor(picks: Picks): [Expr, ExprValue][] {
    return [...this.encodings].flatMap(([choice, { variables, encode }]) =>
      encode(picks.get(choice) ?? plainestPick(choice)).map((value, index): [Expr, ExprValue] => [
        variables[index]!,
        value,
      ]),
    );
  }

  /** The picks nearest to a solver's values. Variables that it has left out do not matter. */
  picksFor(values: ReadonlyMap<Expr, ExprValue>): Picks {
    const picks = new Map<InputChoice, number | string>();
    for (const [choice, { variables, encode, decode }] of this.encodings) {
      const defaults = encode(plainestPick(choice));
      picks.set(choice, decode(variables.map((each, index) => values.get(each) ?? defaults[index]!)));
    }
    return picks;
  }

  /** What the program reads. `onRejected` runs on the paths where the schema rejects the value. */
  read(input: ProofInput, onRejected: () => JsValue): JsValue {
    if (!needsInterpreting(input)) return this.accepted.get(input);
    const { executor } = this;
    const { schema, optional } = input.ref;
    return executor.split(this.given.get(input), (value) => {
      if (optional && value === undefined) return undefined;
      const standard = getProperty(executor, schema, "~standard");
      const result = call(executor, getProperty(executor, standard, "validate"), standard, [value]);
      const isPromise = truthy(executor, hasProperty(executor, result, "then", false));
      executor.choose(isPromise, () => executor.refuse("is an asynchronous schema"));
      const isRejected = truthy(executor, getProperty(executor, result, "issues"));
      return executor.choose(isRejected, onRejected, () => getProperty(executor, result, "value"));
    });
  }

  /** The value as given and as accepted. `check` is the real check of a listed value. */
  private valuesOf(values: InputValues, check: (value: unknown) => unknown): [JsValue, JsValue] {
    if (values.kind === "constant") return [values.value, check(values.value)];
    if (values.kind !== "union") {
      const value = this.valueOf(values);
      return [value, value];
    }
    const guards = this.guardsFor(values, values.members.length);
    const members = values.members.map((member) => this.valuesOf(member, check));
    const side = (index: 0 | 1) =>
      this.executor.arithmetic.union(members.map((pair, at): Case => [guards[at]!, pair[index]]));
    const [given, accepted] = [side(0), side(1)];
    return [
      given,
      members.every(([a, b]) => a === b || (!isObject(a) && Object.is(a, b))) ? given : accepted,
    ];
  }

  private valueOf(values: Exclude<InputValues, { kind: "constant" | "union" }>): JsValue {
    const { executor } = this;
    const part = (each: InputValues) => this.valuesOf(each, (value) => value)[0];
    const external = (object: HeapObject, flags = {}) => Object.assign(object, { isExternal: true }, flags);
    if (values.kind === "array") return external(makeArray(executor, values.items.map(part)));
    if (values.kind === "record") {
      const { fields, isOpen = false, isUnordered = false } = values;
      return external(
        makeRecord(
          executor,
          fields.map(([name, field]) => [name, part(field)]),
        ),
        { isOpen, isUnordered },
      );
    }
    if (values.kind !== "string") return this.numberIn(values);
    const code = variable("Int");
    this.encodings.set(values, {
      variables: [code],
      encode: (text) => [executor.strings.codeOf(text as string)],
      decode: ([value]) => executor.strings.textOf(value as Rational),
    });
    return new SymbolicString(code);
  }

  private numberIn(range: InputRange): SymbolicNumber {
    const { arithmetic } = this.executor;
    const { kind, min, max, excludesMin, excludesMax, hasMinusZero = kind === "number" } = range;
    const term = variable(kind === "number" ? "Real" : "Int");
    if (min > -Infinity) this.facts.push((excludesMin ? below : atMost)(arithmetic.lift(min).term, term));
    if (max < Infinity) this.facts.push((excludesMax ? below : atMost)(term, arithmetic.lift(max).term));
    const sign = variable("Bool");
    const isMinusZero = hasMinusZero && min <= 0 && max >= 0 && arithmetic.kind === "doubles" ? sign : FALSE;
    this.encodings.set(range, {
      variables: [term, sign],
      encode: (pick) => [arithmetic.rationalOf(pick as number), Object.is(pick, -0)],
      decode: ([value, isMinus]) => clampToRange(range, (value as Rational).toDouble() || (isMinus ? -0 : 0)),
    });
    return new SymbolicNumber(term, isMinusZero, min, max);
  }

  /** The index of a member in binary. Patterns beyond the last index stand for the last member. */
  private guardsFor(choice: InputChoice, count: number): Expr[] {
    const bits = Array.from({ length: Math.ceil(Math.log2(count)) }, () => variable("Bool"));
    const encode = (index: number | string) => bits.map((_, bit) => ((index as number) >> bit) % 2 === 1);
    this.encodings.set(choice, {
      variables: bits,
      encode,
      decode: (values) =>
        Math.min(
          count - 1,
          values.reduce((sum: number, isSet, bit) => sum + (isSet ? 2 ** bit : 0), 0),
        ),
    });
    const guards = Array.from({ length: count - 1 }, (_, index) =>
      and(TRUE, ...encode(index).map((isSet, bit) => (isSet ? bits[bit]! : not(bits[bit]!)))),
    );
    return [...guards, and(TRUE, ...guards.map(not))];
  }
}
