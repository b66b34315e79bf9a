import { throwInvalidArgument } from "../support/arguments.js";
import { type Operator, Syntax, syntaxOf } from "./syntax.js";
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
  if (typeof name !== "string") throwInvalidArgument("rule()", "a name", name);
  return new Syntax("rule", [syntaxOf("rule()", f)], { name }) as never;
}

/** `f` is false. */
export const not = <Tick>(f: Formula<Tick>): Rule<Tick> => build("not", [f]);

/** All are true. */
export const and = <Tick>(...all: readonly Formula<Tick>[]): Rule<Tick> => build("and", all);

/** At least one is true. */
export const or = <Tick>(...any: readonly Formula<Tick>[]): Rule<Tick> => build("or", any);

/** If `condition` is true, so is `f`. */
export const implies = <Tick>(condition: Formula<Tick>, f: Formula<Tick>): Rule<Tick> =>
  build("implies", [condition, f]);

/** `f` is true on the next tick. */
export const next = <Tick>(f: Formula<Tick>): Rule<Tick> => build("next", [f], ONE_TICK_AWAY);

/**
 * `f` is true on this tick or a later one, within the window.
 * @example eventually<{ heater: boolean }>((t) => t.heater, { seconds: 30 })
 */
export const eventually = <Tick>(f: Formula<Tick>, window?: TimeWindow): Rule<Tick> =>
  windowed("eventually", [f], window);

/**
 * `f` is true on this tick and every later one, within the window.
 * @example always<{ temperature: number; heater: boolean }>(implies((t) => t.temperature < 5, (t) => t.heater))
 */
export const always = <Tick>(f: Formula<Tick>, window?: TimeWindow): Rule<Tick> =>
  windowed("always", [f], window);

/** `g` is true on this tick or a later one within the window, and `f` on each tick from this one up to that. */
export const until = <Tick>(f: Formula<Tick>, g: Formula<Tick>, window?: TimeWindow): Rule<Tick> =>
  windowed("until", [f, g], window);

/** `f` was true on the tick before. False on the first tick. */
export const previously = <Tick>(f: Formula<Tick>): Rule<Tick> => build("previously", [f], ONE_TICK_AWAY);

/** `f` is true on this tick or an earlier one, within the window. */
export const once = <Tick>(f: Formula<Tick>, window?: TimeWindow): Rule<Tick> =>
  windowed("once", [f], window);

/** `f` is true on this tick and every earlier one, within the window. */
export const historically = <Tick>(f: Formula<Tick>, window?: TimeWindow): Rule<Tick> =>
  windowed("historically", [f], window);

/** `g` is true on this tick or an earlier one within the window, and `f` on each tick after that, this one too. */
export const since = <Tick>(f: Formula<Tick>, g: Formula<Tick>, window?: TimeWindow): Rule<Tick> =>
  windowed("since", [f, g], window);
