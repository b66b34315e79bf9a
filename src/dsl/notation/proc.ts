import type {
  BindVerdict,
  Guard,
  Mistake,
  Overlap,
  Postponed,
  ReadOf,
  ReadVerdict,
  Undecided,
  Use,
  WriteOf,
  WriteVerdict,
} from "../../typelevel/guards.js";
import type { WrongValue } from "../../typelevel/sentences.js";
import type { Exactly, Hint, PairHint } from "../../typelevel/values.js";
import { type Fault, requireFunction, requireName } from "../errors.js";
import { boundTwice } from "../faults.js";
import { accessNode, chain, firstNode, glueNode, namedNode, type Node, wiredNode } from "../node.js";
import { type Ref, refOf, type Resource } from "../resources.js";
import { nodeOf, type Term, termOf } from "../term.js";
import type { Callback } from "../wiring.js";

/** A name bound twice keeps its first type, so that the mistake is reported once. */
type Bind<Bound, Name extends string, Value> = [Name & Bound] extends [never]
  ? { [Key in Name]: Value }
  : unknown;

type Reader<Names, Result> = (names: { readonly [Key in keyof Names]: Names[Key] }) => Result;

/**
 * `Callback`, once `Known` is inferred. The compiler fills in a conditional type before it looks at the
 * argument, so the callback's literals and tuples are read against the type that they must have.
 */
type After<Known, Callback> = [Known] extends [never] ? Callback : Callback;

/**
 * The named notation, still open. `Names` is what is bound so far, and `Pending` holds checks that wait
 * for the names of generic resources.
 */
export interface Proc<
  in A,
  out Names,
  in out Reads extends string = never,
  in out Writes extends string = never,
  in out Pending extends string = never,
> extends Steps {
  readonly "~takes": (a: A) => void;
  readonly "~names": Names;
  readonly "~reads": Exactly<Reads | Pending>;
  readonly "~writes": Exactly<Writes>;
}

// The steps infer the proc's parameters from `this`. As members of the generic interface, each call
// would instantiate its signature over every name so far, and a chain would cost quadratic time.
interface Steps {
  /** Binds the value of a resource under the resource's name. */
  read<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Source extends Resource,
    Late extends Undecided = Use<"input", Source, Reads>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending>,
    resource: Guard<
      Source,
      [ReadVerdict<Source, Reads>] extends [never]
        ? BindVerdict<Source["name"], keyof Names>
        : ReadVerdict<Source, Reads>
    >,
  ): Proc<
    A,
    Names & Bind<keyof Names, Source["name"], Source["~value"]>,
    Reads | ReadOf<Source>,
    Writes,
    Pending | Postponed<Late>
  >;

  /** Binds the value of a resource under `name`. */
  read<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Source extends Resource,
    Name extends string,
    Late extends Undecided = Use<"input", Source, Reads>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending>,
    resource: Guard<Source, ReadVerdict<Source, Reads>>,
    name: Guard<Name, BindVerdict<Name, keyof Names>>,
  ): Proc<
    A,
    Names & Bind<keyof Names, Name, Source["~value"]>,
    Reads | ReadOf<Source>,
    Writes,
    Pending | Postponed<Late>
  >;

  /** Binds a computed value. */
  let<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Name extends string,
    Value,
  >(
    this: Proc<A, Names, Reads, Writes, Pending>,
    name: Guard<Name, BindVerdict<Name, keyof Names>>,
    compute: Reader<Names, Value | Hint>,
  ): Proc<A, Names & Bind<keyof Names, Name, Value>, Reads, Writes, Pending>;

  /** Runs a term on the selected value, and binds its result. */
  feed<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Name extends string,
    Selected,
    Value,
    MoreReads extends string,
    MoreWrites extends string,
    Late extends Undecided = Overlap<Reads, Writes, MoreReads, MoreWrites>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending>,
    name: Guard<Name, BindVerdict<Name, keyof Names>>,
    term: Guard<Term<Selected, Value, MoreReads, MoreWrites>, Overlap<Reads, Writes, MoreReads, MoreWrites>>,
    select: After<Name, Reader<Names, NoInfer<Selected>>>,
  ): Proc<
    A,
    Names & Bind<keyof Names, Name, Value>,
    Reads | NoInfer<MoreReads>,
    Writes | NoInfer<MoreWrites>,
    Pending | Postponed<Late>
  >;

  /** Runs a term that needs no value, such as a timer, and binds its result. */
  feed<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Name extends string,
    Value,
    MoreReads extends string,
    MoreWrites extends string,
    Late extends Undecided = Overlap<Reads, Writes, MoreReads, MoreWrites>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending>,
    name: Guard<Name, BindVerdict<Name, keyof Names>>,
    term: Guard<Term<void, Value, MoreReads, MoreWrites>, Overlap<Reads, Writes, MoreReads, MoreWrites>>,
  ): Proc<
    A,
    Names & Bind<keyof Names, Name, Value>,
    Reads | NoInfer<MoreReads>,
    Writes | NoInfer<MoreWrites>,
    Pending | Postponed<Late>
  >;

  /** Writes a resource. */
  write<
    A,
    Names,
    Reads extends string,
    Writes extends string,
    Pending extends string,
    Target extends Resource,
    Late extends Undecided = Use<"output", Target, Writes>,
  >(
    this: Proc<A, Names, Reads, Writes, Pending>,
    resource: Guard<Target, WriteVerdict<Target, Writes>>,
    compute: After<
      Target,
      Reader<Names, Target["~value"] | Mistake<WrongValue<Target["kind"], Target["name"]>>>
    >,
  ): Proc<A, Names, Reads, Writes | WriteOf<Target>, Pending | Postponed<Late>>;

  /** Closes the notation into a term. */
  returns<A, Names, Reads extends string, Writes extends string, Pending extends string, B>(
    this: Proc<A, Names, Reads, Writes, Pending>,
    compute: Reader<Names, B | PairHint>,
  ): Term<A, B, Reads | Pending, Writes>;
}

interface Step {
  readonly node: Node;
  readonly binds?: string;
  readonly reads?: Ref;
}

/** Between steps, the value that flows is the record of the names bound so far. */
export class OpenProc {
  constructor(
    readonly before?: OpenProc,
    readonly step?: Step,
  ) {
    Object.freeze(this);
  }

  read(resource: unknown, alias?: string): OpenProc {
    const ref = refOf(".read()", resource);
    const name = alias ?? ref.name;
    requireName(".read()", name);
    const bind = glueNode(({ bind, split }, x) => {
      const [scope, value] = split(x);
      return bind(scope, name, value);
    });
    return new OpenProc(this, { node: chain([accessNode("get", ref), bind]), binds: name, reads: ref });
  }

  let(name: string, compute: Callback): OpenProc {
    requireName(".let()", name);
    requireFunction(`.let("${name}")`, compute);
    const node = wiredNode(({ ask, bind }, scope) => bind(scope, name, ask(compute, scope)), { label: name });
    return new OpenProc(this, { node, binds: name });
  }

  feed(name: string, term: unknown, select: Callback = () => undefined): OpenProc {
    requireName(".feed()", name);
    requireFunction(`.feed("${name}")`, select);
    const node = chain([
      glueNode(({ ask, pair }, scope) => pair(ask(select, scope), scope)),
      firstNode(namedNode(name, nodeOf(`.feed("${name}")`, term))),
      glueNode(({ bind, split }, x) => {
        const [value, scope] = split(x);
        return bind(scope, name, value);
      }),
    ]);
    return new OpenProc(this, { node, binds: name });
  }

  write(resource: unknown, compute: Callback): OpenProc {
    const ref = refOf(".write()", resource);
    requireFunction(".write()", compute);
    const value = glueNode(({ ask, pair }, scope) => pair(scope, ask(compute, scope)));
    return new OpenProc(this, { node: chain([value, accessNode("set", ref)]) });
  }

  returns(compute: Callback): unknown {
    requireFunction(".returns()", compute);
    const result = wiredNode(({ ask }, scope) => ask(compute, scope), { label: "returns" });
    return termOf(chain([OpenProc.body(this), result]));
  }

  /** The steps so far, as a term that gives the record. */
  static body(last: OpenProc): Node {
    const steps: Step[] = [];
    for (let at: OpenProc | undefined = last; at?.step; at = at.before) steps.push(at.step);
    steps.reverse();

    const bound = new Map<string, Ref | undefined>([["arg", undefined]]);
    const faults: Fault[] = [];
    for (const { binds, reads } of steps) {
      if (binds === undefined) continue;
      if (!bound.has(binds)) bound.set(binds, reads);
      // The same input again under the same name is one mistake, and the check calls it a second read.
      else if (reads?.kind !== "input" || bound.get(binds) !== reads) faults.push(boundTwice(binds));
    }
    const { size } = bound;
    const open = wiredNode(({ bind, scope }, arg) => bind(scope(size), "arg", arg), { glue: true, faults });
    return chain([open, ...steps.map((step) => step.node)]);
  }
}

/**
 * Opens the named notation. The incoming value, of type `A`, is bound as `arg`.
 * @example const double = proc<number>().let("twice", ({ arg }) => 2 * arg).returns(({ twice }) => twice);
 */
export function proc<A = void>(): Proc<A, { arg: A }> {
  return new OpenProc() as never;
}
