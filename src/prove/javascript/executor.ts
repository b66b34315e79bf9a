// Control flow for symbolic execution. Both sides of a branch run, one after the other, each under its path
// condition. A write under a condition leaves the old value for the other paths, so the paths share one heap.
import { and, anyOf, given, implies, not } from "../smt/boolean.js";
import { Feasibility } from "../smt/feasibility.js";
import { FALSE, type Expr, TRUE } from "../smt/term.js";
import { Arithmetic, type ArithmeticKind } from "../values/arithmetic.js";
import { StringTable } from "../values/strings.js";
import { type Case, Union, type JsValue } from "../values/value.js";
import type { Reflection } from "./reflection.js";

/** What the interpreter cannot read, and where it met that. */
export interface Limitation {
  /** What has the problem, if it is not the code that `calls` leads to. */
  readonly subject?: string;
  /** Completes a sentence that starts with the subject. */
  readonly construct: string;
  readonly advice: string;
  /** The functions that were running, outermost first. */
  readonly calls?: readonly object[];
  /** The source of the expression or statement. */
  readonly code?: string | undefined;
}

/** Ends the whole attempt at a proof. */
export class UnsupportedError extends Error {
  constructor(readonly limitation: Limitation) {
    super(limitation.construct);
  }
}

/** A condition under which the code throws, or has a `limitation`. Later values mean nothing there. */
export interface PathFault {
  readonly guard: Expr;
  readonly limitation?: Limitation;
}

/** A `return`, `break`, `continue` or `throw` that has not reached its target yet. */
interface Jump {
  readonly target: object;
  readonly guard: Expr;
  readonly value: JsValue;
}

/** Thrown when no path goes on from here, and caught by the nearest branch or target. */
export const STOPPED = Symbol("stopped");

const CATCH = {};

const POLL_EVERY = 2000;

const REWRITE =
  "Write it with the JavaScript that docs/proofs.md lists, or compute the value outside and pass it as an input.";

/** Stands in for a function. It gets the arguments, and a way to run the function's own code. */
export type Override = (args: readonly JsValue[], run: (args: readonly JsValue[]) => JsValue) => JsValue;

export class Executor {
  readonly arithmetic: Arithmetic;
  readonly strings = new StringTable();
  readonly overrides = new Map<unknown, Override>();
  /** Gives what to read in place of a captured value. */
  substitute = (captured: unknown): JsValue => captured;
  /** The numbers that arithmetic has made. State that keeps taking new ones is a counter. */
  readonly computed = new Set<number>();
  /** True of the opaque terms. */
  facts: Expr[] = [];
  /** Some comparison of two objects was left to the solver's choice. */
  comparesIdentities = false;
  path = TRUE;
  /** Only the objects of the current generation may be changed. */
  generation = 0;
  readonly calls: object[] = [];
  /** The node that is being interpreted, in the text of its function. */
  position: { readonly start: number; readonly end: number } | undefined;
  text = "";

  private readonly feasibility = new Feasibility();
  private faults: PathFault[] = [];
  private faultless = TRUE;
  private jumps: Jump[] = [];
  private tryDepth = 0;

  constructor(
    readonly reflection: Reflection,
    kind: ArithmeticKind,
    /** The steps that are left. */
    public fuel: number,
    /** Called every so often. It may throw, to stop. */
    private readonly poll: () => void = () => {},
  ) {
    this.arithmetic = new Arithmetic(kind);
  }

  spend(steps: number): void {
    if (this.fuel % POLL_EVERY < steps) this.poll();
    if ((this.fuel -= steps) < 0)
      this.refuse(
        "takes too many steps to read",
        "Shorten its loops and arrays, or prove a smaller part of the program.",
      );
  }

  /** States what is true on this path. On another, the same terms may stand for nothing. */
  addFacts(facts: readonly Expr[]): void {
    this.facts.push(...facts.map((fact) => implies(this.path, fact)));
  }

  isPossible(condition: Expr): boolean {
    const whole = and(this.path, condition);
    if (whole === FALSE) return false;
    const { feasibility } = this;
    const [question, effort] = [and(whole, this.faultless), feasibility.effort];
    const isPossible = feasibility.isPossible(question);
    this.spend(Math.ceil((question.args.length + feasibility.effort - effort) / 4));
    return isPossible;
  }

  stopIfImpossible(): void {
    if (!this.isPossible(TRUE)) throw STOPPED;
  }

  /** The cases of a value that this path can meet. */
  casesOf(value: JsValue): readonly Case[] {
    if (!(value instanceof Union)) return [[TRUE, value]];
    this.spend(value.cases.length);
    const cases = value.cases.filter(([guard]) => this.isPossible(guard));
    if (cases.length === 0) throw STOPPED;
    return cases.length === 1 ? [[TRUE, cases[0]![1]]] : cases;
  }

  /** The value without the cases that this path cannot meet. */
  narrow(value: JsValue): JsValue {
    if (!(value instanceof Union)) return value;
    const cases = this.casesOf(value);
    return cases.length === 1 ? cases[0]![1] : cases.length < value.cases.length ? new Union(cases) : value;
  }

  /** Runs `body` for each case, under its guard, and joins the results. */
  branch<Content>(cases: readonly Case<Content>[], body: (content: Content) => JsValue): JsValue {
    return this.runCases(
      cases.filter(([guard]) => guard === TRUE || this.isPossible(guard)),
      body,
    );
  }

  private runCases<Content>(
    possible: readonly Case<Content>[],
    body: (content: Content) => JsValue,
  ): JsValue {
    if (possible.length === 1) return body(possible[0]![1]);
    const [entry, mark] = [this.path, this.jumps.length];
    const results: Case[] = [];
    for (const [guard, content] of possible) {
      this.spend(10 + possible.length + entry.args.length);
      this.path = and(entry, guard);
      const result = this.attempt(() => body(content));
      if (result !== STOPPED) results.push([guard, result]);
    }
    if (results.length === 0) throw STOPPED;
    this.rejoin(entry, mark);
    return this.arithmetic.union(results);
  }

  /** Runs `body` on a value that is not a union. */
  split(value: JsValue, body: (content: JsValue) => JsValue): JsValue {
    return value instanceof Union ? this.branch(value.cases, body) : body(value);
  }

  choose(condition: Expr, whenTrue: () => JsValue, whenFalse: () => JsValue = () => undefined): JsValue {
    if (condition.value !== undefined) return condition.value ? whenTrue() : whenFalse();
    const cases: Case<() => JsValue>[] = [
      [condition, whenTrue],
      [not(condition), whenFalse],
    ];
    // Most conditions can go either way, so the full test is left to what needs it: a union, a loop or a refusal.
    return this.runCases(
      cases.filter(([guard]) => and(this.path, guard) !== FALSE),
      (side) => side(),
    );
  }

  jump(target: object, value?: JsValue): never {
    this.jumps.push({ target, guard: this.path, value });
    throw STOPPED;
  }

  /** Runs `body`, which may jump to `target`. Gives the value of the jump or of the body. */
  withTarget(target: object, body: () => JsValue): JsValue {
    const [entry, mark] = [this.path, this.jumps.length];
    const result = this.attempt(body);
    const cases = this.takeJumps(target, mark, entry);
    if (result !== STOPPED) cases.push([given(this.path, entry), result]);
    if (cases.length === 0) throw STOPPED;
    this.rejoin(entry, mark);
    return this.arithmetic.union(cases);
  }

  /** `error` is called only if something could catch its result. */
  raise(error: () => JsValue): never {
    this.stopIfImpossible();
    if (this.tryDepth > 0) this.jump(CATCH, error());
    this.addFault({ guard: this.path });
    throw STOPPED;
  }

  tryCatch(body: () => void, handler: (error: JsValue) => void): void {
    const [entry, mark] = [this.path, this.jumps.length];
    let goesOn = this.attemptInTry(body) !== STOPPED;
    const errors = this.takeJumps(CATCH, mark, entry);
    if (errors.length > 0) {
      this.path = and(entry, anyOf(errors.map(([guard]) => guard)));
      if (this.attempt(() => handler(this.arithmetic.union(errors))) !== STOPPED) goesOn = true;
    }
    if (!goesOn) throw STOPPED;
    this.rejoin(entry, mark);
  }

  /** The finalizer runs once, for all the ways out of `body`. A jump out of it replaces theirs. */
  tryFinally(body: () => void, finalizer: () => void): void {
    const [entry, mark] = [this.path, this.jumps.length];
    const goesOn = this.attemptInTry(body) !== STOPPED;
    const pending = this.jumps.splice(mark);
    this.path = entry;
    finalizer();
    const finished = this.path;
    for (const jump of pending) {
      const guard = and(jump.guard, finished);
      if (jump.target === CATCH && this.tryDepth === 0) this.addFault({ guard });
      else if (guard !== FALSE) this.jumps.push({ ...jump, guard });
    }
    if (!goesOn) throw STOPPED;
    this.rejoin(entry, mark);
  }

  /** Gives up on the whole proof. */
  refuse(construct: string, advice = REWRITE): never {
    if (this.fuel >= 0) this.stopIfImpossible();
    throw new UnsupportedError(this.limitation(construct, advice));
  }

  /** Gives up on this path, which depends on values that may never occur. The proof must show that no run takes it. */
  abandon(construct: string, advice = REWRITE): never {
    this.stopIfImpossible();
    this.addFault({ guard: this.path, limitation: this.limitation(construct, advice) });
    throw STOPPED;
  }

  /** Runs `body` from the top, where `known` is true. Its result is `STOPPED` if every path has a fault. */
  run<Result>(body: () => Result, known = TRUE): { result: Result | typeof STOPPED; faults: PathFault[] } {
    [this.path, this.faultless, this.faults, this.jumps] = [TRUE, known, [], []];
    return { result: this.attempt(body), faults: this.faults };
  }

  private limitation(construct: string, advice: string): Limitation {
    const code = this.position && this.text.slice(this.position.start, this.position.end);
    return { construct, advice, calls: [...this.calls], code };
  }

  private addFault(fault: PathFault): void {
    this.faults.push(fault);
    this.faultless = and(this.faultless, not(fault.guard));
  }

  private attempt<Result>(body: () => Result): Result | typeof STOPPED {
    try {
      return body();
    } catch (error) {
      if (error === STOPPED) return STOPPED;
      throw error;
    }
  }

  private attemptInTry(body: () => void): unknown {
    this.tryDepth++;
    const result = this.attempt(body);
    this.tryDepth--;
    return result;
  }

  private takeJumps(target: object, mark: number, entry: Expr): Case[] {
    if (this.jumps.length === mark) return [];
    const recent = this.jumps.splice(mark);
    this.jumps.push(...recent.filter((jump) => jump.target !== target));
    return recent
      .filter((jump) => jump.target === target)
      .map(({ guard, value }) => [given(guard, entry), value]);
  }

  /** Goes on with the paths from `entry` that have not jumped away. */
  private rejoin(entry: Expr, mark: number): void {
    const away = this.jumps.slice(mark).map(({ guard }) => not(given(guard, entry)));
    this.path = away.length === 0 ? entry : and(entry, ...away);
    if (this.path === FALSE) throw STOPPED;
  }
}
