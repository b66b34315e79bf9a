// From the options of `verify` or `equivalent`, through a search, to a verdict.
import { throwUsageError, requireFunction, requireNumber } from "../support/arguments.js";
import { requireOptions } from "../support/options.js";
import { type Syntax, syntaxOf } from "../logic/syntax.js";
import type { Values } from "../support/values.js";
import type { Verification } from "./report/results.js";
import { Inconclusive } from "./search/budget.js";
import { listsFor } from "./search/choices.js";
import type { Product, Progress } from "./search/product.js";
import { MAX_STATES, Search } from "./search/search.js";
import { requireFit, type System } from "./model/system.js";
import { brief } from "./report/table.js";
import { Replayer } from "./replay/replay.js";

interface Options {
  readonly inputs: unknown;
  readonly assume?: unknown;
  readonly maxStates?: number | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

const linesOf = (...lines: (string | false | undefined)[]) => lines.filter(Boolean).join("\n");

function unknown(claim: Syntax, { reason, isFull }: Inconclusive, product?: Product): Verification<never> {
  const states = product?.size ?? 0;
  // A run that fails is no counterexample until it is known that the assumption lets it go on.
  const suspect = product?.found === undefined ? Infinity : product.pathTo(product.found).length;
  const depth = Math.min(product?.depth ?? 0, suspect - 1);
  const isWindow = isFull && product && product.automaton.size > product.graph.size;
  const growing = isFull && !isWindow ? product?.graph.samples.mostVaried() : undefined;
  const report = linesOf(
    `Unknown: ${reason}.`,
    `Rule: ${claim.title}`,
    `No run fails within ${counted(depth, "tick")}, in ${counted(states, "state")}.`,
    suspect < Infinity &&
      `A run of ${counted(suspect, "tick")} seems to fail, but could not be confirmed: try falsify().`,
    growing !== undefined &&
      `State '${growing.key}' takes the most values: bound it, list fewer inputs, or use falsify().\nIt has been ${brief(growing.value, 1).slice(0, 100)}`,
    isWindow && "The windows take the most values: shorten them, or list a longer dt.",
  );
  return {
    verdict: "unknown",
    states,
    depth,
    ...(growing !== undefined && { growing: growing.key }),
    report,
  };
}

export function explore(
  where: string,
  system: System,
  claim: Syntax,
  options: Options,
): Verification<Values> {
  requireOptions(where, options, ["inputs", "assume", "maxStates", "onProgress"]);
  const { assume, maxStates = MAX_STATES, onProgress } = options;
  const assumption = assume === undefined ? undefined : syntaxOf(`${where}, for assume,`, assume);
  requireNumber(`${where}, for maxStates,`, maxStates, "a whole number, 1 or more");
  if (onProgress !== undefined) requireFunction(`${where}, for onProgress,`, onProgress);
  requireFit(where, system, claim, assumption);

  let search: Search;
  try {
    search = new Search(system, listsFor(where, system, options.inputs), claim, assumption, maxStates);
  } catch (error) {
    if (error instanceof Inconclusive) return unknown(claim, error);
    throw error;
  }
  const witness = search.counterexample(onProgress);
  const { product, graph } = search;
  const states = product.size;
  const doubt = (reason: string) => unknown(claim, new Inconclusive(reason, false), product);
  if (witness) {
    const { inputs, loop } = witness;
    const replayer = new Replayer(system, claim, assumption);
    const refutation = loop === undefined ? replayer.finite(inputs) : replayer.endless(inputs, loop);
    if (refutation) return { ...refutation, states };
    return doubt("a counterexample did not repeat when it was run: keep callbacks and predicates pure");
  }
  if (graph.opaque !== undefined)
    return doubt(
      `state '${graph.opaque}' holds a function or a class instance, which cannot be compared by value: keep plain data in it`,
    );
  if (product.stop) return unknown(claim, product.stop, product);

  const isEmpty = assumption !== undefined && search.isImpossible();
  if (isEmpty instanceof Inconclusive) return unknown(claim, isEmpty, product);
  if (isEmpty)
    throwUsageError(
      `${where} got an assumption that no run meets, under which anything could be proved: weaken it, or list more inputs`,
    );
  const vacuous = search.vacuous();
  const report = linesOf(
    `Proved, in ${counted(states, "state")}.`,
    `Rule: ${claim.title}`,
    assumption && `Assuming: ${assumption.title}`,
    !claim.hasFuture && "It speaks of the first tick alone: to cover the others, wrap it in always().",
    ...vacuous.map((text) => `The condition never occurs in ${text}`),
  );
  return { verdict: "proved", states, vacuous, report };
}
