import fc from "fast-check";
import { run } from "molholes";
import { arr, comp, first, port, rsf, toProgram, wormhole } from "molholes/wormholes";
import * as Y from "molholes/yampa";
import { expect, test } from "vitest";
import { dice, Maker, value } from "../helpers/random-terms.js";
import { engines } from "../helpers/run.js";

const [source, sink] = [port("source")(), port("sink")()];
const swap = arr(([x, y]) => [y, x]);

function results(term, values, engine) {
  const p = toProgram(rsf(source).pipe(term).pipe(rsf(sink)));
  return [
    ...run(
      p,
      values.map((source) => ({ source, sink: undefined })),
      { engine },
    ),
  ].map(({ sink }) => sink);
}

/** The paper's encoding of `loop`. */
const loop = (initial, body) =>
  wormhole("state", initial, (get, set) =>
    [
      arr((x) => [undefined, x]),
      first(rsf(get)),
      swap,
      body,
      swap,
      first(rsf(set)),
      arr(([, y]) => y),
    ].reduce(comp),
  );

test("the paper's encoding of loop agrees with YampaCore", () => {
  fc.assert(
    fc.property(
      dice,
      value,
      fc.array(value),
      fc.constantFrom(...engines),
      (rolls, initial, values, engine) => {
        const f = new Maker(rolls).fn([["v", "v"], "v"]);
        const wanted = [...Y.run(Y.loop(initial, Y.loop(1, Y.arr(f))), values)];
        expect(results(loop(initial, loop(1, arr(f))), values, engine)).toStrictEqual(wanted);
      },
    ),
  );
});

test("a value is read on the next tick, even if it was written first, and each use has its own channel", () => {
  const late = wormhole("w", 0, (get, set) => rsf(set).pipe(rsf(get)));
  expect(results(late, [1, 2, 3])).toEqual([0, 1, 2]);
  expect(results(late.pipe(late), [1, 2, 3])).toEqual([0, 0, 1]);
});

test("an end may go unused", () => {
  expect(
    results(
      wormhole("w", 7, (get) => rsf(get)),
      [1, 2],
    ),
  ).toEqual([7, 7]);
});

test("a port sends one value and receives one", () => {
  expect([
    ...run(
      toProgram(
        arr(() => "ask")
          .pipe(rsf(source))
          .pipe(rsf(sink)),
      ),
      [{ source: "reply", sink: 0 }],
    ),
  ]).toEqual([{ source: "ask", sink: "reply" }]);
});

test("a second use, and a use outside the wormhole, are refused", () => {
  expect(() => rsf(source).pipe(first(rsf(source)))).toThrow("resource 'source' is used twice");
  expect(() => wormhole("w", 0, (get) => rsf(get).pipe(rsf(get)))).toThrow("resource 'w.get' is used twice");
  let escaped;
  wormhole("w", 0, (get) => (escaped = rsf(get)));
  expect(() => toProgram(escaped)).toThrow("resource 'w.get' is used outside its wormhole");
});
