// A `proc` at run time: a list of steps, each of which holds the nodes that it expands into. The value that flows
// from one step to the next is the record of the names bound so far. proc.ts has the public type.
import type { NoPipeline, NotAFold, OpenPipeline, StillOpen } from "../typelevel/sentences.js";
import {
  refuseExtraArguments,
  requireFunction,
  requireName,
  throwInvalidArgument,
  throwUsageError,
} from "../support/arguments.js";
import { expand, type ProcStep, type ProcSteps } from "./expand.js";
import { accessNode, chain, firstNode, glueNode, namedNode, type Node, wiredNode } from "./node.js";
import { swapped } from "./pairs.js";
import { makeRef, membersOf, type Ref, refOf } from "./resources.js";
import { nodeOf, termOf, Unfinished } from "./term.js";
import type { Callback, Wiring } from "./wiring.js";

/** Where a step takes its value from: a bound name or a callback. */
interface ValueSource extends Pick<ProcStep, "uses"> {
  /** From the record to the value. */
  readonly value: Wiring;
}

function sourceOf(where: string, source: unknown): ValueSource {
  if (typeof source === "string") return { uses: source, value: ({ pick }, scope) => pick(scope, source) };
  if (typeof source !== "function") throwInvalidArgument(where, "a function or a bound name", source);
  return { value: ({ callOnScope }, scope) => callOnScope(source as Callback, scope) };
}

/** The record becomes `[record, value]`, as it does by a `get`. */
const selectNode = ({ value }: ValueSource, step: string) =>
  glueNode((wires, scope) => wires.pair(scope, value(wires, scope)), { step });

/** `[record, value]` becomes the record, with one more name. */
const bindNode = (name: string) =>
  glueNode(
    ({ bind, split }, x) => {
      const [scope, value] = split(x);
      return bind(scope, name, value);
    },
    { binds: [name] },
  );

/** Runs terms on the value in `[record, value]`. */
function pipeNodes(name: string, terms: readonly Node[]): Node[] {
  const swap = glueNode(swapped);
  return terms.length > 0 ? [swap, firstNode(namedNode(name, chain(terms))), swap] : [];
}

/** A step that calls a callback, and binds its result. Diagrams and `explain` show it under that name. */
const computeNode = (name: string, wiring: Wiring) =>
  wiredNode(wiring, { label: name, step: name, binds: [name] });

export class OpenProc extends Unfinished implements ProcSteps {
  constructor(
    readonly before?: OpenProc,
    readonly step?: ProcStep,
  ) {
    super();
    Object.freeze(this);
  }

  get problem() {
    return "an open proc: close it with .returns()" satisfies StillOpen;
  }

  read(resource: unknown, alias?: string): OpenProc {
    refuseExtraArguments(".read()", arguments, 2);
    const ref = refOf(".read()", resource);
    const name = alias ?? ref.name;
    requireName(".read()", name);
    return new OpenProc(this, { nodes: [accessNode("get", ref), bindNode(name)], binds: name, reads: ref });
  }

  readAll(resources: unknown): OpenProc {
    refuseExtraArguments(".readAll()", arguments, 1);
    return [...membersOf(resources)].reduce(
      (open: OpenProc, ref) => (ref.kind === "input" ? open.read(ref) : open),
      this,
    );
  }

  let(name: string, compute: Callback): OpenProc {
    refuseExtraArguments(".let()", arguments, 2);
    requireName(".let()", name);
    requireFunction(`.let("${name}")`, compute);
    const node = computeNode(name, ({ callOnScope, bind }, scope) =>
      bind(scope, name, callOnScope(compute, scope)),
    );
    return new OpenProc(this, { nodes: [node], binds: name });
  }

  fold(name: string, initial: unknown, next: Callback): OpenProc {
    refuseExtraArguments(".fold()", arguments, 3);
    requireName(".fold()", name);
    if (typeof next !== "function")
      throwUsageError<NotAFold<string>>(
        `fold '${name}' needs an initial value and a function: write .fold(name, initial, (previous, names) => next)`,
      );
    const state = makeRef(name, { kind: "internal", initial });
    const update = computeNode(name, ({ split, bind, foldOnScope }, x) => {
      const [scope, previous] = split(x);
      return bind(scope, name, foldOnScope(next, previous, scope));
    });
    const nodes = [
      accessNode("get", state),
      update,
      selectNode(sourceOf(".fold()", name), name),
      accessNode("set", state),
    ];
    return new OpenProc(this, { nodes, binds: name, state, isFold: true });
  }

  feed(name: string, term: unknown, select: unknown = () => undefined): OpenProc {
    refuseExtraArguments(".feed()", arguments, 3);
    requireName(".feed()", name);
    const where = `.feed("${name}")`;
    return new PipelineValue(this, sourceOf(where, select), [nodeOf(where, term)]).as(name);
  }

  from(source: unknown): PipelineValue {
    refuseExtraArguments(".from()", arguments, 1);
    const isResource = typeof source === "object";
    return new PipelineValue(this, isResource ? refOf(".from()", source) : sourceOf(".from()", source), []);
  }

  write(resource: unknown, source: unknown): OpenProc {
    refuseExtraArguments(".write()", arguments, 2);
    refOf(".write()", resource);
    return new PipelineValue(this, sourceOf(".write()", source), []).to(resource);
  }

  state(name: string, initial: unknown): OpenProc {
    refuseExtraArguments(".state()", arguments, 2);
    requireName(".state()", name);
    const state = makeRef(name, { kind: "internal", initial });
    return new OpenProc(this, { nodes: [accessNode("get", state), bindNode(name)], binds: name, state });
  }

  next(name: string, given: unknown): OpenProc {
    refuseExtraArguments(".next()", arguments, 2);
    requireName(".next()", name);
    const source = sourceOf(`.next("${name}")`, given);
    return new OpenProc(this, { ...source, nodes: [selectNode(source, name)], advances: name });
  }

  returns(given: unknown): unknown {
    refuseExtraArguments(".returns()", arguments, 1);
    const source = sourceOf(".returns()", given);
    const result = wiredNode(source.value, { label: "returns", step: "returns" });
    return termOf(expand(new OpenProc(this, { ...source, nodes: [result] })).node);
  }
}

export const LEFT_OPEN: OpenPipeline = "a pipeline is left open: end it with .as(name) or .to(resource)";

/** A `.from` and the `.pipe`s after it. `.as` or `.to` makes them one step of the `proc`. */
export class PipelineValue extends Unfinished {
  constructor(
    private readonly proc: OpenProc,
    private readonly source: ValueSource | Ref,
    private readonly terms: readonly Node[],
  ) {
    super();
    Object.freeze(this);
  }

  get problem() {
    return `no term, since ${LEFT_OPEN}`;
  }

  pipe(term: unknown): PipelineValue {
    refuseExtraArguments(".pipe()", arguments, 1);
    return new PipelineValue(this.proc, this.source, [...this.terms, nodeOf(".pipe()", term)]);
  }

  as(name: string): OpenProc {
    refuseExtraArguments(".as()", arguments, 1);
    requireName(".as()", name);
    return this.end(name, bindNode(name), { binds: name });
  }

  to(resource: unknown): OpenProc {
    refuseExtraArguments(".to()", arguments, 1);
    const ref = refOf(".to()", resource);
    return this.end(ref.name, accessNode("set", ref));
  }

  private end(name: string, last: Node, step?: Partial<ProcStep>): OpenProc {
    const { source } = this;
    const [first, origin] =
      "kind" in source ? [accessNode("get", source), { reads: source }] : [selectNode(source, name), source];
    return new OpenProc(this.proc, {
      ...origin,
      ...step,
      nodes: [first, ...pipeNodes(name, this.terms), last],
    });
  }
}

// A step in the wrong place gets the compiler's sentence in plain JavaScript too, and not "is not a function".
const refuseSteps = (prototype: object, names: string, sentence: string) =>
  names.split(" ").forEach((name) => Reflect.set(prototype, name, () => throwUsageError(sentence)));

refuseSteps(PipelineValue.prototype, "read readAll let fold feed from write state next returns", LEFT_OPEN);
refuseSteps(
  OpenProc.prototype,
  "pipe as to",
  "no pipeline is open: start one with .from" satisfies NoPipeline,
);
