// Generates the tick of step.ts as JavaScript. Up to three modes run in one tick, so the code is a loop around a
// `switch` on the active mode, in which each body appears once. Random automata test it against step.ts.
import { timeAfter, roundingError, reached } from "../../support/stopwatch.js";
import type { Printer } from "../../dsl/structure.js";
import { namesUsedBy, printNarrowedRecord } from "../../runtime/compiler/names-used.js";
import { quote } from "../../runtime/compiler/source.js";
import { printPayload, printSwitch } from "../printers.js";
import {
  ACTIVE,
  type AfterTransition,
  DEADLINE,
  type Mode,
  type ModeCallback,
  type ModeTransition,
  NEW,
  PAYLOAD,
  PHASE,
  STEADY,
  SWITCHED,
  type TestedTransition,
} from "./chart.js";
import { overshootOf, pausedTime, startingTime } from "./overshoot.js";

// Why a mode is running, which decides the transitions that are tested after it.
/** It was active when the tick began: all are tested. */
const WAS_ACTIVE = 0;
/** An `.after` led to it: only `.when` and `.if` are tested. */
const BY_TIME = 1;
/** A `.when` or `.if` led to it: none is tested. */
const BY_TEST = 2;

/** The names of the variables and labels in the generated code. */
const variablesOf = ({ prefix, fields }: Printer) => ({
  active: fields[ACTIVE]!,
  payload: fields[PAYLOAD]!,
  phase: fields[PHASE]!,
  firstDeadline: `${prefix}firstDeadline`,
  reason: `${prefix}reason`,
  /** The transition that led to the running mode does not resume it. */
  afresh: `${prefix}afresh`,
  /** The overshoot of the `.after` that started the running mode afresh, and otherwise 0. */
  overshoot: `${prefix}overshoot`,
  dt: `${prefix}dt`,
  names: `${prefix}names`,
  value: `${prefix}value`,
  record: `${prefix}record`,
  tick: `${prefix}tick`,
  tests: `${prefix}tests`,
});

/**
 * Code that calls one of a transition's callbacks, and leaves the result in `value`. V8 does not inline a call
 * that is seldom made, so passing it the mode's own record would have that record allocated on every tick.
 */
function printCallback(printer: Printer, mode: Mode, f: ModeCallback, isCommon = false): string {
  const { x, constant } = printer;
  const { payload, names, value, record } = variablesOf(printer);
  const callOn = (argument: string) => `${value} = ${constant(f)}(${argument});`;
  if (isCommon) return callOn(`{ arg: ${x}, mode: ${constant(mode.name)}, payload: ${payload} }`);
  const used = namesUsedBy(f, 0);
  const bound = ["arg", "payload", ...mode.names];
  if (!used?.every((name) => bound.includes(name))) return callOn(names);
  const values = used.map((name) => `${names}[${quote(name)}]`);
  return printNarrowedRecord(record, used, values, constant) + callOn(record);
}

/** The `case` of one mode. It ends the tick, or else leaves the target of a transition active. */
function printMode(printer: Printer, mode: Mode, index: number, keepResult: string): string {
  const { x, result, fields, constant } = printer;
  const { active, payload, phase, firstDeadline, reason, afresh, overshoot, dt, names, value, tick, tests } =
    variablesOf(printer);
  const call = (f: unknown, ...args: string[]) => `${constant(f)}(${args.join()})`;
  const isTimed = mode.stopwatchAt !== undefined;
  const [time = "", error = ""] = isTimed ? fields.slice(mode.stopwatchAt) : [];
  const restart = printer.restart(index) + (isTimed ? `${time} = ${error} = 0;` : "");

  const deadlineOf = (after: AfterTransition) =>
    after.constant === undefined ? call(after.seconds, names) : constant(after.constant);

  const take = ({ kind, to, resume }: ModeTransition) => `
    ${active} = ${to};
    ${reason} = ${kind === "after" ? BY_TIME : BY_TEST};
    ${afresh} = ${!resume};
    break ${tests};`;

  function printTested(transition: TestedTransition): string {
    const { isCommon } = transition;
    const fires = transition.kind === "if" ? value : `${value} !== undefined && ${value} !== false`;
    const pause = () =>
      `if (${overshoot} > 0) ${time} = ${call(pausedTime, overshoot, constant(mode.afters), names)};`;
    return `
      ${printCallback(printer, mode, transition.test, isCommon)}
      if (${fires}) {
        ${transition.kind === "if" ? printCallback(printer, mode, transition.payload, isCommon) : ""}
        ${payload} = ${printPayload(printer, value)};
        ${isTimed && mode.isResumable ? pause() : ""}
        ${take(transition)}
      }`;
  }

  const printAfter = (transition: AfterTransition) => `
    if (${reason} === ${WAS_ACTIVE}) {
      ${value} = ${deadlineOf(transition)};
      if (${call(reached, time, value)}) {
        ${transition.resume ? "" : `${overshoot} = ${call(overshootOf, time, error, value)};`}
        ${printCallback(printer, mode, transition.payload)}
        ${payload} = ${value};
        ${take(transition)}
      }
      ${firstDeadline} = Math.min(${firstDeadline}, ${value});
    }`;

  const advanceStopwatch = () => `
    if (${reason} === ${WAS_ACTIVE} && ${phase} !== ${NEW}) {
      ${value} = ${call(timeAfter, time, error, dt)};
      ${error} = ${call(roundingError, time, error, dt, value)};
      ${time} = ${value};
    }`;

  const startStopwatch = () => `
    if (${afresh}) {
      ${value} = Math.min(${mode.afters.map(deadlineOf).join()});
      ${time} = ${call(startingTime, overshoot, value)};
    }`;

  const transitions = mode.transitions.map((each) =>
    each.kind === "after" ? printAfter(each) : printTested(each),
  );
  // A mode that can be resumed is restarted when it is entered, and any other when it is left.
  return `
    ${mode.isResumable ? `if (${afresh}) { ${restart} }` : ""}
    ${printer.run(index, `[${x}, ${payload}]`, dt)}
    var ${names} = ${result};
    ${keepResult}
    if (${reason} === ${BY_TEST}) break ${tick};
    ${isTimed ? advanceStopwatch() : ""}
    ${tests}: {
      ${transitions.join("")}
      ${isTimed ? startStopwatch() : ""}
      break ${tick};
    }
    ${mode.isResumable ? "" : restart}`;
}

/**
 * The code that gives the result: a part for each mode, and a part after the loop. If all modes bind the same
 * names, the record is built once, after the loop, where the optimiser can avoid allocating it.
 */
function printResult(printer: Printer, modes: readonly Mode[]): { inModes: string[]; atEnd: string } {
  const { result, prefix, constant } = printer;
  const { payload, names } = variablesOf(printer);
  const keysOf = (mode: Mode) => ["mode", "payload", ...mode.names].map(quote);
  const valuesOf = (mode: Mode) => [
    constant(mode.name),
    payload,
    ...mode.names.map((name) => `${names}[${quote(name)}]`),
  ];
  const assign = (keys: readonly string[], values: readonly string[]) =>
    `${result} = { ${keys.map((key, at) => `${key}: ${values[at]}`).join()} };`;

  const keys = keysOf(modes[0]!);
  if (modes.some((mode) => keysOf(mode).join() !== keys.join()))
    return { inModes: modes.map((mode) => assign(keysOf(mode), valuesOf(mode))), atEnd: "" };
  const kept = keys.map((_, at) => `${prefix}field${at}`);
  const keep = (mode: Mode) => valuesOf(mode).map((value, at) => `var ${kept[at]} = ${value};`);
  return { inModes: modes.map((mode) => keep(mode).join("")), atEnd: assign(keys, kept) };
}

export function printAutomaton(modes: readonly Mode[], printer: Printer): string {
  const { active, phase, firstDeadline, reason, afresh, overshoot, dt, value, tick } = variablesOf(printer);
  const { inModes, atEnd } = printResult(printer, modes);
  const cases = modes.map((mode, index) => printMode(printer, mode, index, inModes[index]!));
  return `
    var ${reason} = ${WAS_ACTIVE}, ${afresh} = false, ${overshoot} = 0;
    var ${dt} = ${printer.dt}, ${firstDeadline} = Infinity, ${value};
    ${tick}: for (;; ${dt} = 0) ${printSwitch(active, cases)}
    ${phase} = ${reason} === ${WAS_ACTIVE} ? ${STEADY} : ${SWITCHED};
    ${printer.fields[DEADLINE]} = ${reason} === ${WAS_ACTIVE} ? ${firstDeadline} : Infinity;
    ${atEnd}`;
}
