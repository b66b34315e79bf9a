// One context of the solver, with the frames of a transition system in it. Frame k is tick k.
import { MolholesError } from "../../support/errors.js";
import { and } from "../smt/boolean.js";
import { equal } from "../smt/numeric.js";
import { type SExpression, parseExpression, printConstant, SmtPrinter, readConstant } from "../smt/smtlib.js";
import type { TransitionSystem } from "../smt/state.js";
import { type ExprValue, type Expr, variable } from "../smt/term.js";
import { Interrupted, type SolverThread } from "./thread.js";

export type Assignment = ReadonlyMap<Expr, ExprValue>;

export const nameAt = (term: Expr, frame: number | string) => `${term.key}_${frame}`;

export const printAt = (term: Expr, frame: number) =>
  new SmtPrinter((free) => nameAt(free, frame)).print(term);

/** A transition system in the solver's language. */
export class Encoding {
  readonly state: readonly Expr[];
  /** Z3 does not keep to its limit on effort for these, so they always run where they can be interrupted. */
  readonly isNonlinear: boolean;
  /** One tick, with `@` in place of its frame and `#` in place of the next. It defines `ok_@`. */
  private readonly relation: string;

  constructor(readonly system: TransitionSystem) {
    const { variables, constraint, property, terms } = system;
    this.state = variables.map(({ current }) => current);
    this.isNonlinear = terms.some(
      ({ operator, args }) => operator === "divide" || (operator === "multiply" && !args[0]!.rational),
    );
    const ok = variable("Bool");
    const names = new Map([[ok, "ok_@"]]);
    const updates = variables.map(({ current, next }) => {
      const after = variable(current.sort);
      names.set(after, nameAt(current, "#"));
      return equal(after, next);
    });
    const printer = new SmtPrinter((free) => names.get(free) ?? nameAt(free, "@"));
    this.relation = printer.print(and(constraint, equal(ok, property), ...updates));
  }

  relationAt(frame: number): string {
    return this.relation.replaceAll("@", String(frame)).replaceAll("#", String(frame + 1));
  }

  /** Each variable of a frame that the frame before does not have, with its sort. */
  namesAt(frame: number): string[] {
    const named = (terms: readonly Expr[], at: number) =>
      terms.map((term) => `${nameAt(term, at)} ${term.sort}`);
    return [
      ...(frame === 0 ? named(this.state, 0) : []),
      ...named(this.system.locals, frame),
      `ok_${frame} Bool`,
      ...named(this.state, frame + 1),
    ];
  }

  get initialValues(): string[] {
    return this.system.variables.map(({ current, initial }) => printConstant(initial, current.sort));
  }

  get isInitial(): string {
    return `(and true ${this.initialValues.map((value, index) => `(= ${nameAt(this.state[index]!, 0)} ${value})`).join("")})`;
  }
}

/** In Z3's own units. Most queries need less, and are answered sooner without a change of thread. */
const SHORT_EFFORT = 400_000;

let sessionCount = 0;

export class SolverSession {
  frameCount = 0;
  private readonly id = sessionCount++;
  private unsent = "";
  private isSlow: boolean;

  constructor(
    private readonly thread: SolverThread,
    private readonly signal: AbortSignal,
    readonly encoding: Encoding,
  ) {
    this.isSlow = encoding.isNonlinear;
    // Z3's older simplex is about twice as fast here, but weak at products and floors.
    const isPlain =
      !encoding.isNonlinear && !encoding.system.terms.some(({ operator }) => operator === "floor");
    this.add(`(set-option :smt.arith.solver ${isPlain ? 2 : 6})`);
  }

  /** Commands go with the next question. */
  add(commands: string): void {
    this.unsent += commands;
  }

  addFrame(): void {
    const frame = this.frameCount++;
    for (const name of this.encoding.namesAt(frame)) this.add(`(declare-const ${name})`);
    this.add(`(assert ${this.encoding.relationAt(frame)})`);
  }

  /** Whether the assertions and `goal` can all be true. `then` may read the model. Throws `Interrupted` if Z3 gives up. */
  async isSatisfiable(goal: string, then?: () => Promise<void>): Promise<boolean> {
    this.add(`(push)(assert ${goal})`);
    let answer = this.isSlow
      ? ""
      : await this.ask(`(set-option :rlimit ${SHORT_EFFORT})(check-sat)(set-option :rlimit 0)`);
    if (answer !== "sat" && answer !== "unsat") {
      this.isSlow = true;
      answer = await this.ask("(check-sat)", true);
    }
    if (answer !== "sat" && answer !== "unsat") throw new Interrupted();
    if (answer === "sat") await then?.();
    this.add("(pop)");
    return answer === "sat";
  }

  /** The values of free terms in the last model. */
  async valuesAt(terms: readonly Expr[], frame: number): Promise<Assignment> {
    if (terms.length === 0) return new Map();
    const question = `(get-value (${terms.map((term) => nameAt(term, frame)).join(" ")}))`;
    let answer = await this.ask(question);
    if (answer.includes("root-obj"))
      answer = await this.ask(
        `(set-option :pp.decimal true)(set-option :pp.decimal_precision 40)${question}(set-option :pp.decimal false)`,
      );
    const pairs = parseExpression(answer) as SExpression[][];
    return new Map(terms.map((term, index) => [term, readConstant(pairs[index]![1]!)]));
  }

  async ask(question: string, isLong = false): Promise<string> {
    const text = this.unsent + question;
    this.unsent = "";
    const answer = (await this.thread.ask({ session: this.id, text, isLong }, this.signal)).trim();
    if (!answer.includes("(error")) return answer;
    if (/cancel|memory|resource limit/.test(answer)) throw new Interrupted();
    // After an error, some assertion may be missing, so no later answer can be trusted.
    throw new MolholesError(
      "solver-failed",
      `z3-solver refused a formula of prove(): ${answer.slice(0, 300)}`,
    );
  }
}
