import * as M from "molholes";
import { automaton } from "molholes/signals";
import * as W from "molholes/wormholes";
import { expect, test } from "vitest";
import { z } from "zod";
import { thrown, through } from "../helpers/run.js";

const io = M.resources({ x: M.input(), y: M.output() });
const f = (x) => x;
const [term, rsf, port] = [M.arr(f), W.arr(f), W.port("p")()];
const open = M.proc().state("s", 0);

/** Objects, with a right list of arguments for each of their functions. */
const calls = [
  [
    M,
    {
      ...Object.fromEntries(
        "proc identity dup sdup swap fst snd assoc unassoc perm output clock"
          .split(" ")
          .map((name) => [name, []]),
      ),
      arr: [f],
      constant: [1],
      first: [term],
      second: [term],
      comp: [term, term],
      parallel: [term, term],
      fanout: [term, term],
      get: [io.x],
      set: [io.y],
      named: ["n", term],
      loop: [0, term],
      delay: [0],
      scan: [0, f],
      input: [z.number()],
      eventInput: [z.number()],
      internal: [0],
      resources: [{}],
      unchecked: [io],
      program: [{}, term],
    },
  ],
  [term, { pipe: [term] }],
  [
    open,
    {
      read: [io.x, "n"],
      readAll: [io],
      let: ["n", f],
      fold: ["n", 0, f],
      feed: ["n", term, f],
      from: [f],
      write: [io.y, f],
      state: ["n", 0],
      next: ["s", f],
      returns: [f],
    },
  ],
  [open.from(f), { pipe: [term], as: ["n"], to: [io.y] }],
  [
    W,
    {
      port: ["p"],
      rsf: [port],
      arr: [f],
      first: [rsf],
      comp: [rsf, rsf],
      wormhole: ["w", 0, () => rsf],
      toProgram: [rsf],
    },
  ],
  [rsf, { pipe: [rsf] }],
  [
    { automaton, port: W.port("p") },
    { automaton: [], port: [] },
  ],
] as const;

test.each(
  calls.flatMap(([owner, lists]) => Object.entries(lists).map(([name, args]) => [name, owner, args])),
)("%s refuses one argument too many (%#)", (name, owner, args) => {
  expect(owner[name](...args)).toBeDefined();
  expect(thrown(() => owner[name](...args, term))).toMatchObject({
    name: "UsageError",
    message: expect.stringMatching(
      `${name}.* takes at most ${args.length} arguments?, but got ${args.length + 1}`,
    ),
  });
});

test("the functions still serve as callbacks of map and reduce", () => {
  const terms = [(x) => x + 1, (x) => x * 10].map(M.arr);
  expect(through(terms.reduce(M.comp), [1])).toEqual([20]);
  expect(through([1, 2].map(M.constant).reduce(M.fanout), [0])).toEqual([[1, 2]]);
});
