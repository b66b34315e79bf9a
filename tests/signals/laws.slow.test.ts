// The laws of timed state, which src/dsl/timing.ts states, on random nested terms.
import fc from "fast-check";
import { start } from "molholes";
import { parseSnapshot, stringifySnapshot } from "molholes/host";
import { describe, expect, test } from "vitest";
import { nodeOf } from "../../dist/dsl/term.js";
import { pureStepOf } from "../../dist/runtime/compiler/pure.js";
import { initialValues, timingsFor } from "../../dist/runtime/lowering/cells.js";
import { layoutOf } from "../../dist/runtime/lowering/layout.js";
import { timeSensitivityOf } from "../../dist/signals/fleet/canonical.js";
import { around, engines } from "../helpers/run.js";
import {
  leafRecipe,
  meters,
  recipes,
  structureRecipe,
  structures,
  termOf,
  tickLists,
  timers,
} from "../helpers/timed-terms.js";

const TIMERS = Object.keys(timers);
const LEAVES = [...TIMERS, ...Object.keys(meters)];
const STRUCTURES = Object.keys(structures);

const programOf = (recipe) => around(termOf(recipe), { timed: true });
const rounded = (seconds) => Math.round(seconds * 1e9) / 1e9;
const quiet = (dt) => ({ dt, x: undefined });

function steppingOf(recipe) {
  const layout = layoutOf(programOf(recipe));
  const [step, { due, canonicalise }] = [pureStepOf(layout), timingsFor(layout.cells)];
  const initial = initialValues(layout.cells);
  return {
    step,
    due,
    canonicalise,
    initial,
    stateAfter: (ticks) => ticks.reduce((state, tick) => step(tick, state)[1], initial),
    /** The result and the deadline after each tick. `adjust` is applied to each new state. */
    observe: (state, ticks, adjust = (next) => next) =>
      ticks.map((tick) => {
        const [{ y }, next] = step(tick, state);
        state = adjust(next);
        return [y, rounded(due(state))];
      }),
  };
}

/** Every kind of term is tried as the outermost one, so that none depends on the luck of the draw. */
const kindsOver = (leaves) => [
  ...leaves.map((kind) => [kind, leafRecipe([kind])]),
  ...STRUCTURES.map((kind) => [kind, structureRecipe([kind], recipes(leaves, 2))]),
];
const inFleet = (recipe) => ["perKey", 0, 0, recipe, ["changes", 0, 0]];
const aloneOrInFleet = (arbitrary) => fc.oneof(arbitrary, arbitrary.map(inFleet));
const runs = (share) => ({ numRuns: Math.ceil(share * fc.readConfigureGlobal().numRuns) });

describe("no tick before the deadline changes the result or brings the deadline forward", () => {
  test.each(kindsOver(TIMERS))("%s", (_, arbitrary) => {
    const share = fc.constantFrom(0.1, 0.5, 0.95);
    const property = fc.property(
      aloneOrInFleet(arbitrary),
      tickLists(1, 12),
      share,
      (recipe, history, part) => {
        const { step, due, canonicalise, stateAfter } = steppingOf(recipe);
        const state = stateAfter([...history, quiet(0), quiet(0)]);
        // The law is about a term at rest, whose only change is the passing of time.
        const [result, next] = step(quiet(0), state);
        fc.pre(JSON.stringify(canonicalise(next)) === JSON.stringify(canonicalise(state)));
        // A monitor asks for its tick a millisecond after its window ends.
        const dt = part * Math.min(Math.max(0, due(state) - 0.001), 1000);
        const [early, later] = step(quiet(dt), state);
        expect(early).toEqual(result);
        expect(due(later) + 1e-9).toBeGreaterThanOrEqual(due(state) - dt);
      },
    );
    fc.assert(property, runs(0.3));
  });
});

describe("the canonical state gives the same results and deadlines as the real one", () => {
  test.each(kindsOver(LEAVES))("%s", (_, arbitrary) => {
    const property = fc.property(aloneOrInFleet(arbitrary), tickLists(20, 50), (recipe, ticks) => {
      const { observe, canonicalise, initial } = steppingOf(recipe);
      expect(observe(canonicalise(initial), ticks, canonicalise)).toEqual(observe(initial, ticks));
    });
    fc.assert(property, runs(0.4));
  });
});

describe("all steps past the horizon have the same effect", () => {
  const horizonOf = (recipe) => timeSensitivityOf(nodeOf("a test", termOf(recipe))).horizon;
  const leaves = LEAVES.filter((kind) => horizonOf([kind, 1, 1]) < Infinity);
  const kinds = kindsOver(leaves).filter(
    ([kind]) => !["automaton with a callback", "through Yampa"].includes(kind),
  );

  test.each(kinds)("%s", (kind, arbitrary) => {
    const finite = arbitrary.filter((recipe) => horizonOf(recipe) < Infinity);
    const property = fc.property(
      finite,
      tickLists(1, 12),
      tickLists(4, 10),
      (recipe, history, [first, ...rest]) => {
        const { observe, stateAfter } = steppingOf(recipe);
        const after = (dt) => observe(stateAfter(history), [{ ...first, dt }, ...rest]);
        expect(after(horizonOf(recipe) + 0.01)).toEqual(after(1000));
      },
    );
    fc.assert(property, runs(leaves.includes(kind) ? 2 : 0.4));
  });
});

describe("a restored state gives the same results and deadlines as the one that was saved", () => {
  test.each(kindsOver(LEAVES))("%s", (_, arbitrary) => {
    const inputs = [
      aloneOrInFleet(arbitrary),
      tickLists(0, 12),
      tickLists(8, 12),
      fc.constantFrom(...engines),
    ];
    const property = fc.property(...inputs, (recipe, history, ticks, engine) => {
      const p = programOf(recipe);
      const original = start(p, { engine: "portable" });
      for (const tick of history) original.step(tick);
      const restored = start(p, { engine, snapshot: parseSnapshot(stringifySnapshot(original.snapshot())) });
      const observe = ({ step, dueIn }) => ticks.map((tick) => [step(tick), rounded(dueIn())]);
      expect(observe(restored)).toEqual(observe(original));
    });
    fc.assert(property, runs(0.15));
  });
});

describe("a timer has few canonical states, so the search ends", () => {
  const inputs = [0.1, 0.25].flatMap((dt) => [undefined, 1].map((x) => ({ dt, x })));
  const timer = ["timeout", 0.2, 0];
  const leaves = TIMERS.map((kind) => [kind, 0.3, 0.2]);

  test.each(
    [...leaves, ...leaves.map(inFleet), ...STRUCTURES.map((kind) => [kind, 0.3, 0.2, timer, timer])].map(
      (recipe) => [recipe],
    ),
  )("%j", (recipe) => {
    const { step, canonicalise, initial } = steppingOf(recipe);
    const keyOf = (state) => JSON.stringify(state, (_, part) => (part instanceof Map ? [...part] : part));
    const states = new Map([[keyOf(initial), initial]]);
    for (const state of states.values()) {
      if (states.size > 1000) break;
      for (const tick of inputs) {
        const next = canonicalise(step(tick, state)[1]);
        if (!states.has(keyOf(next))) states.set(keyOf(next), next);
      }
    }
    expect(states.size).toBeLessThan(1000);
  });
});
