// The function `prove`: its arguments, and the resources that a proof holds.
import { type AProgram, programOf, type ProgramValue } from "../dsl/program.js";
import type { Formula } from "../logic/formula.js";
import { type Syntax, syntaxOf } from "../logic/syntax.js";
import { refuseExtraArguments, requireFunction, throwInvalidArgument } from "../support/arguments.js";
import { isObject, type Values } from "../support/values.js";
import type { Flat } from "../typelevel/values.js";
import { type NoFields, parseProblem, type Problem, requireClockFor } from "../verify/model/problem.js";
import { systemOf } from "../verify/model/system.js";
import { counted } from "../verify/report/format.js";
import { ProgressTimer } from "../verify/report/progress.js";
import { UnknownFields } from "../verify/report/unknown-fields.js";
import { withWarnings } from "../verify/report/warnings.js";
import { type Omitted, parseOmitted, resolveInput } from "./inputs/resolve.js";
import { replacedBuiltIn } from "./javascript/built-ins.js";
import { UnsupportedError } from "./javascript/executor.js";
import { loadPlatform } from "./platform.js";
import type { ProofResult, ProveOptions } from "./results.js";
import { requireSafety, requireTimeToPass } from "./rules/monitor.js";
import { SolverThread } from "./solver/thread.js";
import { TimeBudget } from "./solver/time-budget.js";
import { refuseUnboundedTerms } from "./system/steps.js";
import { Attempt, unknownResult } from "./verdict.js";

const WHERE = "prove()";
const DEFAULT_TIME_LIMIT = 60;

type UncheckedOptions = ProveOptions<unknown, unknown>;

function parseOwnOptions(options: UncheckedOptions) {
  if (!isObject(options as unknown)) throwInvalidArgument(WHERE, "a record of options", options);
  const { lemmas = [], arithmetic = "doubles", signal, onProgress } = options;
  if (!Array.isArray(lemmas as unknown))
    throwInvalidArgument(`${WHERE}, for lemmas,`, "a list of rules", lemmas);
  if (arithmetic !== "doubles" && arithmetic !== "exact")
    throwInvalidArgument(`${WHERE}, for arithmetic,`, '"doubles" or "exact"', arithmetic);
  if (signal !== undefined && typeof (signal as Partial<AbortSignal> | null)?.addEventListener !== "function")
    throwInvalidArgument(`${WHERE}, for signal,`, "an AbortSignal", signal);
  if (onProgress !== undefined) requireFunction(`${WHERE}, for onProgress,`, onProgress);
  return {
    lemmas: Array.from(lemmas, (lemma) => syntaxOf(`${WHERE}, for a lemma,`, lemma)),
    arithmetic,
    signal: signal as AbortSignal | undefined,
    onProgress,
  };
}

/** The inputs, or an `UnsupportedError` for what can be refused before any callback is read. */
function checkedInputs(program: ProgramValue, problem: Problem<Omitted>, lemmas: readonly Syntax[]) {
  const replaced = replacedBuiltIn();
  if (replaced)
    throw new UnsupportedError({
      subject: replaced,
      construct: "has been replaced",
      advice: "Restore the built-in function before the proof.",
    });
  refuseUnboundedTerms(program.body);
  const inputs = problem.inputs.map((input) => resolveInput(input, problem.driver));
  for (const rule of [problem.claim, ...lemmas]) requireSafety(rule);
  requireTimeToPass(problem, inputs);
  return inputs;
}

async function proveChecked(
  program: unknown,
  formula: unknown,
  options: UncheckedOptions,
): Promise<ProofResult<Values>> {
  const started = performance.now();
  const value = programOf(WHERE, program);
  const { lemmas, arithmetic, signal, onProgress } = parseOwnOptions(options);
  const problem = parseProblem(
    {
      where: WHERE,
      ownOptions: ["lemmas", "arithmetic", "signal", "onProgress"],
      systemWith: ({ names }) =>
        systemOf(value, { names: names === true || lemmas.some(({ usesNames }) => usesNames) }),
      parseOther: parseOmitted,
    },
    formula,
    {
      ...options,
      inputs: options.inputs === undefined ? {} : options.inputs,
      timeLimit: options.timeLimit === undefined ? DEFAULT_TIME_LIMIT : options.timeLimit,
    },
  );
  for (const lemma of lemmas) requireClockFor(WHERE, problem.system, lemma);
  if (signal?.aborted) throw signal.reason;
  const host = await loadPlatform();

  let inputs;
  try {
    inputs = checkedInputs(value, problem, lemmas);
  } catch (error) {
    if (!(error instanceof UnsupportedError)) throw error;
    const { subject, construct, advice } = error.limitation;
    return unknownResult(problem, arithmetic, "unsupported", 0, [`${subject} ${construct}.`, advice]);
  }

  const { claim, assumption, driver } = problem;
  const specification = { program: value, inputs, driver, claim, assumption, lemmas };
  const reflection = host.openReflection();
  const time = new TimeBudget(problem.timeLimit!, signal);
  let deepest = 0;
  const onDepth = (depth: number) => {
    deepest = Math.max(deepest, depth);
    onProgress?.({ depth: deepest, seconds: (performance.now() - started) / 1000 });
  };
  const terminal = new ProgressTimer({
    timeLimit: undefined,
    describe: () => `${WHERE}: no run fails within ${counted(deepest, "tick")}`,
  });
  const ticker = onProgress ? undefined : setInterval(() => terminal.poll(), 500);
  try {
    // The solver starts up while the program is being read.
    SolverThread.acquire(host).release();
    onDepth(0);
    const result = await new Attempt(
      { problem, specification, host, reflection, onDepth },
      arithmetic,
      time,
    ).run();
    if (signal?.aborted) throw signal.reason;
    return withWarnings(result, UnknownFields.of(problem).warnings());
  } finally {
    clearInterval(ticker);
    terminal.close();
    time.end();
    reflection.close();
  }
}

/**
 * Proves a safety rule for every value in the inputs' domains and every run, however long, or gives a run that
 * breaks it. It reads the program's own callbacks, and asks the Z3 solver. It needs Node and the package `z3-solver`.
 * @example await prove(thermostat, always((t) => t.temperature >= 19.5 || t.heater), { inputs: { temperature: number(), target: [20] } })
 */
export async function prove<Inputs = NoFields, Outputs = NoFields>(
  program: AProgram<Inputs, Outputs>,
  formula: Formula<NoInfer<Flat<Inputs & Outputs>>>,
  options: NoInfer<ProveOptions<Inputs, Flat<Inputs & Outputs>>> = {},
): Promise<ProofResult<Flat<Inputs & Outputs>>> {
  refuseExtraArguments(WHERE, arguments, 3);
  return (await proveChecked(program, formula, options as UncheckedOptions)) as never;
}
