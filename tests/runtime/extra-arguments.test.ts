import * as M from "molholes";
import * as S from "molholes/signals";
import * as Y from "molholes/yampa";
import { expect, test } from "vitest";
import { thermostat } from "../../examples/thermostat.js";
import { thrown } from "../helpers/run.js";

const [term, sf] = [M.identity(), Y.arr((x) => x)];

test.each([
  ["asTerm()", M.asTerm, [thermostat]],
  ["mergeResources()", M.mergeResources, [thermostat]],
  ["normalForm()", M.normalForm, [term]],
  ["normalize()", M.normalize, [term]],
  ["toYampa()", M.toYampa, [thermostat]],
  ["fromYampa()", M.fromYampa, [M.resources({}), sf]],
  ["show()", M.show, [term]],
  ["toMermaid()", M.toMermaid, [term]],
  ["explain()", M.explain, [thermostat, { temperature: 18, target: 20 }, {}]],
  ["choose()", S.choose, [{ a: term }]],
  ["ifElse()", S.ifElse, [term, term]],
  ["reset()", S.reset, [term]],
  ["recover()", S.recover, [term, term]],
  ["modes()", S.modes, [S.goTo("a"), { a: term }]],
  ["goTo()", S.goTo, ["a", 1]],
  ["goToNextTick()", S.goToNextTick, ["a", 1]],
  [".pipe()", sf.pipe.bind(sf), [sf]],
  ["arr()", Y.arr, [Math.abs]],
  ["first()", Y.first, [sf]],
  ["comp()", Y.comp, [sf, sf]],
  ["loop()", Y.loop, [0, sf]],
  ["step()", Y.step, [sf]],
  ["run()", Y.run, [sf, []]],
  ["normalize()", Y.normalize, [sf]],
  ["show()", Y.show, [sf]],
])("%s refuses an extra argument (%#)", (where, f, args) => {
  expect(f(...args)).toBeDefined();
  expect(thrown(() => f(...args, term))).toMatchObject({
    name: "UsageError",
    message: expect.stringContaining(`${where} takes at most ${args.length} argument`),
  });
});
