// A piece of state as solver variables, laid out by its shape.
import type { Executor } from "../javascript/executor.js";
import { HeapObject } from "../javascript/heap.js";
import { and, anyOf, not } from "../smt/boolean.js";
import { atMost, ZERO } from "../smt/numeric.js";
import type { StateVariable, StateVariables } from "../smt/state.js";
import { FALSE, type Expr, TRUE } from "../smt/term.js";
import {
  type Case,
  isBoolean,
  isFiniteNumber,
  isString,
  selectTerm,
  SymbolicNumber,
  SymbolicString,
  termOfBoolean,
  type JsValue,
} from "../values/value.js";
import {
  type NumberShape,
  type ObjectShape,
  possibleCases,
  type Shape,
  type Variant,
  variantsOf,
} from "./shape.js";

/** Takes the term that a variable must have for the state to hold some value. */
export type Assign = (variable: StateVariable, term: Expr) => void;

/** One kind of value that a shape allows. `store` is given the cases of that kind, and says when one applies. */
interface Kind {
  readonly value: JsValue;
  readonly store: (cases: readonly Case[], variants: readonly Case<Variant>[], assign: Assign) => Expr;
}

const guardOf = (cases: readonly Case<unknown>[]) => anyOf(cases.map(([guard]) => guard));

export class SymbolicCell {
  readonly value: JsValue;
  private readonly kinds: Kind[];
  /** One for each kind but the last. The first that is true gives the kind. */
  private readonly selectors: StateVariable[];

  constructor(
    private readonly executor: Executor,
    private readonly state: StateVariables,
    shape: Shape,
    appliesWhen = TRUE,
  ) {
    const makers: ((guard: Expr) => Kind)[] = [
      ...shape.constants.map((value) => () => this.constantKind(value)),
      ...(shape.hasBooleans ? [(guard: Expr) => this.booleanKind(guard)] : []),
      ...(shape.hasStrings ? [(guard: Expr) => this.stringKind(guard)] : []),
      ...(shape.numbers ? [(guard: Expr) => this.numberKind(shape.numbers!, guard)] : []),
      ...[...shape.objects].map(
        ([signature, object]) =>
          (guard: Expr) =>
            this.objectKind(signature, object, guard),
      ),
    ];
    this.selectors = makers.slice(1).map(() => state.add("Bool", false));
    let rest = TRUE;
    const guards = makers.map((_, index) => {
      const isSelected = this.selectors[index]?.current ?? TRUE;
      const guard = and(rest, isSelected);
      rest = and(rest, not(isSelected));
      return guard;
    });
    if (guards.length > 1) state.conditions.push(...guards.map((guard) => and(appliesWhen, guard)));
    this.kinds = makers.map((make, index) => make(and(appliesWhen, guards[index]!)));
    this.value = executor.arithmetic.union(this.kinds.map(({ value }, index) => [guards[index]!, value]));
  }

  /** The variables of a kind that does not apply get a fixed value, so that equal states have equal variables. */
  store(values: readonly Case[], assign: Assign): void {
    const cases = values.flatMap(([guard, value]) => possibleCases(this.executor, guard, value));
    const variants = cases.flatMap(([guard, value]) =>
      value instanceof HeapObject ? variantsOf(this.executor, guard, value) : [],
    );
    this.kinds.forEach((kind, index) => {
      const applies = kind.store(cases, variants, assign);
      if (this.selectors[index]) assign(this.selectors[index], applies);
    });
  }

  private constantKind(value: unknown): Kind {
    return { value, store: (cases) => guardOf(cases.filter(([, content]) => Object.is(content, value))) };
  }

  /** A kind of primitive, with a term of each value for each variable. */
  private primitiveKind<Content>(
    value: JsValue,
    isOne: (content: JsValue) => content is Content,
    parts: readonly (readonly [StateVariable, fallback: Expr, termOf: (content: Content) => Expr])[],
  ): Kind {
    const store: Kind["store"] = (cases, _, assign) => {
      const mine = cases.filter((each): each is Case<Content> => isOne(each[1]));
      for (const [variable, fallback, termOf] of parts)
        assign(
          variable,
          selectTerm([
            ...mine.map(([guard, content]) => [guard, termOf(content)] as const),
            [TRUE, fallback],
          ]),
        );
      return guardOf(mine);
    };
    return { value, store };
  }

  private booleanKind(guard: Expr): Kind {
    const flag = this.state.addFlag(guard);
    return this.primitiveKind(flag.current, isBoolean, [[flag, FALSE, termOfBoolean]]);
  }

  private stringKind(guard: Expr): Kind {
    const code = this.state.add("Int", ZERO.value!, guard);
    return this.primitiveKind(new SymbolicString(code.current), isString, [
      [code, ZERO, (text) => this.executor.strings.termOf(text)],
    ]);
  }

  private numberKind({ isInteger, low, high, hasMinusZero, isUnrounded }: NumberShape, guard: Expr): Kind {
    const { lift } = this.executor.arithmetic;
    const fallback = lift(Math.max(low, Math.min(0, high))).term;
    const number = this.state.add(isInteger ? "Int" : "Real", fallback.value!, guard);
    const sign = this.state.add("Bool", false);
    // The bounds that only keep a double finite are left to `finiteness`, since most proofs are faster without them.
    if (low > -Number.MAX_VALUE) this.state.facts.push(atMost(lift(low).term, number.current));
    if (high < Number.MAX_VALUE) this.state.facts.push(atMost(number.current, lift(high).term));
    const value = new SymbolicNumber(
      number.current,
      hasMinusZero ? sign.current : FALSE,
      low,
      high,
      isUnrounded,
    );
    return this.primitiveKind(value, isFiniteNumber, [
      [number, fallback, (each) => lift(each).term],
      [sign, FALSE, (each) => lift(each).isMinusZero],
    ]);
  }

  private objectKind(
    signature: string,
    { prototype, tag, fields, isUnordered, isOpen }: ObjectShape,
    guard: Expr,
  ): Kind {
    const cells = [...fields].map(
      ([key, shape]) => [key, new SymbolicCell(this.executor, this.state, shape, guard)] as const,
    );
    const value = Object.assign(new HeapObject(this.executor, prototype), {
      isExternal: true,
      isUnordered,
      isOpen,
      tag,
    });
    for (const [key, cell] of cells) value.define(key, cell.value);
    const store: Kind["store"] = (_, variants, assign) => {
      const mine = variants.filter(([, variant]) => variant.signature === signature);
      for (const [key, cell] of cells)
        cell.store(
          mine.map(([applies, variant]) => [applies, variant.fields.get(key)]),
          assign,
        );
      return guardOf(mine);
    };
    return { value, store };
  }
}
