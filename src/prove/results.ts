// The types of what `prove` takes and gives.
import type { Formula } from "../logic/formula.js";
import type { InputEntry } from "../verify/model/inputs.js";
import type { RunOptions } from "../verify/model/problem.js";
import type { Driver } from "../support/driver.js";
import type { Refutation } from "../verify/report/results.js";

/** How far `prove` has come. */
type ProofProgress = {
  /** The search has found no run that fails within this many ticks. */
  readonly depth: number;
  /** The time since the call. */
  readonly seconds: number;
};

/** The part of an `AbortSignal` that `prove` uses. It is spelt out so that the types need neither the DOM nor Node. */
type Signal = {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
};

/** The options of `prove`. */
export type ProveOptions<Inputs, Tick> = RunOptions<Tick> & {
  /**
   * On each tick, each input takes any of its values. An input whose schema offers Standard JSON Schema needs no
   * entry, and nor does the clock under a driver.
   */
  readonly inputs?: { readonly [Name in keyof Inputs]?: InputEntry<Inputs[Name]> } | undefined;
  /** `fixedStep(seconds)` or `onDemand()`: the ticks are those that this driver gives. */
  readonly driver?: Driver | undefined;
  /** Rules that help the induction. They are proved with the formula, and never assumed. */
  readonly lemmas?: readonly Formula<Tick>[] | undefined;
  /** `"doubles"`, the default, is JavaScript's own. `"exact"` has the integers and reals of mathematics. */
  readonly arithmetic?: "doubles" | "exact" | undefined;
  /** When it aborts, the promise is rejected with its reason. */
  readonly signal?: Signal | undefined;
  /** Called when the search starts, and as it goes deeper. */
  readonly onProgress?: ((progress: ProofProgress) => void) | undefined;
};

type Proved = { readonly verdict: "proved" };

type Unproved = {
  readonly verdict: "unknown";
  /** No run fails or throws within this many ticks. */
  readonly depth: number;
  /**
   * `"time"`: the time limit was reached. `"unsupported"`: the program or the rule is beyond `prove`. `"rounding"`: the
   * rule is true in exact arithmetic, but was not shown for doubles. `"lemma"`: a lemma is false.
   */
  readonly reason: "time" | "unsupported" | "rounding" | "lemma";
};

/** What `prove` found. It is plain data, apart from any `error`. */
export type ProofResult<Tick> = (Proved | Refutation<Tick> | Unproved) & {
  readonly arithmetic: "doubles" | "exact";
  /** The result in words. For a proof, it says what is covered. */
  readonly report: string;
};
