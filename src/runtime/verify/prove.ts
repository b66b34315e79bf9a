// A claim is proved if no run that meets the assumption also meets the claim's negation, or throws.
import { requireNumber, requireOptions } from "../../dsl/arguments.js";
import { requireFunction, UsageError } from "../../dsl/errors.js";
import { type Goal, goalOf, type Until } from "../../dsl/logic/goals.js";
import { Present } from "../../dsl/logic/present.js";
import { type Syntax, syntaxOf } from "../../dsl/logic/syntax.js";
import type { Values } from "../inputs.js";
import type { Refutation, Verification } from "./results.js";
import { Automaton } from "./search/automaton.js";
import { Budget, Stop } from "./search/budget.js";
import { listsFor } from "./search/choices.js";
import { type Cycles, cyclesOf, loopOf } from "./search/cycles.js";
import { Graph } from "./search/graph.js";
import { Product, type Progress } from "./search/product.js";
import { clockOf, requireFit, type Subject } from "./subject.js";
import { Trial } from "./trial.js";
import { conditionsIn } from "./vacuity.js";

export interface Options {
  readonly inputs: unknown;
  readonly assume?: unknown;
  readonly maxStates?: number | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

const MAX_STATES = 5_000_000;
/** With the default `maxStates`, about a gigabyte. A larger one is taken as leave to use more. */
const BYTES_PER_STATE = 2 ** 30 / MAX_STATES;

const counted = (count: number, noun: string) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** The edges of a run that the product accepts. With no `loop`, whatever follows them is accepted too. */
function witnessIn(product: Product, cycles: Cycles | undefined, isAssuming: boolean) {
  const { found } = product;
  if (!isAssuming && found !== undefined) return { edges: product.pathTo(found) };
  if (!cycles) return undefined;
  for (let node = found ?? product.size; node < product.size; node++)
    if (product.isFound(node) && cycles.isLive(node)) return { edges: product.pathTo(node) };
  const [stem, lap] = [product.pathTo(cycles.entry), loopOf(product, cycles)];
  // The automaton may come round later than the program does.
  let early = 0;
  while (early < stem.length && stem.at(-1 - early) === lap.at(-1 - (early % lap.length))) early++;
  const loop = stem.length - early;
  return { edges: [...stem, ...lap].slice(0, loop + lap.length), loop };
}

function unknown(claim: Syntax, { reason, isFull }: Stop, product?: Product): Verification<never> {
  const states = product?.size ?? 0;
  // A run that fails is no counterexample until it is known that the assumption lets it go on.
  const suspect = product?.found === undefined ? Infinity : product.pathTo(product.found).length;
  const depth = Math.min(product?.depth ?? 0, suspect - 1);
  const isWindow = product && product.automaton.size > product.graph.starts.length;
  const growing = isFull && !isWindow ? product?.graph.samples.mostVaried() : undefined;
  const report = [
    `Unknown: ${reason}.`,
    `Rule: ${String(claim)}`,
    `No run fails within ${counted(depth, "tick")}, in ${counted(states, "state")}.`,
    suspect < Infinity &&
      `A run of ${counted(suspect, "tick")} fails, but was not shown to go on for ever under the assumption.`,
    growing !== undefined &&
      `State '${growing}' takes the most values: bound it, list fewer inputs, or use falsify().`,
    isFull && isWindow && "The windows take the most values: shorten them, or list a longer dt.",
  ];
  return {
    verdict: "unknown",
    states,
    depth,
    ...(growing !== undefined && { growing }),
    report: report.filter(Boolean).join("\n"),
  };
}

export function prove(
  where: string,
  subject: Subject,
  claim: Syntax,
  options: Options,
): Verification<Values> {
  requireOptions(where, options, ["inputs", "assume", "maxStates", "onProgress"]);
  const { maxStates = MAX_STATES, onProgress } = options;
  const assumption =
    options.assume === undefined ? undefined : syntaxOf(`${where}, for assume,`, options.assume);
  requireNumber(`${where}, for maxStates,`, maxStates, "a whole number, 1 or more");
  if (onProgress !== undefined) requireFunction(`${where}, for onProgress,`, onProgress);
  requireFit(where, subject, claim, assumption);
  const lists = listsFor(where, subject, options.inputs);

  // The graph notes the value of every fact, so all the goals are made first.
  const [ofClaim, ofAssumption, untils] = [new Present(), new Present(), [] as Until[]];
  const assumed = assumption && goalOf(assumption, true, ofAssumption, untils);
  const negation = goalOf(claim, false, ofClaim, untils);
  const conditions = conditionsIn(claim).map(({ text, occurs }) => ({
    text,
    goal: goalOf(occurs, true, ofClaim, untils),
  }));
  const clock = claim.needsClock || assumption?.needsClock ? clockOf(subject) : undefined;
  const budget = new Budget(Math.max(maxStates, MAX_STATES) * BYTES_PER_STATE);
  let graph: Graph;
  try {
    graph = new Graph(subject, lists, clock, ofClaim, ofAssumption, budget);
  } catch (error) {
    if (error instanceof Stop) return unknown(claim, error);
    throw error;
  }

  function search(sought: Goal | undefined, limit: number, share: Budget, report?: typeof onProgress) {
    const product = new Product(
      graph,
      new Automaton({ assumed, sought, untils }, graph.alphabet.letters, share),
      limit,
      share,
    );
    product.explore(!assumed, report);
    const cycles = assumed || product.found === undefined ? cyclesOf(product) : undefined;
    return { product, cycles };
  }

  /** A later search steps no program, and its memory is freed before the next. */
  function isImpossible(sought: Goal | undefined): boolean | Stop {
    const { product, cycles } = search(sought, Math.max(maxStates, MAX_STATES), budget.another());
    return cycles || (!assumed && product.found !== undefined) ? false : (product.stop ?? true);
  }

  const { product, cycles } = search(negation, maxStates, budget, onProgress);
  const states = product.size;
  const witness = witnessIn(product, cycles, assumed !== undefined);
  if (witness) {
    const trial = new Trial(subject, claim, assumption);
    const inputs = witness.edges.map((edge) => graph.inputsOf(edge));
    const refutation: Refutation<Values> | undefined =
      witness.loop === undefined ? trial.finite(inputs) : trial.endless(inputs, witness.loop);
    if (refutation) return { ...refutation, states };
    return unknown(
      claim,
      new Stop("a counterexample did not repeat when it was run: keep callbacks and predicates pure", false),
    );
  }
  if (graph.opaque !== undefined) {
    const reason = `state '${graph.opaque}' holds a function or a class instance, which cannot be compared by value: keep plain data in it`;
    return { ...unknown(claim, new Stop(reason, false)), states };
  }
  if (product.stop) return unknown(claim, product.stop, product);

  const isEmpty = assumed !== undefined && isImpossible(undefined);
  if (isEmpty instanceof Stop) return unknown(claim, isEmpty, product);
  if (isEmpty)
    throw new UsageError(
      "invalid-argument",
      `${where} got an assumption that no run meets, under which anything could be proved: weaken it, or list more inputs`,
    );
  const vacuous = conditions.filter(({ goal }) => isImpossible(goal) === true).map(({ text }) => text);
  const report = [
    `Proved, in ${counted(states, "state")}.`,
    `Rule: ${String(claim)}`,
    ...(assumption ? [`Assuming: ${String(assumption)}`] : []),
    ...(claim.looksAhead
      ? []
      : ["It speaks of the first tick alone: to cover the others, wrap it in always()."]),
    ...vacuous.map((text) => `The condition never occurs in ${text}`),
  ];
  return { verdict: "proved", states, vacuous, report: report.join("\n") };
}
