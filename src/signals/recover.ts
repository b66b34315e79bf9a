import { refuseExtraArguments } from "../support/arguments.js";
import type { Balance, Guard, Postponed, Undecided } from "../typelevel/guards.js";
import type { ArgumentError } from "../typelevel/argument-errors.js";
import type { Hint } from "../typelevel/values.js";
import { describe, isObject } from "../support/values.js";
import { glueNode } from "../dsl/node.js";
import type { Instance, Structure } from "../dsl/structure.js";
import { nodeOf, type Term, termOf } from "../dsl/term.js";
import type { Callback } from "../dsl/wiring.js";
import { nest } from "../runtime/nest.js";
import { dueOf, reviewEvenUse, canonicalInstances } from "./children.js";
import { printRecover } from "./printers.js";

type RecoverState = readonly [hasFailed: boolean, term: Instance, fallback: Instance];

const labels = ["term", "fallback"];

// A child that throws has written nothing, so undoing its tick only takes keeping its old instance.
const recovering: Structure<RecoverState> = {
  name: "recover",
  labels,
  review: /* @__PURE__ */ reviewEvenUse(labels),
  initial: [false, undefined, undefined],
  step(x, state, children, shared, dt) {
    try {
      const ran = children[0]!(x, state[1], shared, dt);
      return [ran[0], [false, ran[1], state[2]]];
    } catch (error) {
      const ran = children[1]!([x, error], state[2], shared, dt);
      return [ran[0], [true, state[1], ran[1]]];
    }
  },
  print: printRecover,
  due: (state, children) => (state[0] ? dueOf(children[1], state[2]) : dueOf(children[0], state[1])),
  canonicalise: (state, children) => canonicalInstances(state, children) as unknown as RecoverState,
  codec: ([term, fallback]) => ({
    save: (state) => ({ failed: state[0], term: term!.save(state[1]), fallback: fallback!.save(state[2]) }),
    load: (saved, throwMismatch) =>
      isObject(saved) && typeof saved.failed === "boolean"
        ? [saved.failed, term!.load(saved.term, throwMismatch), fallback!.load(saved.fallback, throwMismatch)]
        : throwMismatch(`it has ${describe(saved)} for the state of recover`),
  }),
};

type Rescue<A, C> = (input: A, error: unknown) => C | Hint;

/**
 * If `term` throws, all that it did on this tick is undone, and `fallback` runs on `[input, error]`. Both
 * must use the same inputs and outputs. If they use none, `fallback` may be a function `(input, error) => result`.
 * @example const parsed = recover(arr((text: string): unknown => JSON.parse(text)), () => null);
 */
export function recover<
  A,
  B,
  C,
  Reads extends string = never,
  Writes extends string = never,
  ElseReads extends string = never,
  ElseWrites extends string = never,
  Deferred extends Undecided = Balance<Reads, Writes, ElseReads, ElseWrites, "term", "fallback">,
  Given = never,
  GivenRight = never,
>(
  term: Term<A, B, Reads, Writes> | ArgumentError<Given, NoInfer<A>>,
  fallback:
    | Guard<
        Term<[NoInfer<A>, unknown], C, ElseReads, ElseWrites>,
        Balance<Reads, Writes, ElseReads, ElseWrites, "term", "fallback">
      >
    | (Rescue<NoInfer<A>, C> & ([Reads | Writes] extends [never] ? unknown : { readonly "~mistake": never }))
    | ([GivenRight] extends [Function] ? never : ArgumentError<GivenRight>),
): Term<A, B | C, Reads | NoInfer<ElseReads> | Postponed<Deferred>, Writes | NoInfer<ElseWrites>> {
  refuseExtraArguments("recover()", arguments, 2);
  const nodes = [
    nodeOf("recover()", term),
    typeof fallback === "function"
      ? glueNode(({ call, split }, x) => call(fallback as Callback, ...split(x)))
      : nodeOf("recover(), for its fallback,", fallback),
  ];
  return termOf(nest(recovering, nodes));
}
