import { refuseExtraArguments, requireFunction, throwInvalidArgument } from "../support/arguments.js";
import { type Operator, type Predicate, Syntax, syntaxOf } from "./syntax.js";
import { UNBOUNDED, ONE_TICK_AWAY, type Span, spanOf, type TimeWindow } from "./window.js";

/** What the operators give. `String(rule)` is its text. */
export interface Rule<in Tick> {
  // A rule cannot be called. This signature makes the compiler infer an argument that returns a rule last, so
  // that its predicates get the type of a tick even from a later argument, as in `check`.
  (this: never, tick: Tick): boolean;
  readonly "~judges": (tick: Tick) => void;
  toString(): string;
}

/** A predicate on a tick, or a rule that is built from some. It is judged at the first tick. */
export type Formula<Tick> = ((tick: Tick) => boolean | undefined) | Rule<Tick>;

const build = (operator: Operator, operands: readonly unknown[], span: Span = UNBOUNDED): never =>
  new Syntax(
    operator,
    operands.map((operand) => syntaxOf(`${operator}()`, operand)),
    { span },
  ) as never;

const windowed = (operator: Operator, operands: readonly unknown[], window: TimeWindow | undefined): never =>
  build(operator, operands, spanOf(`${operator}()`, window));

/**
 * Names a formula, or a part of one, for reports.
 * @example rule<{ temperature: number }>("no frost", always((t) => t.temperature > 0))
 */
export function rule<Tick>(name: string, f: Formula<Tick>): Rule<Tick> {
  refuseExtraArguments("rule()", arguments, 2);
  if (typeof name !== "string") throwInvalidArgument("rule()", "a name", name);
  return new Syntax("rule", [syntaxOf("rule()", f)], { name }) as never;
}

/**
 * A predicate on the names that this tick bound, by path as `explain` gives them, and on the tick. Annotate
 * `names`. The names of a mode or branch that did not run are `undefined`. For `verify`, `falsify` and `prove`.
 * @example always(inside((names: { fuel: number }) => names.fuel >= 0))
 */
export function inside<Tick, Names = Readonly<Record<string, unknown>>>(
  predicate: (names: Names, tick: Tick) => boolean | undefined,
): Rule<Tick> {
  refuseExtraArguments("inside()", arguments, 1);
  requireFunction("inside()", predicate);
  return new Syntax("inside", [], { predicate: predicate as Predicate }) as never;
}

/** `f` is false. */
export function not<Tick>(f: Formula<Tick>): Rule<Tick> {
  refuseExtraArguments("not()", arguments, 1);
  return build("not", [f]);
}

/** All are true. */
export const and = <Tick>(...all: readonly Formula<Tick>[]): Rule<Tick> => build("and", all);

/** At least one is true. */
export const or = <Tick>(...any: readonly Formula<Tick>[]): Rule<Tick> => build("or", any);

/** If `condition` is true, so is `f`. */
export function implies<Tick>(condition: Formula<Tick>, f: Formula<Tick>): Rule<Tick> {
  refuseExtraArguments("implies()", arguments, 2);
  return build("implies", [condition, f]);
}

/** `f` is true on the next tick. */
export function next<Tick>(f: Formula<Tick>): Rule<Tick> {
  refuseExtraArguments("next()", arguments, 1);
  return build("next", [f], ONE_TICK_AWAY);
}

/**
 * `f` is true on this tick or a later one, within the window.
 * @example eventually<{ heater: boolean }>((t) => t.heater, { seconds: 30 })
 */
export function eventually<Tick>(f: Formula<Tick>, window?: TimeWindow): Rule<Tick> {
  refuseExtraArguments("eventually()", arguments, 2);
  return windowed("eventually", [f], window);
}

/**
 * `f` is true on this tick and every later one, within the window.
 * @example always<{ temperature: number; heater: boolean }>(implies((t) => t.temperature < 5, (t) => t.heater))
 */
export function always<Tick>(f: Formula<Tick>, window?: TimeWindow): Rule<Tick> {
  refuseExtraArguments("always()", arguments, 2);
  return windowed("always", [f], window);
}

/** `g` is true on this tick or a later one within the window, and `f` on each tick from this one up to that. */
export function until<Tick>(f: Formula<Tick>, g: Formula<Tick>, window?: TimeWindow): Rule<Tick> {
  refuseExtraArguments("until()", arguments, 3);
  return windowed("until", [f, g], window);
}

/** `f` was true on the tick before. False on the first tick. */
export function previously<Tick>(f: Formula<Tick>): Rule<Tick> {
  refuseExtraArguments("previously()", arguments, 1);
  return build("previously", [f], ONE_TICK_AWAY);
}

/** `f` is true on this tick or an earlier one, within the window. */
export function once<Tick>(f: Formula<Tick>, window?: TimeWindow): Rule<Tick> {
  refuseExtraArguments("once()", arguments, 2);
  return windowed("once", [f], window);
}

/** `f` is true on this tick and every earlier one, within the window. */
export function historically<Tick>(f: Formula<Tick>, window?: TimeWindow): Rule<Tick> {
  refuseExtraArguments("historically()", arguments, 2);
  return windowed("historically", [f], window);
}

/** `g` is true on this tick or an earlier one within the window, and `f` on each tick after that, this one too. */
export function since<Tick>(f: Formula<Tick>, g: Formula<Tick>, window?: TimeWindow): Rule<Tick> {
  refuseExtraArguments("since()", arguments, 3);
  return windowed("since", [f, g], window);
}
