// From the outcomes in each arithmetic to a verdict and its report.
import type { Values } from "../support/values.js";
import { Inconclusive } from "../verify/model/inconclusive.js";
import type { Problem } from "../verify/model/problem.js";
import { counted, joinLines } from "../verify/report/format.js";
import type { Refutation } from "../verify/report/results.js";
import { withWarnings } from "../verify/report/warnings.js";
import type { Omitted } from "./inputs/resolve.js";
import { isListed } from "./inputs/value-set.js";
import { UnsupportedError } from "./javascript/executor.js";
import { type ProofOutcome, type ProofContext, Prover, tooLargeToRead } from "./prover.js";
import { coverage, limitationLines, obstacleLines } from "./report/explanations.js";
import type { ProofResult } from "./results.js";
import { type FailingRun, Runner } from "./runs/runner.js";
import { shrink } from "./runs/shrink.js";
import { Interrupted } from "./solver/thread.js";
import type { TimeBudget } from "./solver/time-budget.js";
import type { ArithmeticKind } from "./values/arithmetic.js";

type Result = ProofResult<Values>;
type Reason = Extract<Result, { verdict: "unknown" }>["reason"];

/** The share of the time that exact arithmetic gets in a proof for doubles. */
const EXACT_SHARE = 0.6;

// In seconds of processor time.
const TIME_FOR_WARNINGS = 2;
const TIME_WITHOUT_LEMMAS = 3;

export function unknownResult(
  problem: Problem<unknown>,
  arithmetic: ArithmeticKind,
  reason: Reason,
  depth: number,
  [title, ...lines]: readonly string[],
): Result {
  const checked = depth > 0 && `No run fails within ${counted(depth, "tick")}.`;
  const report = joinLines(
    `Unknown: ${title}`,
    `Rule: ${problem.claim.title}`,
    `Arithmetic: ${arithmetic}`,
    checked,
    ...lines,
  );
  return { verdict: "unknown", reason, depth, arithmetic, report };
}

export class Attempt {
  private prover: Prover | undefined;

  constructor(
    private readonly context: ProofContext & { readonly problem: Problem<Omitted> },
    private readonly arithmetic: ArithmeticKind,
    private readonly time: TimeBudget,
  ) {}

  async run(): Promise<Result> {
    try {
      return await this.decide();
    } catch (thrown) {
      const error =
        thrown instanceof RangeError && /call stack/.test(thrown.message) ? tooLargeToRead() : thrown;
      if (error instanceof UnsupportedError)
        return this.unknown("unsupported", limitationLines(error.limitation, this.context.specification));
      if (error instanceof Inconclusive) return this.unknown("unsupported", [`${error.reason}.`]);
      if (error instanceof Interrupted) return this.unknown("time", [this.timeIsUp]);
      throw error;
    }
  }

  private get timeIsUp(): string {
    return this.time.secondsLeft > 0.1
      ? "the solver gave up."
      : `the search reached its timeLimit, ${this.context.problem.timeLimit} s.`;
  }

  /** Exact arithmetic is easier, and its counterexamples are more often real, so it goes first. */
  private async decide(): Promise<Result> {
    const { context, arithmetic, time } = this;
    const prover = (this.prover = new Prover(context, arithmetic, time, arithmetic === "exact"));
    let exact: ProofOutcome | undefined;
    if (prover.rounds) {
      const exactProver = new Prover(context, "exact", time, false);
      exact = await time.within(time.secondsLeft * EXACT_SHARE, (part) => exactProver.decide(part));
      if (exact?.kind === "fails") return this.failed(prover, exact.run);
    }
    const outcome = await prover.decide(time);
    if (outcome.kind === "fails") return this.failed(prover, outcome.run);
    const { assumesSafeIntegers } = prover.model.executor.arithmetic;
    const sampled =
      outcome.kind === "spurious" || (outcome.kind === "proved" && assumesSafeIntegers)
        ? await prover.sampleLong(time)
        : undefined;
    if (sampled) return this.failed(prover, sampled);
    if (outcome.kind === "proved") return this.proved(prover);
    if (outcome.kind === "spurious") return this.spurious(outcome, exact);
    const advice = outcome.obstacle ? obstacleLines(prover.model, outcome.obstacle) : [];
    if (context.specification.inputs.every(({ ref, values }) => ref.kind === "clock" || isListed(values)))
      advice.push(
        "The inputs are all listed, so verify() can try every state, given a list of steps for any clock.",
      );
    return exact?.kind === "proved"
      ? this.rounding(advice)
      : this.unknown("time", [this.timeIsUp, ...advice]);
  }

  private unknown(reason: Reason, lines: readonly string[]): Result {
    return unknownResult(this.context.problem, this.arithmetic, reason, this.prover?.depth ?? 0, lines);
  }

  private async proved(prover: Prover): Promise<Result> {
    const { context, arithmetic, time } = this;
    await prover.requireSomeRun(time);
    const { covered, warnings } = coverage(context.problem, prover.model);
    const unreached = (await time.withinEffort(TIME_FOR_WARNINGS, (part) => prover.warnings(part))) ?? [];
    const title = `Proved, ${arithmetic === "exact" ? "in exact arithmetic" : "for doubles"}.`;
    return { verdict: "proved", arithmetic, report: joinLines(title, ...covered, ...warnings, ...unreached) };
  }

  private rounding(lines: readonly string[]): Result {
    return this.unknown("rounding", [
      "the rule is true in exact arithmetic, but was not shown for doubles, which round and can overflow.",
      'Leave the rule a small margin, bound the inputs, clamp the value with Math.min and Math.max, or pass arithmetic: "exact".',
      'If the rule is about modes or timers, the trouble may be other arithmetic that reaches the same output, such as a pid. In that case pass arithmetic: "exact".',
      ...lines,
    ]);
  }

  private spurious(
    { trace, terms }: Extract<ProofOutcome, { kind: "spurious" }>,
    exact: ProofOutcome | undefined,
  ): Result {
    if (exact?.kind === "proved") return this.rounding([]);
    const title = `a run of ${counted(trace.length, "tick")} fails in the solver's model, but could not be confirmed on the real program.`;
    const functions = new Set(terms.flatMap(({ opaque }) => opaque?.name.split(" ")[0] ?? []));
    const hasIdentity = this.prover!.model.executor.comparesIdentities;
    const causes = [
      ...[...functions].map((name) =>
        name === "text"
          ? "The solver does not see inside a string that is built from a number or an unlisted string."
          : `The solver knows only the range of ${name}: clamp its result, or pass it as an input.`,
      ),
      ...(hasIdentity
        ? [
            "The solver cannot tell whether objects from the state or the inputs are the same object: compare their fields.",
          ]
        : []),
      ...(this.context.problem.assumption
        ? [
            "A run counts only if it can go on under the assumption, and no way to go on may have been found: try verify().",
          ]
        : []),
    ];
    if (causes.length > 0) return this.unknown("unsupported", [title, ...causes]);
    return this.unknown("rounding", [
      title,
      "It depends on how numbers are rounded: leave the rule a small margin.",
    ]);
  }

  /** The run breaks the claim, a lemma, or both. */
  private async failed(prover: Prover, run: FailingRun): Promise<Result> {
    const { context, arithmetic, time } = this;
    const { problem, specification } = context;
    const refute = (claim: Problem["claim"]): Refutation<Values> | undefined => {
      const runner = new Runner({ ...problem, claim }, specification.inputs, prover.sampler);
      const failing = runner.failureIn(run.picks);
      return failing && runner.refutationOf(shrink(runner, failing, prover.counts));
    };
    const own = refute(problem.claim);
    const lemmas = specification.lemmas.map((lemma) => ({ lemma, refutation: refute(lemma) }));
    const [first] = lemmas.filter(({ refutation }) => refutation?.broken);
    const naming = first ? [`This lemma is false too: ${first.lemma.title}`] : [];
    if (own) return withWarnings({ ...own, arithmetic }, naming);
    if (!first)
      return this.unknown("unsupported", [
        "a run failed, but not when it was run again: keep callbacks and predicates pure.",
      ]);

    const alone = { ...context, specification: { ...specification, lemmas: [] } };
    const result = await time.withinEffort(TIME_WITHOUT_LEMMAS, (part) =>
      new Attempt(alone, arithmetic, part).run(),
    );
    if (result?.verdict === "refuted") return withWarnings(result, naming);
    if (result?.verdict === "unknown") prover.depth = Math.max(prover.depth, result.depth);
    const advice =
      result?.verdict === "proved"
        ? "The rule is true without lemmas: remove this one."
        : "Correct the lemma, or remove it.";
    return this.unknown("lemma", [
      `this lemma is false: ${first.lemma.title}`,
      advice,
      `\n${first.refutation!.report}`,
    ]);
  }
}
