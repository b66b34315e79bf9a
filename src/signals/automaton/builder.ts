// The chain of calls that describes an automaton, at run time. types.ts has its public type.
import type {
  AfterTooEarly,
  DefinedTwice,
  NotABody,
  UndefinedMode,
  Unstarted,
} from "../../typelevel/sentences.js";
import {
  throwInvalidArgument,
  throwUsageError,
  requireFunction,
  requireName,
  requireSeconds,
} from "../../support/arguments.js";
import { requireOptions } from "../../support/options.js";
import { needingClock } from "../../dsl/clocked.js";
import { expand, type Opening } from "../../dsl/expand.js";
import { LEFT_OPEN, OpenProc, Pipeline } from "../../dsl/open-proc.js";
import { requireWait } from "../../support/stopwatch.js";
import { termOf, Unfinished } from "../../dsl/term.js";
import { nest } from "../../runtime/nesting/nest.js";
import { indexesOf } from "../children.js";
import { type After, horizonOf, type Mode, type Test, WATCHES, type When } from "./chart.js";
import { automatonStructure } from "./structure.js";

/** A transition, whose target may not be defined yet. */
type Draft = (Omit<When, "to"> | Omit<After, "to">) & { readonly target: string };

interface Defined {
  readonly name: string;
  readonly body: OpenProc;
  readonly transitions: readonly Draft[];
}

const opening: Opening = {
  names: ["arg", "payload"],
  reserved: ["mode"],
  values: ({ split }, x) => split(x),
};

export class Builder extends Unfinished {
  constructor(
    private readonly common: readonly Draft[] = [],
    private readonly defined: readonly Defined[] = [],
  ) {
    super();
    Object.freeze(this);
  }

  get problem() {
    return `no term, since ${"an automaton is not a term yet: end it with .start(mode)" satisfies Unstarted}`;
  }

  mode(name: string, extend: (open: OpenProc) => unknown = (open) => open): Builder {
    requireName(".mode()", name);
    requireFunction(`.mode("${name}")`, extend);
    if (this.defined.some((mode) => mode.name === name))
      throwUsageError<DefinedTwice<string>>(`mode '${name}' is defined twice: keep one .mode for it`);
    const body = extend(new OpenProc());
    if (body instanceof Pipeline) throwUsageError(LEFT_OPEN);
    if (!(body instanceof OpenProc))
      throwUsageError<NotABody<string>>(
        `the body of mode '${name}' must give its proc, still open: return the chain, without .returns`,
      );
    return new Builder(this.common, [...this.defined, { name, body, transitions: [] }]);
  }

  when(test: Test, target: string, options: { resume?: boolean } = {}): Builder {
    requireFunction(".when()", test);
    requireName(".when()", target);
    requireOptions(".when()", options, ["resume"]);
    const { resume = false } = options;
    if (typeof resume !== "boolean") throwInvalidArgument(".when(), for resume,", "true or false", resume);
    return this.with({ test, target, resume, isCommon: this.defined.length === 0 });
  }

  after(seconds: number | Test, target: string, payload?: unknown): Builder {
    const { name } =
      this.defined.at(-1) ??
      throwUsageError<AfterTooEarly>(".after belongs to the mode above it: move it below a .mode");
    const isConstant = typeof seconds !== "function";
    if (isConstant) requireSeconds(".after()", seconds);
    requireName(".after()", target);
    const where = `in mode '${name}', .after`;
    return this.with({
      target,
      constant: isConstant ? seconds : undefined,
      seconds: isConstant ? () => seconds : (names) => requireWait(where, "seconds", seconds(names)),
      payload: typeof payload === "function" ? (payload as Test) : () => payload,
    });
  }

  private with(draft: Draft): Builder {
    const last = this.defined.at(-1);
    if (!last) return new Builder([...this.common, draft]);
    return new Builder(this.common, [
      ...this.defined.slice(0, -1),
      { ...last, transitions: [...last.transitions, draft] },
    ]);
  }

  start(first: string, payload?: unknown): unknown {
    requireName(".start()", first);
    const { common, defined } = this;
    const indexes = indexesOf(defined.map(({ name }) => name));
    const indexOf = (name: string) =>
      indexes.get(name) ??
      throwUsageError<UndefinedMode<string>>(
        `mode '${name}' is not defined: add it with .mode, or correct the name`,
      );
    const drafts = [...common, ...defined.flatMap(({ transitions }) => transitions)];
    const resumed = new Set(
      drafts.flatMap((draft) => ("test" in draft && draft.resume ? [draft.target] : [])),
    );
    const timed = defined.filter(({ transitions }) => transitions.some((draft) => "seconds" in draft));
    const bodies = defined.map(({ body }) => expand(body, opening));

    const modes = defined.map((mode, index): Mode => {
      const transitions = [...common, ...mode.transitions].map((draft) => ({
        ...draft,
        to: indexOf(draft.target),
      }));
      return {
        name: mode.name,
        names: bodies[index]!.names.slice(opening.names.length),
        transitions,
        afters: transitions.filter((each) => "seconds" in each),
        isResumable: resumed.has(mode.name),
        watch: timed.includes(mode) ? WATCHES + 2 * timed.indexOf(mode) : undefined,
        instance: WATCHES + 2 * timed.length + index,
      };
    });
    const machine = nest(
      automatonStructure(modes, indexOf(first), payload),
      bodies.map(({ node }) => node),
    );
    return termOf(timed.length > 0 ? needingClock(".after", horizonOf(modes), machine) : machine);
  }
}
