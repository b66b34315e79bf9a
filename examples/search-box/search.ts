import { clock, eventInput, output, proc, program, resources } from "molholes";
import { after, automaton } from "molholes/signals";

/** In seconds. */
export const DEBOUNCE = 0.25;
export const TIMEOUT = 4;
export const BACKOFF = 1;

export const MAX_ATTEMPTS = 3;

/** The server's answer to a query. It has no `items` if the request failed. */
export interface Reply {
  query: string;
  items?: string[];
}

const io = resources({
  dt: clock(),
  typed: eventInput<string>(),
  reply: eventInput<Reply>(),
  retry: eventInput(),
  text: output<string>(),
  status: output<keyof Modes>(),
  results: output<Reply | undefined>(),
  request: output<string | undefined>(),
});

interface Events {
  typed: string | undefined;
  reply: Reply | undefined;
  retry: true | undefined;
}

interface Modes {
  empty: void;
  typing: string;
  loading: { query: string; attempt: number };
  retrying: { query: string; attempt: number };
  found: Reply;
  failed: string;
}

const progress = automaton<Events, Modes>()
  // Typing interrupts every mode. Entering "typing" again restarts its timer, which is the debounce.
  .if(({ arg }) => arg.typed === "", "empty")
  .when(({ arg }) => arg.typed, "typing")
  .mode("empty")

  .mode("typing")
  .after(DEBOUNCE, "loading", ({ payload }) => ({ query: payload, attempt: 1 }))

  .mode("loading", (mode) =>
    mode
      .feed("entered", after(0))
      // A slow reply to an earlier query is stale, and is ignored.
      .let("answer", ({ arg, payload }) => (arg.reply?.query === payload.query ? arg.reply : undefined)),
  )
  .if(
    ({ answer }) => answer && !answer.items,
    "retrying",
    ({ payload }) => payload,
  )
  .when(({ answer }) => answer, "found")
  .after(TIMEOUT, "retrying", ({ payload }) => payload)

  .mode("retrying")
  .if(
    ({ payload }) => payload.attempt >= MAX_ATTEMPTS,
    "failed",
    ({ payload }) => payload.query,
  )
  .after(BACKOFF, "loading", ({ payload }) => ({ query: payload.query, attempt: payload.attempt + 1 }))

  .mode("found")

  .mode("failed")
  .when(({ arg, payload }) => arg.retry && { query: payload, attempt: 1 }, "loading")
  .start("empty");

export const search = program(
  io,
  proc()
    .readAll(io)
    .fold("query", "", (before, { typed }) => typed ?? before)
    .feed("now", progress, ({ typed, reply, retry }) => ({ typed, reply, retry }))
    .write(io.text, "query")
    .write(io.status, ({ now }) => now.mode)
    .write(io.results, ({ now }) => (now.mode === "found" ? now.payload : undefined))
    .write(io.request, ({ now }) => (now.mode === "loading" && now.entered ? now.payload.query : undefined)),
);
