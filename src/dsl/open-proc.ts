// The named notation at run time: a list of steps. Between steps flows the record of the names so far.
import type { NoPipeline, OpenPipeline, StillOpen } from "../typelevel/sentences.js";
import { throwInvalidArgument, throwUsageError, requireFunction, requireName } from "../support/arguments.js";
import { accessNode, chain, firstNode, glueNode, namedNode, type Node, wiredNode } from "./node.js";
import { declaredIn, makeRef, type Ref, refOf } from "./resources.js";
import { nodeOf, termOf, Unfinished } from "./term.js";
import { type Callback, type Wiring } from "./wiring.js";
import { expand, type ProcStep, type ProcSteps } from "./expand.js";
import { swapped } from "./pairs.js";

/** Where a step takes its value from. */
interface Source extends Pick<ProcStep, "uses"> {
  /** From the record to the value. */
  readonly value: Wiring;
}

function sourceOf(where: string, source: unknown): Source {
  if (typeof source === "string") return { uses: source, value: ({ pick }, scope) => pick(scope, source) };
  if (typeof source !== "function") throwInvalidArgument(where, "a function or a bound name", source);
  return { value: ({ callOnScope }, scope) => callOnScope(source as Callback, scope) };
}

/** The record becomes `[record, value]`, as it does by a `get`. */
const fetch = ({ value }: Source, step: string) =>
  glueNode((wires, scope) => wires.pair(scope, value(wires, scope)), { step });

/** `[record, value]` becomes the record, with one more name. */
const binding = (name: string) =>
  glueNode(
    ({ bind, split }, x) => {
      const [scope, value] = split(x);
      return bind(scope, name, value);
    },
    { binds: [name] },
  );

/** Runs terms on the value in `[record, value]`. */
function through(name: string, terms: readonly Node[]): Node[] {
  const turn = glueNode(swapped);
  return terms.length > 0 ? [turn, firstNode(namedNode(name, chain(terms))), turn] : [];
}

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
    const ref = refOf(".read()", resource);
    const name = alias ?? ref.name;
    requireName(".read()", name);
    return new OpenProc(this, { nodes: [accessNode("get", ref), binding(name)], binds: name, reads: ref });
  }

  readAll(resources: unknown): OpenProc {
    const inputs = [...declaredIn(".readAll()", resources).keys()].filter(({ kind }) => kind === "input");
    return inputs.reduce((open: OpenProc, input) => open.read(input), this);
  }

  fold(name: string, initial: unknown, next: Callback): OpenProc {
    requireName(".fold()", name);
    requireFunction(`.fold("${name}")`, next);
    const state = makeRef(name, { kind: "internal", initial });
    const update = wiredNode(
      ({ split, bind, foldOnScope }, x) => {
        const [scope, previous] = split(x);
        return bind(scope, name, foldOnScope(next, previous, scope));
      },
      { label: name, step: name, binds: [name] },
    );
    const nodes = [
      accessNode("get", state),
      update,
      fetch(sourceOf("", name), name),
      accessNode("set", state),
    ];
    return new OpenProc(this, { nodes, binds: name, folds: state });
  }

  let(name: string, compute: Callback): OpenProc {
    requireName(".let()", name);
    requireFunction(`.let("${name}")`, compute);
    const notes = { label: name, step: name, binds: [name] };
    const node = wiredNode(
      ({ callOnScope, bind }, scope) => bind(scope, name, callOnScope(compute, scope)),
      notes,
    );
    return new OpenProc(this, { nodes: [node], binds: name });
  }

  feed(name: string, term: unknown, select: unknown = () => undefined): OpenProc {
    requireName(".feed()", name);
    const where = `.feed("${name}")`;
    return new Pipeline(this, sourceOf(where, select), [nodeOf(where, term)]).as(name);
  }

  from(source: unknown): Pipeline {
    const isResource = typeof source === "object";
    return new Pipeline(this, isResource ? refOf(".from()", source) : sourceOf(".from()", source), []);
  }

  write(resource: unknown, compute: unknown): OpenProc {
    refOf(".write()", resource);
    return new Pipeline(this, sourceOf(".write()", compute), []).to(resource);
  }

  state(name: string, initial: unknown): OpenProc {
    requireName(".state()", name);
    const state = makeRef(name, { kind: "internal", initial });
    return new OpenProc(this, { nodes: [accessNode("get", state), binding(name)], binds: name, state });
  }

  next(name: string, compute: unknown): OpenProc {
    requireName(".next()", name);
    const source = sourceOf(`.next("${name}")`, compute);
    return new OpenProc(this, { ...source, nodes: [fetch(source, name)], advances: name });
  }

  returns(compute: unknown): unknown {
    const source = sourceOf(".returns()", compute);
    const result = wiredNode(source.value, { label: "returns", step: "returns" });
    return termOf(expand(new OpenProc(this, { ...source, nodes: [result] })).node);
  }
}

export const LEFT_OPEN: OpenPipeline = "a pipeline is left open: end it with .as(name) or .to(resource)";

export class Pipeline extends Unfinished {
  constructor(
    private readonly proc: OpenProc,
    private readonly source: Source | Ref,
    private readonly terms: readonly Node[],
  ) {
    super();
    Object.freeze(this);
  }

  get problem() {
    return `no term, since ${LEFT_OPEN}`;
  }

  pipe(term: unknown): Pipeline {
    return new Pipeline(this.proc, this.source, [...this.terms, nodeOf(".pipe()", term)]);
  }

  as(name: string): OpenProc {
    requireName(".as()", name);
    return this.end(name, binding(name), { binds: name });
  }

  to(resource: unknown): OpenProc {
    const ref = refOf(".to()", resource);
    return this.end(ref.name, accessNode("set", ref));
  }

  private end(name: string, last: Node, step?: Partial<ProcStep>): OpenProc {
    const { source } = this;
    const [first, notes] =
      "kind" in source ? [accessNode("get", source), { reads: source }] : [fetch(source, name), source];
    return new OpenProc(this.proc, { ...notes, ...step, nodes: [first, ...through(name, this.terms), last] });
  }
}

// Plain JavaScript gets the compiler's sentence for a step of the other kind, and not "is not a function".
const refusing = (prototype: object, names: string, sentence: string) =>
  names.split(" ").forEach((name) => Reflect.set(prototype, name, () => throwUsageError(sentence)));

refusing(Pipeline.prototype, "read readAll let fold feed from write state next returns", LEFT_OPEN);
refusing(OpenProc.prototype, "pipe as to", "no pipeline is open: start one with .from" satisfies NoPipeline);
