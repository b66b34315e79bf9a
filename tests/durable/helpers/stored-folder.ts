// The program behind tests/fixtures/stored/folder-v1, and what was done to make that folder. It must not change.
import { clock, eventInput, input, output, proc, program, resources } from "molholes";
import { automaton } from "molholes/signals";

const io = resources({ dt: clock(), owner: input(), note: eventInput(), report: output() });

export const ticket = program(
  io,
  proc()
    .readAll(io)
    .fold("notes", [], (notes, { note }) => {
      return note === undefined ? notes : [...notes, note];
    })
    .feed("ticket", automaton().mode("open").after(60, "late").mode("late").start("open"), "note")
    .write(io.report, ({ owner, notes, ticket: { mode } }) => ({ mode, owner, notes })),
);

export const STORED_AT = Date.UTC(2026, 0, 1);

export const options = { name: "tickets", initial: { owner: "nobody" } };

/** They were sent at `STORED_AT`, with a sink that failed for the key `undelivered`. */
export const sends = [
  ["json", { note: "plain", owner: "first" }, { id: "receipt" }],
  ["devalue \ud800", { note: new Map([[1n, NaN]]) }],
  ["graph\0", { note: Buffer.from("bytes") }],
  ["undelivered", { note: 1 }],
  ["undelivered", { note: 2 }],
];
