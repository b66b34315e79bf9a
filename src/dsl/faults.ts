import type * as Say from "../typelevel/sentences.js";
import type { Fault } from "../support/errors.js";

// Naming `Sentence` at each call makes the compiler compare the text with the type-level wording.
const fault = <Sentence extends string>(code: Fault["code"], name: string, message: Sentence): Fault => ({
  code,
  name,
  message,
});

export const readTwice = (name: string) =>
  fault<Say.ReadTwice<string>>(
    "read-twice",
    name,
    `input '${name}' is read twice: read it once and reuse the value`,
  );

export const writtenTwice = (name: string) =>
  fault<Say.WrittenTwice<string>>(
    "written-twice",
    name,
    `output '${name}' is written twice: combine the values and write it once`,
  );

export const neverRead = (name: string) =>
  fault<Say.NeverRead<string>>(
    "never-read",
    name,
    `input '${name}' is never read: read it once, or remove it from the resources`,
  );

export const neverWritten = (name: string) =>
  fault<Say.NeverWritten<string>>(
    "never-written",
    name,
    `output '${name}' is never written: write it once, or remove it from the resources`,
  );

export const readsOutput = (name: string) =>
  fault<Say.ReadsOutput<string>>(
    "reads-output",
    name,
    `output '${name}' cannot be read: keep the value in an internal resource`,
  );

export const writesInput = (name: string) =>
  fault<Say.WritesInput<string>>(
    "writes-input",
    name,
    `input '${name}' cannot be written: write to an output or an internal resource`,
  );

export const undeclared = (kind: string, name: string) =>
  fault<Say.Undeclared<string, string>>(
    "undeclared",
    name,
    `${kind} '${name}' is not declared: add it to the resources of the program`,
  );

export const boundTwice = (name: string) =>
  fault<Say.BoundTwice<string>>("bound-twice", name, `name '${name}' is bound twice: choose another name`);

export const uneven = (kind: string, name: string, branch: string) =>
  fault<Say.Uneven<string, string, string>>(
    "uneven-branches",
    name,
    `${kind} '${name}' is not used by branch '${branch}': use it in every branch, or outside the choice`,
  );

export const repeated = (kind: string, name: string, owner: string) =>
  fault<Say.Repeated<string, string, string>>(
    "repeated-use",
    name,
    `${kind} '${name}' cannot be used inside ${owner}, which may run it any number of times: use it outside`,
  );

export const usedTwice = (name: string) =>
  fault<Say.UsedTwice<string>>(
    "used-twice",
    name,
    `resource '${name}' is used twice: Wormholes allows one use a tick`,
  );

export const notBound = (name: string) =>
  fault<Say.NotBound<string>>(
    "not-bound",
    name,
    `name '${name}' is not bound: bind it before this step, or correct the name`,
  );

export const noNext = (name: string) =>
  fault<Say.NoNext<string>>("no-next", name, `state '${name}' has no next value: give it one with .next`);

export const nextTwice = (name: string) =>
  fault<Say.NextTwice<string>>(
    "next-twice",
    name,
    `state '${name}' has two next values: combine them and call .next once`,
  );

export const notAState = (name: string) =>
  fault<Say.NotAState<string>>(
    "not-bound",
    name,
    `name '${name}' is not a state: declare it with .state, or correct the name`,
  );

export const twoClocks = (name: string) =>
  fault<Say.TwoClocks<string>>("two-clocks", name, `clock '${name}' is a second clock: declare only one`);

// Types cannot tell two resources of one name apart, and do not track the clock, so only the run time finds these.

export const sharedName = (kind: string, name: string) =>
  fault("shared-name", name, `two different ${kind}s are named '${name}': declare it once, or rename one`);

export const noClock = (name: string) =>
  fault(
    "no-clock",
    name,
    `'${name}' needs time, but the program has no clock: add dt: clock() to its resources`,
  );

export const outsideWormhole = (name: string) =>
  fault("undeclared", name, `resource '${name}' is used outside its wormhole: move the use inside`);
