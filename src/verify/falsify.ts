// The only module that loads fast-check, which is an optional peer.
import fc, { type Arbitrary } from "fast-check";
import { throwInvalidArgument, requireNumber } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import { isObject } from "../support/values.js";
import type { Formula } from "../logic/formula.js";
import { syntaxOf } from "../logic/syntax.js";
import type { AProgram } from "../dsl/program.js";
import type { Values } from "../support/values.js";
import { attempt, type Stretch } from "./random-run.js";
import type { Refutation } from "./report/results.js";
import { entriesFor, requireFit, systemOf } from "./model/system.js";
import { Replayer } from "./replay/replay.js";
import type { NoFields } from "./verify.js";
import type { Flat } from "../typelevel/values.js";

/** The options of `falsify`. */
interface FalsifyOptions<Inputs, Tick> {
  /** A fast-check arbitrary, or a list of values, for each input. */
  readonly inputs: { readonly [Name in keyof Inputs]-?: Arbitrary<Inputs[Name]> | readonly Inputs[Name][] };
  /** Ticks that would fail this are left out. */
  readonly assume?: Formula<Tick> | undefined;
  /** By default fast-check's global seed, or else a new one. */
  readonly seed?: number | undefined;
  /** How many runs to try. By default 1,000. */
  readonly runs?: number | undefined;
  /** The most ticks in a run. By default 500. */
  readonly maxTicks?: number | undefined;
}

/** What `falsify` found. With the same `seed` it finds the same again. */
export type Falsification<Tick> = (
  Refutation<Tick> | { readonly verdict: "unknown"; readonly report: string }
) & {
  readonly seed: number;
};

function arbitraryOf(name: string, entry: unknown): Arbitrary<unknown> {
  if (Array.isArray(entry)) return fc.nat(entry.length - 1).map((index): unknown => entry[index]);
  if (isObject(entry) && typeof entry.generate === "function") return entry as unknown as Arbitrary<unknown>;
  return throwInvalidArgument(`falsify(), for input '${name}',`, "an arbitrary or a list of values", entry);
}

/** Noise seldom drives a controller anywhere, so two runs in three hold their inputs for a while. */
const runsOf = (record: Arbitrary<Values>, maxTicks: number): Arbitrary<Stretch[]> =>
  fc.oneof(
    ...[1, Math.ceil(Math.sqrt(maxTicks) / 2), Math.ceil(maxTicks / 2)].map((longest) =>
      fc.array(fc.tuple(record, fc.integer({ min: 1, max: longest })), {
        minLength: 1,
        maxLength: Math.ceil((2 * maxTicks) / (longest + 1)),
        size: "max",
      }),
    ),
  );

/**
 * Tries random runs, and shrinks one that fails the formula or throws. It proves nothing, but takes programs
 * and inputs that are too large for `verify`.
 * @example falsify(thermostat, always((t) => !t.heater), { inputs: { temperature: [18, 22], target: [20] } }).verdict
 */
export function falsify<Inputs = NoFields, Outputs = NoFields>(
  program: AProgram<Inputs, Outputs>,
  formula: Formula<NoInfer<Flat<Inputs & Outputs>>>,
  options: NoInfer<FalsifyOptions<Inputs, Flat<Inputs & Outputs>>>,
): Falsification<Flat<Inputs & Outputs>> {
  const system = systemOf("falsify()", program);
  const claim = syntaxOf("falsify()", formula);
  requireOptions("falsify()", options, ["inputs", "assume", "seed", "runs", "maxTicks"]);
  const {
    seed = fc.readConfigureGlobal().seed ?? Math.floor(Math.random() * 2 ** 31),
    runs = 1000,
    maxTicks = 500,
  } = options;
  const assumed =
    options.assume === undefined ? undefined : syntaxOf("falsify(), for assume,", options.assume);
  requireNumber("falsify(), for seed,", seed, "a finite number");
  requireNumber("falsify(), for runs,", runs, "a whole number, 1 or more");
  requireNumber("falsify(), for maxTicks,", maxTicks, "a whole number, 1 or more");
  requireFit("falsify()", system, claim, assumed);
  const entries = entriesFor("falsify()", system, options.inputs);
  const record = fc
    .tuple(...entries.map(([name, entry]) => arbitraryOf(name, entry)))
    .map((values) => Object.fromEntries(values.map((value, index) => [entries[index]![0], value])));

  const replayer = new Replayer(system, claim, assumed);
  const spares = assumed && fc.sample(record, { seed, numRuns: 50, examples: [] });
  let ticks = 0;
  let mistake: { error: unknown } | undefined;
  const property = fc.property(runsOf(record, maxTicks), (stretches) => {
    try {
      const { inputs, fails } = mistake
        ? { inputs: [], fails: false }
        : attempt(replayer, stretches, maxTicks, spares);
      ticks += inputs.length;
      return !fails;
    } catch (error) {
      // An input that is refused, or a predicate that throws, says nothing of the program.
      mistake = { error };
      return false;
    }
  });
  const { counterexample, numRuns } = fc.check(property, { seed, numRuns: runs, examples: [] });
  if (mistake) throw mistake.error;

  const refutation = counterexample && replayer.finite(attempt(replayer, counterexample[0], maxTicks).inputs);
  if (refutation) return { ...refutation, seed, report: `${refutation.report}\n\nSeed: ${seed}` } as never;
  const outcome = counterexample
    ? "a run failed, but not when it was run again: keep callbacks and predicates pure"
    : `no failure in ${numRuns} runs, with ${ticks} ticks in all`;
  return { verdict: "unknown", seed, report: `Unknown: ${outcome}.\nRule: ${claim.title}\nSeed: ${seed}` };
}
