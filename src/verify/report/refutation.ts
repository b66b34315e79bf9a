// Turns a run that fails into a result with a report.
import { BOUND_NAMES, predicateText } from "../../logic/syntax.js";
import { RESTLESS_TICKS } from "../../support/driver.js";
import type { Values } from "../../support/values.js";
import type { Problem } from "../model/problem.js";
import { blameLines } from "./blame.js";
import { formatValue } from "./format.js";
import type { Blame, Refutation } from "./results.js";
import { tableOf, type TableOptions } from "./table.js";

/** Why a run is a counterexample. */
export type Failure =
  | { readonly kind: "throws"; readonly error: unknown }
  | { readonly kind: "restless" }
  | { readonly kind: "violation" | "silent"; readonly broken: Blame }
  | { readonly kind: "loop"; readonly broken: Blame; readonly loop: number };

const SILENT_ADVICE =
  "Under onDemand(), only an event or a timer causes a tick. To mend it, act on the tick that needs it, set a timer such as .after(seconds, …) or timeout(seconds), or run under fixedStep(). If the rule waits for an input, state in assume that the input comes.";

const RESTLESS_ADVICE =
  "Each transition asks for a follow-up tick, so this usually means that one is taken on every tick while its condition holds. To mend it, wait in a mode of its own until the condition ends, or take the transition on an event, such as edge().";

const ZENO_ADVICE =
  "No time passes in this loop. If the inputs cannot keep coming that fast, rule such runs out with assume.";

/** The ticks, each with a column for every path that `inside` read. */
function withNames(ticks: readonly Values[], paths: ReadonlySet<string>): readonly Values[] {
  if (paths.size === 0) return ticks;
  return ticks.map((tick) => {
    const names = Reflect.get(tick, BOUND_NAMES) as Values | undefined;
    return { ...tick, ...Object.fromEntries([...paths].map((path) => [`(${path})`, names?.[path]])) };
  });
}

export function refutationOf(
  { system, claim, driver }: Problem<unknown>,
  ticks: readonly Values[],
  failure: Failure,
): Refutation<Values> {
  const last = ticks.length - 1;
  // A copy leaves out the names that `inside` reads.
  const refuted = { verdict: "refuted", trace: ticks.map((tick) => ({ ...tick })) } as const;
  const reportWith = (lines: readonly string[], notes: TableOptions) =>
    [
      ...lines,
      ...tableOf(withNames(ticks, system.pathsRead), { ...notes, ruleText: predicateText(claim) }),
    ].join("\n");

  if (failure.kind === "throws") {
    const title = `Refuted: tick ${last} throws ${formatValue(failure.error)}`;
    return { ...refuted, error: failure.error, report: reportWith([title], { last: "throws" }) };
  }
  if (failure.kind === "restless") {
    const title = `Refuted: the program is restless. It asks for a tick at once ${RESTLESS_TICKS} times in a row, with no event and no changed input.`;
    return {
      ...refuted,
      cause: "restless",
      report: reportWith([title, RESTLESS_ADVICE], { last: "restless" }),
    };
  }

  const { broken } = failure;
  const { setAt } = broken;
  if (failure.kind === "loop") {
    const { loop } = failure;
    const { clock } = system;
    const isZeno = driver && clock !== undefined && ticks.slice(loop).every((tick) => tick[clock] === 0);
    const title = `Refuted: the rule is false if the run repeats from tick ${loop} for ever.`;
    const lines = [title, ...blameLines(broken, claim), ...(isZeno ? [ZENO_ADVICE] : [])];
    return { ...refuted, loop, broken, report: reportWith(lines, { loop, setAt }) };
  }
  if (failure.kind === "silent") {
    const title = `Refuted: the program goes silent after tick ${last}. Nothing is due, so another tick may never come.`;
    const lines = [title, ...blameLines(broken, claim, "Still open"), SILENT_ADVICE];
    return {
      ...refuted,
      cause: "silent",
      broken,
      report: reportWith(lines, { setAt, last: "nothing is due" }),
    };
  }
  const lines = [`Refuted: the rule fails on tick ${last}.`, ...blameLines(broken, claim)];
  return { ...refuted, broken, report: reportWith(lines, { setAt, last: "fails" }) };
}
