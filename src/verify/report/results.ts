import { MolholesError } from "../../support/errors.js";
import { refuseExtraArguments, throwInvalidArgument } from "../../support/arguments.js";
import { describe, isObject } from "../../support/values.js";

/** The part of a formula that is to blame. */
export interface Blame {
  /** The names of the rules around it, outermost first. */
  readonly names: readonly string[];
  /** Its text. */
  readonly part: string;
  /** The tick on which this part was required to hold. */
  readonly setAt: number;
}

/** A run that breaks a formula. */
export interface Refutation<Tick> {
  readonly verdict: "refuted";
  /** The result in words, with a table of any ticks that show it. */
  readonly report: string;
  /** The inputs and outputs of each tick. A tick that threw has only its inputs. */
  readonly trace: Tick[];
  /** The run repeats from this index for ever. Without it, the run fails on its last tick. */
  readonly loop?: number;
  /** What the last tick threw, if it did. */
  readonly error?: unknown;
  /** Absent if the last tick threw, or the program is restless. */
  readonly broken?: Blame;
  /**
   * Only under `onDemand()`. `"silent"`: the rule is still waiting after the last tick, and nothing is due.
   * `"restless"`: the program keeps asking for a tick at once, though its inputs are at rest.
   */
  readonly cause?: "silent" | "restless";
}

// These two are not exported, so they are aliases, which the compiler can spell out in users' declaration
// files.
type Proof = {
  readonly verdict: "proved";
  /** The text of each `implies` whose condition never occurs. */
  readonly vacuous: readonly string[];
  /** The path of each mode that no run enters. */
  readonly unreached: readonly string[];
};

type UnknownResult = {
  readonly verdict: "unknown";
  /** No run fails or throws within this many ticks. */
  readonly depth: number;
  /** The key of the state that takes the most values, if a limit on size was hit. */
  readonly growing?: string;
};

/** What `verify` found. It is plain data, apart from any `error`. */
export type Verification<Tick> = (Proof | Refutation<Tick> | UnknownResult) & {
  /** The states of the program and the formulas together that were visited. */
  readonly states: number;
  /** The result in words, with a table of any ticks that show it. */
  readonly report: string;
};

/**
 * Throws a result's report, unless it has this verdict. Gives the result, with its type narrowed.
 * @example assertVerdict(verify(thermostat, always((t) => t.temperature > 5 || t.heater), { inputs: { temperature: [0, 25], target: [20] } }), "proved");
 */
export function assertVerdict<
  Result extends { readonly verdict: string; readonly report: string },
  Verdict extends Result["verdict"],
>(result: Result, verdict: Verdict): Result & { readonly verdict: Verdict } {
  refuseExtraArguments("assertVerdict()", arguments, 2);
  if (!isObject(result as unknown) || typeof result.verdict !== "string")
    throwInvalidArgument("assertVerdict()", "a result with a verdict, and not a promise of one", result);
  if (result.verdict === verdict) return result as Result & { verdict: Verdict };
  const message = `expected the verdict ${describe(verdict)}, but got "${result.verdict}"\n${result.report}`;
  throw new MolholesError("wrong-verdict", message, "error" in result ? { cause: result.error } : undefined);
}
