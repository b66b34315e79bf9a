// The chain of calls that describes an automaton, at run time. types.ts has its public type.
import type {
  AfterTooEarly,
  DefinedTwice,
  NotABody,
  NotATest,
  OptionsAsPayload,
  UndefinedMode,
  Unstarted,
} from "../../typelevel/sentences.js";
import {
  refuseExtraArguments,
  throwInvalidArgument,
  throwUsageError,
  requireFunction,
  requireName,
  requireSeconds,
} from "../../support/arguments.js";
import { requireOptions } from "../../support/options.js";
import { needingClock } from "../../dsl/clocked.js";
import { expand, type Opening } from "../../dsl/expand.js";
import { LEFT_OPEN, OpenProc, PipelineValue } from "../../dsl/open-proc.js";
import { requireWait } from "../../support/stopwatch.js";
import { describe, isObject } from "../../support/values.js";
import { termOf, Unfinished } from "../../dsl/term.js";
import { nest } from "../../runtime/nest.js";
import { indexesOf } from "../children.js";
import { FIRST_STOPWATCH, horizonOf, type Mode, type ModeCallback, type ModeTransition } from "./chart.js";
import { automatonStructure } from "./structure.js";

/** A transition that names its target, which may not be defined yet. */
type Draft<Transition = ModeTransition> = Transition extends unknown
  ? Omit<Transition, "to"> & { readonly target: string }
  : never;

interface DraftMode {
  readonly name: string;
  readonly body: OpenProc;
  readonly transitions: readonly Draft[];
}

const opening: Opening = {
  names: ["arg", "payload"],
  reserved: ["mode"],
  values: ({ split }, x) => split(x),
};

function resumeOption(where: string, options: unknown = {}): boolean {
  requireOptions(where, options, ["resume"]);
  const { resume = false } = options as { resume?: unknown };
  return typeof resume === "boolean"
    ? resume
    : throwInvalidArgument(`${where}, for resume,`, "true or false", resume);
}

declare const console: { warn(message: string): void };

/** The last two arguments of `.if` and `.after`. */
function payloadAndOptions(where: string, target: string, payload: unknown, options: unknown) {
  // Only the types know whether the target takes such a payload, so this cannot be an error.
  if (options === undefined && isObject(payload) && Object.keys(payload).join() === "resume")
    console.warn(
      `{ resume } is the fourth argument: pass undefined before it, as the payload of mode '${target}'` satisfies OptionsAsPayload<string>,
    );
  return {
    payload: typeof payload === "function" ? (payload as ModeCallback) : () => payload,
    resume: resumeOption(where, options),
  };
}

export class Builder extends Unfinished {
  constructor(
    private readonly common: readonly Draft[] = [],
    private readonly defined: readonly DraftMode[] = [],
  ) {
    super();
    Object.freeze(this);
  }

  get problem() {
    return `no term, since ${"an automaton is not a term yet: end it with .start(mode)" satisfies Unstarted}`;
  }

  mode(name: string, extend: (open: OpenProc) => unknown = (open) => open): Builder {
    refuseExtraArguments(".mode()", arguments, 2);
    requireName(".mode()", name);
    requireFunction(`.mode("${name}")`, extend);
    if (this.defined.some((mode) => mode.name === name))
      throwUsageError<DefinedTwice<string>>(`mode '${name}' is defined twice: keep one .mode for it`);
    const body = extend(new OpenProc());
    if (body instanceof PipelineValue) throwUsageError(LEFT_OPEN);
    if (!(body instanceof OpenProc))
      throwUsageError<NotABody<string>>(
        `the body of mode '${name}' must give its proc, still open: return the chain, without .returns`,
      );
    return new Builder(this.common, [...this.defined, { name, body, transitions: [] }]);
  }

  when(test: ModeCallback, target: string, options?: unknown): Builder {
    refuseExtraArguments(".when()", arguments, 3);
    requireFunction(".when()", test);
    requireName(".when()", target);
    const resume = resumeOption(".when()", options);
    return this.with({ kind: "when", test, target, resume, isCommon: this.defined.length === 0 });
  }

  if(test: ModeCallback, target: string, payload?: unknown, options?: unknown): Builder {
    refuseExtraArguments(".if()", arguments, 4);
    if (typeof test !== "function")
      throwUsageError<`${string}: ${NotATest}`>(
        `.if() expects a function, but got ${describe(test)}: a test must be a function of the names, as in ({ arg }) => arg > 0`,
      );
    requireName(".if()", target);
    const rest = payloadAndOptions(".if()", target, payload, options);
    return this.with({ kind: "if", test, target, isCommon: this.defined.length === 0, ...rest });
  }

  after(seconds: number | ModeCallback, target: string, payload?: unknown, options?: unknown): Builder {
    refuseExtraArguments(".after()", arguments, 4);
    const { name } =
      this.defined.at(-1) ??
      throwUsageError<AfterTooEarly>(".after belongs to the mode above it: move it below a .mode");
    const isConstant = typeof seconds !== "function";
    if (isConstant) requireSeconds(".after()", seconds);
    requireName(".after()", target);
    const where = `in mode '${name}', .after`;
    return this.with({
      kind: "after",
      target,
      constant: isConstant ? seconds : undefined,
      seconds: isConstant ? () => seconds : (names) => requireWait(where, "seconds", seconds(names)),
      ...payloadAndOptions(".after()", target, payload, options),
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
    refuseExtraArguments(".start()", arguments, 2);
    requireName(".start()", first);
    const { common, defined } = this;
    const indexes = indexesOf(defined.map(({ name }) => name));
    const indexOf = (name: string) =>
      indexes.get(name) ??
      throwUsageError<UndefinedMode<string>>(
        `mode '${name}' is not defined: add it with .mode, or correct the name`,
      );
    const drafts = [...common, ...defined.flatMap(({ transitions }) => transitions)];
    const resumed = new Set(drafts.filter(({ resume }) => resume).map(({ target }) => target));
    const timed = defined.filter(({ transitions }) => transitions.some(({ kind }) => kind === "after"));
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
        afters: transitions.filter((each) => each.kind === "after"),
        isResumable: resumed.has(mode.name),
        stopwatchAt: timed.includes(mode) ? FIRST_STOPWATCH + 2 * timed.indexOf(mode) : undefined,
        instanceAt: FIRST_STOPWATCH + 2 * timed.length + index,
      };
    });
    const machine = nest(
      automatonStructure(modes, indexOf(first), payload),
      bodies.map(({ node }) => node),
    );
    return termOf(timed.length > 0 ? needingClock(".after", horizonOf(modes), machine) : machine);
  }
}
