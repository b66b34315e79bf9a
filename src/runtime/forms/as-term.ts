import { refuseExtraArguments } from "../../support/arguments.js";
import { needingClock } from "../../dsl/clocked.js";
import { accessNode, chain, glueNode, localNode, nodesIn } from "../../dsl/node.js";
import { type AProgram, programOf } from "../../dsl/program.js";
import { type Term, termOf } from "../../dsl/term.js";
import type { Flat } from "../../typelevel/values.js";
import { accept, asRecord } from "../interpreters/inputs.js";
import { type Values } from "../../support/values.js";
import { layoutOf } from "../lowering/layout.js";

type Without<Inputs, Clock> = Flat<Omit<Inputs, string extends Clock ? never : Clock & string>>;

/** The argument may be left out if none of its fields is required. */
type Argument<Fields> = {} extends Fields ? Fields | void : Fields;

/**
 * A program as a term, from the record of its inputs, without the clock, to that of its outputs. Each use has internals of its own.
 * @example proc().from(() => ({ temperature: 18, target: 20 })).pipe(asTerm(thermostat)).as("heating");
 */
export function asTerm<Inputs, Outputs, Clock extends string>(
  program: AProgram<Inputs, Outputs, Clock>,
): Term<Argument<Without<Inputs, Clock>>, Outputs> {
  refuseExtraArguments("asTerm()", arguments, 1);
  const value = programOf("asTerm()", program);
  const { body, outputs, internals } = value;
  const inputs = value.inputs.filter((ref) => ref.kind === "input");
  const accessed = new Set([...nodesIn(body)].flatMap((node) => ("ref" in node ? [node.ref] : [])));
  const state = layoutOf(value).cells.filter(({ ref }) => internals.has(ref) || accessed.has(ref));
  const clock = value.inputs.find((ref) => ref.kind === "clock");

  const receive = inputs.flatMap((ref) => {
    const field = (record: Values) => accept(inputs, ref, record, record[ref.name]);
    return [
      glueNode(({ call, pair }, record) => pair(record, call(field, record as never))),
      accessNode("set", ref),
    ];
  });
  const send = outputs.flatMap((ref) => [
    accessNode("get", ref),
    glueNode(({ bind, split }, x) => {
      const [record, result] = split(x);
      return bind(record, ref.name, result);
    }),
  ]);
  const wrapped = chain([
    glueNode(({ call }, x) => call(asRecord, x)),
    ...receive,
    glueNode(({ call }) => call(() => undefined)),
    body,
    glueNode(({ scope }) => scope(outputs.length)),
    ...send,
  ]);
  const refs = [
    ...[...inputs, ...outputs].map((ref) => [ref, ref.name] as const),
    ...state.map(({ ref, key }) => [ref, key] as const),
  ];
  const local = localNode(new Map(refs), wrapped, true);
  // The body will read the outer program's clock, so that program must have one.
  return termOf(clock ? needingClock("asTerm", 0, local) : local);
}
