// The steps of `choose`, `reset`, `recover` and `modes` as JavaScript, which the compiled engine puts in place.
// Each structure's own `step` defines it, and random programs test the two against each other.
import type { Printer } from "../dsl/structure.js";
import { asPair } from "../dsl/wiring.js";

/** `const [left, right] = asPair(x)`, without the cost of an iterator. */
const printSplit = ({ x, constant }: Printer, left: string, right: string) =>
  `var ${left} = ${constant(asPair)}(${x})[0], ${right} = ${x}[1];`;

export const printSwitch = (on: string, cases: readonly string[]) =>
  `switch (${on}) { ${cases.map((code, index) => `case ${index}: ${code} break;`).join("")} }`;

const identity = (value: unknown) => value;

/**
 * The value of a variable that holds a payload. If payloads are always numbers, V8 drops the call that never
 * runs, and can then keep the payload unboxed.
 */
export const printPayload = ({ constant }: Printer, variable: string) =>
  `typeof ${variable} === "number" ? +${variable} : ${constant(identity)}(${variable})`;

export function printChoice(
  printer: Printer,
  labels: readonly string[],
  throwNoBranch: (label: unknown) => never,
): string {
  const { prefix, constant, run, dt } = printer;
  const [lastBranch] = printer.fields;
  const [label, value] = [`${prefix}label`, `${prefix}value`];
  const cases = labels.map(
    (each, index) => `case ${constant(each)}: ${lastBranch} = ${index}; ${run(index, value, dt)} break;`,
  );
  return `
    ${printSplit(printer, label, value)}
    switch (${label}) {
      ${cases.join("")}
      default: ${constant(throwNoBranch)}(${label});
    }`;
}

export function printReset(printer: Printer): string {
  const { prefix, run, restart, dt } = printer;
  const [value, restarts] = [`${prefix}value`, `${prefix}restarts`];
  return `
    ${printSplit(printer, value, restarts)}
    if (${restarts}) { ${restart(0)} }
    ${run(0, value, dt)}`;
}

export const printRecover = ({ x, dt, fields: [hasFailed], prefix, run }: Printer) => `
  try {
    ${run(0, x, dt)}
    ${hasFailed} = false;
  } catch (${prefix}error) {
    ${run(1, `[${x}, ${prefix}error]`, dt)}
    ${hasFailed} = true;
  }`;

/** The parts of the step of `modes` that its generated code calls too. */
export interface ModeChecks {
  readonly throwNotAPair: (from: number, given: unknown) => never;
  /** The index of the mode that a transition leads to. */
  readonly targetOf: (from: number, transition: unknown) => number;
  /** Adds a mode to the suspected cycle, and throws once a tick has switched too often. */
  readonly trackCycle: (cycle: Set<string> | undefined, switches: number, index: number) => Set<string>;
  /** The number of switches in one tick past which `trackCycle` is called. */
  readonly trackAfter: number;
}

export function printModes(printer: Printer, labels: readonly string[], checks: ModeChecks): string {
  const { x, result, prefix, constant, run, restart } = printer;
  const [active, payload] = printer.fields as [string, string];
  const [tick, dt, switches, cycle] = [`${prefix}tick`, `${prefix}dt`, `${prefix}switches`, `${prefix}cycle`];
  const [next, nextMode, nextPayload] = [`${prefix}next`, `${prefix}mode`, `${prefix}payload`];
  const cases = labels.map(
    (_, index) => `
      ${run(index, `[${x}, ${payload}]`, dt)}
      if (!Array.isArray(${result})) ${constant(checks.throwNotAPair)}(${index}, ${result});
      var ${next} = ${result}[1];
      ${result} = ${result}[0];
      if (${next} === undefined || ${next} === false) break ${tick};
      ${restart(index)}`,
  );
  // Comparing with each name is faster than the lookup in `targetOf`, which is left to report a bad transition.
  const knownTargets = labels.map((label, index) => `${nextMode} === ${constant(label)} ? ${index} : `);
  return `
    ${tick}: for (var ${switches} = 0, ${dt} = ${printer.dt}, ${cycle} = undefined; ; ${switches}++, ${dt} = 0) {
      ${printSwitch(active, cases)}
      var ${nextMode} = ${next}?.mode;
      ${active} = ${knownTargets.join("")}${constant(checks.targetOf)}(${active}, ${next});
      var ${nextPayload} = ${next}.payload;
      ${payload} = ${printPayload(printer, nextPayload)};
      if (${next}.delayed) break;
      if (${switches} > ${checks.trackAfter}) ${cycle} = ${constant(checks.trackCycle)}(${cycle}, ${switches}, ${active});
    }`;
}
