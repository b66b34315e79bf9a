import { onDemand } from "molholes/host";
import { always, eventually, historically, implies, inside, oneOf, rule, type TickOf } from "molholes/logic";
import { BACKOFF, DEBOUNCE, MAX_ATTEMPTS, type search, TIMEOUT } from "./search.js";

type Tick = TickOf<typeof search>;

/** The driver that `useMachine` runs the program with. */
export const driver = onDemand();

/** Two queries are enough for a reply to be stale. Any reply may come at any time, or never. */
export const inputs = {
  typed: [undefined, "", "a", "b"],
  reply: [undefined, { query: oneOf("a", "b") }, { query: oneOf("a", "b"), items: ["item"] }],
  retry: [undefined, true as const],
};

const isTyping = (t: Tick) => t.typed !== undefined;
const isBusy = (t: Tick) => t.status === "typing" || t.status === "loading" || t.status === "retrying";
const requests = (t: Tick) => t.request !== undefined;

export const neverStale = rule<Tick>(
  "the results on show belong to the text in the box",
  always((t) => t.results === undefined || t.results.query === t.text),
);

export const asksForText = rule<Tick>(
  "a request is for the text in the box, which is not empty",
  always(implies(requests, (t) => t.request === t.text && t.text !== "")),
);

type Names = { query: string; now: { mode: string; payload: string | { query: string } } };

/** A lemma, which tells `prove` why the two rules above are true. It is proved with them. */
export const tracksText = rule<Tick>(
  "every mode but the empty one is about the text in the box",
  always(
    inside(
      ({ query, now: { mode, payload } }: Names) =>
        mode === "empty" ||
        (query !== "" && query === (typeof payload === "string" ? payload : payload.query)),
    ),
  ),
);

export const debounced = rule<Tick>(
  "no request is made within 0.2 s of a keystroke",
  always(
    implies(
      requests,
      historically((t) => !isTyping(t), { seconds: 0.2 }),
    ),
  ),
);

const LONGEST_WAIT = DEBOUNCE + MAX_ATTEMPTS * TIMEOUT + (MAX_ATTEMPTS - 1) * BACKOFF;

export const neverHangs = rule<Tick>(
  "a search ends in time, unless the user types again",
  always(
    implies(
      isBusy,
      eventually((t) => !isBusy(t) || isTyping(t), { seconds: LONGEST_WAIT }),
    ),
  ),
);
