// An automaton in place: step.ts as one loop, so that each body is printed once.
import { timeAfter, roundingError, reached } from "../../support/stopwatch.js";
import type { Printer } from "../../dsl/structure.js";
import { quote } from "../../runtime/compiler/source.js";
import { printPayload, printSwitch } from "../children.js";
import {
  ACTIVE,
  type After,
  DEADLINE,
  type Mode,
  NEW,
  overshoot,
  PAYLOAD,
  PHASE,
  STEADY,
  SWITCHED,
  type When,
} from "./chart.js";

/** Why a mode runs: it was active, an `.after` led to it, or a `.when` did. */
const [FIRST, TIMED, LAST] = [0, 1, 2];

export function printAutomaton(modes: readonly Mode[], printer: Printer): string {
  const { x, result, fields, prefix: $, constant, run, restart } = printer;
  const [active, payload] = [fields[ACTIVE]!, fields[PAYLOAD]!];
  const call = (f: unknown, ...args: string[]) => `${constant(f)}(${args.join()})`;
  const record = (mode: string, names: readonly string[], value: (name: string, at: number) => string) =>
    `{mode:${mode},payload:${payload},${names.map((name, at) => `${quote(name)}:${value(name, at)}`).join()}}`;
  const field = (name: string) => `${$}names[${quote(name)}]`;

  // If all modes bind the same names, the result is built in one place, where the optimiser can do without it.
  const { names: common } = modes[0]!;
  const isUniform = modes.every(({ names }) => JSON.stringify(names) === JSON.stringify(common));

  const cases = modes.map((mode, index) => {
    const [time, error] = mode.watch === undefined ? [] : fields.slice(mode.watch);
    const forget = restart(index) + (time ? `${time}=${error}=0;` : "");
    const go = (to: number, round: number, resume: boolean) =>
      `${active}=${to};${$}round=${round};${$}afresh=${!resume};break ${$}tests`;

    const when = ({ test, to, resume, isCommon }: When) =>
      `${$}value=${call(test, isCommon ? `{arg:${x},mode:${constant(mode.name)},payload:${payload}}` : `${$}names`)};
      if(${$}value!==undefined&&${$}value!==false){${payload}=${printPayload(printer, `${$}value`)};${go(to, LAST, resume)}}`;

    const after = ({ seconds, to, payload: give }: After) =>
      `if(${$}round===${FIRST}){var ${$}deadline=${call(seconds, `${$}names`)};
        if(${call(reached, time!, `${$}deadline`)}){
          ${payload}=${call(give, `${$}names`)};${$}excess=${call(overshoot, time!, error!, `${$}deadline`)};${go(to, TIMED, false)}}
        ${$}soonest=Math.min(${$}soonest,${$}deadline)}`;

    const keepTime = () =>
      `if(${$}round===${TIMED}){
        if(!${call(reached, `${$}excess`, `Math.min(${mode.afters.map(({ seconds }) => call(seconds, `${$}names`)).join()})`)})${time}=${$}excess
      }else if(${fields[PHASE]}!==${NEW}){
        var ${$}sum=${call(timeAfter, time!, error!, `${$}dt`)};${error}=${call(roundingError, time!, error!, `${$}dt`, `${$}sum`)};${time}=${$}sum}`;

    const show = isUniform
      ? `var ${$}mode=${constant(mode.name)}${common.map((name, at) => `,${$}${at}=${field(name)}`).join("")};`
      : `${result}=${record(constant(mode.name), mode.names, field)};`;

    return `${mode.isResumable ? `if(${$}afresh){${forget}}` : ""}
      ${run(index, `[${x},${payload}]`, `${$}dt`)}var ${$}names=${result};${show}
      if(${$}round===${LAST})break ${$}tick;${time ? keepTime() : ""}
      ${$}tests:{${mode.transitions.map((each) => ("test" in each ? when(each) : after(each))).join("")}break ${$}tick}
      ${mode.isResumable ? "" : forget}`;
  });

  return `var ${$}round=${FIRST},${$}dt=${printer.dt},${$}afresh=false,${$}excess=0,${$}soonest=1/0,${$}value;
    ${$}tick:for(;;${$}dt=0)${printSwitch(active, cases)}
    ${fields[PHASE]}=${$}round===${FIRST}?${STEADY}:${SWITCHED};${fields[DEADLINE]}=${$}round===${FIRST}?${$}soonest:1/0;
    ${isUniform ? `${result}=${record(`${$}mode`, common, (_, at) => $ + at)};` : ""}`;
}
