import fc, { type Arbitrary } from "fast-check";
import { type AProgram, programOf } from "../dsl/program.js";
import type { Ref } from "../dsl/resources.js";
import type { Formula } from "../logic/formula.js";
import { refuseExtraArguments, requireNumber, throwInvalidArgument } from "../support/arguments.js";
import { isObject, type Values } from "../support/values.js";
import type { Flat } from "../typelevel/values.js";
import { type GivenArbitrary, recordsOf, runsOf } from "./arbitraries.js";
import { Inconclusive } from "./model/inconclusive.js";
import { type InputEntry, isNeverAbsent } from "./model/inputs.js";
import {
  type DrivenInputs,
  type NoFields,
  type OptionKeys,
  parseProblem,
  type Problem,
  type RunOptions,
} from "./model/problem.js";
import { systemOf } from "./model/system.js";
import { RandomRunner } from "./random-run.js";
import { counted } from "./report/format.js";
import { ProgressTimer } from "./report/progress.js";
import type { Refutation } from "./report/results.js";
import { UnknownFields } from "./report/unknown-fields.js";
import { firstTickWarnings, withWarnings } from "./report/warnings.js";

type FalsifyLimits = {
  /** By default fast-check's global seed, or else a new one. */
  readonly seed?: number | undefined;
  /** How many runs to try. By default 1,000. */
  readonly runs?: number | undefined;
  /** The most ticks in a run. By default 500. */
  readonly maxTicks?: number | undefined;
};

/** The options of `falsify`. Each input has a fast-check arbitrary, a domain or a list. */
type FalsifyOptions<Inputs, Tick, Clock extends string, Given> = FalsifyLimits &
  RunOptions<Tick> &
  DrivenInputs<
    { readonly [Name in keyof Inputs]-?: Arbitrary<Inputs[Name]> | InputEntry<Inputs[Name]> },
    Clock,
    Given
  >;

/** What `falsify` found. With the same `seed` it finds the same again. */
export type Falsification<Tick> = (
  Refutation<Tick> | { readonly verdict: "unknown"; readonly report: string }
) & {
  readonly seed: number;
};

const WHERE = "falsify()";

function parseArbitrary({ name }: Ref, entry: unknown): GivenArbitrary | undefined {
  if (entry === undefined || Array.isArray(entry)) return undefined;
  if (!isObject(entry) || typeof entry.generate !== "function")
    throwInvalidArgument(`${WHERE}, for input '${name}',`, "an arbitrary or a list of values", entry);
  return { kind: "arbitrary", arbitrary: entry as unknown as Arbitrary<unknown> };
}

/** Returns a refutation, or else the reason for the verdict "unknown". */
function searchAtRandom(
  problem: Problem<GivenArbitrary>,
  { seed, runs, maxTicks }: Record<keyof FalsifyLimits, number>,
  fields: UnknownFields,
): Refutation<Values> | string {
  const { assumption, driver, inputs, timeLimit } = problem;
  let [runCount, tickCount] = [0, 0];
  const timer = new ProgressTimer({
    timeLimit,
    describe: () => `${WHERE}: ${counted(runCount, "run")}, ${counted(tickCount, "tick")}`,
  });
  const records = recordsOf(problem);
  const runner = new RandomRunner(problem, {
    maxTicks,
    continuations: assumption && fc.sample(records, { seed, numRuns: 50, examples: [] }),
    mayBeQuiet: !inputs.some(
      ({ ref, values }) => values.kind !== "arbitrary" && isNeverAbsent({ ref, values }),
    ),
    onTick(tick) {
      tickCount++;
      fields.observe(tick);
      timer.poll();
    },
  });

  /** The inputs of the last run that failed, which is the furthest shrunk. */
  let failed: Values[] | undefined;
  /** An input that is refused, a predicate that throws, or the time limit. None is a failure of the program. */
  let interruption: { error: unknown } | undefined;
  const property = fc.property(runsOf(records, maxTicks, driver?.name === "onDemand"), (stretches) => {
    if (interruption) return true;
    try {
      timer.poll();
      const result = runner.run(stretches);
      runCount++;
      if (result.fails) failed = result.inputs;
      return !result.fails;
    } catch (error) {
      interruption = { error };
      return false;
    }
  });
  // These settings override any that the user has made for their own property tests.
  fc.check(property, { seed, numRuns: runs, examples: [], endOnFailure: false });
  timer.close();

  const noFailure = `no failure in ${runCount} runs, with ${tickCount} ticks in all`;
  try {
    const { error } = interruption ?? {};
    // If the time ran out while a failure was being shrunk, that failure still counts.
    if (interruption && !(failed && error instanceof Inconclusive && error.isSizeLimit)) throw error;
    if (!failed) return noFailure;
    return (
      runner.replayer.finite(failed) ??
      "a run failed, but not when it was run again: keep callbacks and predicates pure"
    );
  } catch (error) {
    if (error instanceof Inconclusive)
      return error.isSizeLimit ? `${error.reason}, after ${noFailure}` : error.reason;
    throw error;
  }
}

/**
 * Tries random runs, and shrinks one that fails the formula or throws. It proves nothing, but takes programs
 * and inputs that are too large for `verify`.
 * @example falsify(thermostat, always((t) => !t.heater), { inputs: { temperature: [18, 22], target: [20] } }).verdict
 */
export function falsify<
  Inputs = NoFields,
  Outputs = NoFields,
  Clock extends string = string,
  Given extends keyof FalsifyOptions<unknown, unknown, never, never> = never,
>(
  program: AProgram<Inputs, Outputs, Clock>,
  formula: Formula<NoInfer<Flat<Inputs & Outputs>>>,
  options: NoInfer<FalsifyOptions<Inputs, Flat<Inputs & Outputs>, Clock, Given>> & OptionKeys<Given>,
): Falsification<Flat<Inputs & Outputs>> {
  refuseExtraArguments(WHERE, arguments, 3);
  const value = programOf(WHERE, program);
  const problem = parseProblem(
    {
      where: WHERE,
      ownOptions: ["seed", "runs", "maxTicks"],
      systemWith: (probes) => systemOf(value, probes),
      parseOther: parseArbitrary,
    },
    formula,
    options,
  );
  const {
    seed = fc.readConfigureGlobal().seed ?? Math.floor(Math.random() * 2 ** 31),
    runs = 1000,
    maxTicks = 500,
  } = options;
  requireNumber(`${WHERE}, for seed,`, seed, "a finite number");
  requireNumber(`${WHERE}, for runs,`, runs, "a whole number, 1 or more");
  requireNumber(`${WHERE}, for maxTicks,`, maxTicks, "a whole number, 1 or more");

  const fields = UnknownFields.of(problem);
  const outcome = searchAtRandom(problem, { seed, runs, maxTicks }, fields);
  if (typeof outcome !== "string")
    return withWarnings(
      { ...outcome, seed, report: `${outcome.report}\n\nSeed: ${seed}` },
      fields.warnings(),
    ) as never;
  const report = `Unknown: ${outcome}.\nRule: ${problem.claim.title}\nSeed: ${seed}`;
  return withWarnings({ verdict: "unknown" as const, seed, report }, [
    ...firstTickWarnings(problem.claim),
    ...fields.warnings(),
  ]);
}
