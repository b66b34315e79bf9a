import { refuseExtraArguments } from "../../../support/arguments.js";
import {
  accessNode,
  arrNode,
  chain,
  compNode,
  firstNode,
  glueNode,
  loopNode,
  type Node,
} from "../../../dsl/node.js";
import {
  assemble,
  type ClockOf,
  declaredIn,
  type InputsOf,
  isInput,
  type AProgram,
  type Program,
  programOf,
  type ResourceSet,
  type ValuesOf,
} from "../../../dsl/program.js";
import { type Recursion, trampoline } from "../../../support/trampoline.js";
import type { Ref } from "../../../dsl/resources.js";
import { type Term, termOf } from "../../../dsl/term.js";
import { asPair } from "../../../dsl/wiring.js";
import { TickError } from "../../../support/errors.js";
import { describe, isObject } from "../../../support/values.js";
import { evaluateChild } from "../../interpreters/evaluate.js";
import { has } from "../../interpreters/inputs.js";
import { allocate, layoutOf } from "../../lowering/layout.js";
import { flattenChild } from "../../lowering/child-plan.js";
import { recordReducer, recordState } from "../record-reducer.js";
import { show as showTerm } from "../../../dsl/show.js";
import { normalSF, type NormalSF, type SF, type YampaSyntax, syntaxOf } from "./core.js";

/** The state of a translated program: each internal, under its snapshot key. */
type StateRecord = Readonly<Record<string, unknown>>;

/** For each translation, the same term without its check of the inputs. */
const uncheckedTwins = /* @__PURE__ */ new WeakMap<object, unknown>();

/**
 * The paper's `translate`: `Loop v (Arr f)`, from the record of inputs to the record of outputs.
 * @example const { v, f } = toYampa(thermostat); const [outputs, next] = f([inputs, v]);
 */
export function toYampa<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
): NormalSF<Inputs, Outputs, StateRecord> {
  refuseExtraArguments("toYampa()", arguments, 1);
  const layout = layoutOf(programOf("toYampa()", program));
  const { initial, step } = recordReducer(layout);
  const traits = layout.cells.some(({ ref }) => ref.codec) ? recordState(layout) : undefined;
  const translation = (isChecked: boolean) =>
    normalSF<Inputs, Outputs, StateRecord>(
      initial,
      (pair) => step(...asPair(pair), isChecked) as [Outputs, StateRecord],
      traits,
    );
  const sf = translation(false);
  uncheckedTwins.set(sf, translation(true));
  return sf;
}

function* embed(term: YampaSyntax): Recursion<Node> {
  switch (term.kind) {
    case "arr":
      return arrNode(term.f);
    case "comp":
      return compNode(yield embed(term.left), yield embed(term.right));
    case "first":
      return firstNode(yield embed(term.body));
    case "loop":
      return loopNode({ name: "loop", initial: term.v, ...term.traits }, yield embed(term.body));
  }
}

const nodeFor = (where: string, sf: unknown) => trampoline(embed(syntaxOf(where, sf)));

function fieldOf(record: unknown, name: string): unknown {
  if (isObject(record) && has(record, name)) return record[name];
  throw new TickError(
    "invalid-value",
    `output '${name}' is missing: the Yampa term gave ${describe(record)} without it`,
  );
}

/** Reads every input into a record, runs `body` on it, and writes every output from the result. */
function betweenRecords(refs: readonly Ref[], body: Node): Node {
  const inputs = refs.filter(isInput);
  const gather = inputs.flatMap((ref) => [
    accessNode("get", ref),
    glueNode(({ bind, split }, x) => {
      const [record, value] = split(x);
      return bind(record, ref.name, value);
    }),
  ]);
  const scatter = refs
    .filter((ref) => ref.kind === "output")
    .flatMap((ref) => {
      const field = (record: unknown) => fieldOf(record, ref.name);
      return [
        glueNode(({ call, pair }, record) => pair(record, call(field, record))),
        accessNode("set", ref),
      ];
    });
  return chain([glueNode(({ scope }) => scope(inputs.length)), ...gather, body, ...scatter]);
}

/** A YampaCore term as a term that any program can use. Each use has its own state. */
export function fromYampa<A, B>(sf: SF<A, B>): Term<A, B>;
/** A YampaCore term from a record of inputs to a record of outputs, as a program over these resources. */
export function fromYampa<Resources extends ResourceSet<Resources>>(
  resources: Resources,
  sf: NoInfer<
    | SF<ValuesOf<Resources, "input" | "clock">, ValuesOf<Resources, "output">>
    | NormalSF<InputsOf<Resources>, ValuesOf<Resources, "output">, StateRecord>
  >,
): Program<InputsOf<Resources>, ValuesOf<Resources, "output">, ClockOf<Resources>>;
export function fromYampa(subject: unknown, sf?: object): unknown {
  refuseExtraArguments("fromYampa()", arguments, 2);
  if (sf === undefined) return termOf(nodeFor("fromYampa()", subject));
  // The term keeps its state in its loops, so the internals of the set are not needed.
  const declared = new Map(
    [...declaredIn("fromYampa()", subject)].filter(([ref]) => ref.kind !== "internal"),
  );
  // The new program checks the inputs itself, and a schema that transforms must not run twice.
  return assemble(
    declared,
    betweenRecords([...declared.keys()], nodeFor("fromYampa()", uncheckedTwins.get(sf) ?? sf)),
  );
}

/** The normal form `Loop v (Arr f)`, where `v` lists the values of the term's loops from left to right. */
export function normalize<A, B>(sf: SF<A, B>): NormalSF<A, B, readonly unknown[]> {
  refuseExtraArguments("normalize()", arguments, 1);
  const plan = flattenChild(allocate(nodeFor("normalize()", sf)), new Map());
  const evaluate = evaluateChild(plan);
  return normalSF(plan.initial, (pair) => {
    const [a, state] = asPair(pair);
    return evaluate(a, state as unknown[], undefined, 0) as [B, unknown[]];
  });
}

/** A YampaCore term on one line, such as `loop (arr)`. */
export function show(sf: SF<never, unknown>): string {
  refuseExtraArguments("show()", arguments, 1);
  return showTerm(termOf(nodeFor("show()", sf)));
}
