import type { ArgumentError } from "../typelevel/argument-errors.js";
import type { Initially } from "../typelevel/values.js";
import { refuseExtraArguments, requireFunction } from "../support/arguments.js";
import { loopNode, wiredNode } from "./node.js";
import { swapped } from "./pairs.js";
import { nodeOf, type Term, termOf } from "./term.js";
import type { Wire } from "./wiring.js";

/** Feeds the second half of the body's result back to it on the next tick. Each use has its own state. */
export function loop<A, B, State, Reads extends string = never, Writes extends string = never, Given = never>(
  initial: State,
  body:
    | Term<[A, NoInfer<State>], readonly [B, NoInfer<State>], Reads, Writes>
    | ArgumentError<Given, NoInfer<[A, State]>>,
): Term<A, B, Reads, Writes> {
  refuseExtraArguments("loop()", arguments, 2);
  return termOf(loopNode({ name: "loop", initial }, nodeOf("loop()", body)));
}

/**
 * Gives `initial`, then each value one tick late.
 * @example proc<number>().from("arg").pipe(delay(0)).as("previous");
 */
export function delay<Initial, A = Initial>(initial: Initial | NoInfer<A>): Term<A, Initially<Initial, A>> {
  refuseExtraArguments("delay()", arguments, 1);
  return termOf(loopNode({ name: "delay", initial }, wiredNode(swapped, { glue: true })));
}

/**
 * Keeps a state, updates it with `next` from each value, and gives the new state.
 * @example const total = scan(0, (sum, x) => sum + x);
 */
export function scan<State, A = State>(initial: State, next: (state: State, a: A) => State): Term<A, State> {
  refuseExtraArguments("scan()", arguments, 2);
  requireFunction("scan()", next);
  const body = wiredNode(
    ({ call, pair, split }, x) => {
      const [a, state] = split(x) as [Wire<A>, Wire<State>];
      const result = call(next, state, a);
      return pair(result, result);
    },
    { glue: true },
  );
  return termOf(loopNode({ name: "scan", initial }, body));
}
