// Wormholes, the language that Molholes extends. A term holds its translation to Molholes, and the ports that it uses.
import type { Guard } from "../typelevel/guards.js";
import type { UsedTwice } from "../typelevel/sentences.js";
import type { Exactly, Flat, PairHint } from "../typelevel/values.js";
import { ProgramError } from "../support/errors.js";
import {
  refuseExtraArguments,
  throwInvalidArgument,
  requireFunction,
  requireName,
} from "../support/arguments.js";
import { Branded } from "../support/brand.js";
import { outsideWormhole, usedTwice } from "./faults.js";
import { accessNode, arrNode, chain, compNode, firstNode, glueNode, loopNode, type Node } from "./node.js";
import { doubled, secondHalf, swapped } from "./pairs.js";
import { assemble, type Program } from "./program.js";
import { makeRef, type Ref } from "./resources.js";

/** A resource of type ⟨Sent, Received⟩: using it sends one value and receives one. */
export interface Port<in out Name extends string, in out Sent, in out Received> {
  readonly name: Name;
  readonly "~port": Exactly<[Name, Sent, Received]>;
}

interface AnyPort {
  readonly name: string;
}

type Disjoint<Accepted, Uses extends AnyPort, More extends AnyPort> = Guard<
  Accepted,
  UsedTwice<Uses["name"] & More["name"]>
>;

/** A Wormholes term from `A` to `B`. `Uses` is the union of the ports that it uses. */
export interface RSF<in A, out B, in out Uses extends AnyPort = never> {
  readonly "~rsf": (a: A) => B;
  readonly "~uses": Exactly<Uses>;
  /** Runs `next` on the result of this term. */
  pipe<C, Own extends AnyPort, More extends AnyPort>(
    this: { readonly "~uses": Exactly<Own> },
    next: Disjoint<RSF<B, C, More>, Own, More>,
  ): RSF<A, C, Own | NoInfer<More>>;
}

class PortValue extends Branded {
  constructor(
    readonly name: string,
    readonly node: Node,
    /** The input and output that an unbound port stands for. */
    readonly resources?: readonly Ref[],
  ) {
    super();
  }
}

class RSFValue extends Branded {
  constructor(
    readonly node: Node,
    readonly uses: readonly PortValue[],
  ) {
    super();
    Object.freeze(this);
  }

  pipe(next: unknown): RSFValue {
    refuseExtraArguments("pipe()", arguments, 1);
    const { node, uses } = valueOf("pipe()", next);
    const clashes = uses.filter(({ name }) => this.uses.some((used) => used.name === name));
    if (clashes.length > 0) throw new ProgramError(clashes.map(({ name }) => usedTwice(name)));
    return new RSFValue(compNode(this.node, node), uses.length > 0 ? [...this.uses, ...uses] : this.uses);
  }
}

const valueOf = (where: string, term: unknown) =>
  term instanceof RSFValue ? term : throwInvalidArgument(where, "a term of molholes/wormholes", term);

const dup = /* @__PURE__ */ glueNode(doubled);
const snd = /* @__PURE__ */ glueNode(secondHalf);
const unit = /* @__PURE__ */ glueNode(({ call }) => call(() => undefined));
const send = (ref: Ref) => chain([dup, accessNode("set", ref)]);
const receive = (ref: Ref) => chain([accessNode("get", ref), snd]);

/** Declares an unbound resource: `port("sensor")<Request, Reply>()`. */
export function port<Name extends string>(name: Name): <Sent, Received>() => Port<Name, Sent, Received> {
  refuseExtraArguments("port()", arguments, 1);
  requireName("port()", name);
  const [input, output] = [makeRef(name, { kind: "input" }), makeRef(name, { kind: "output" })];
  const made = new PortValue(name, chain([send(output), receive(input)]), [input, output]);
  return function () {
    refuseExtraArguments(`port("${name}")()`, arguments, 0);
    return made as never;
  };
}

/** Uses a resource. */
export function rsf<Name extends string, Sent, Received>(
  resource: Port<Name, Sent, Received>,
): RSF<Sent, Received, Port<Name, Sent, Received>> {
  refuseExtraArguments("rsf()", arguments, 1);
  const used = resource instanceof PortValue ? resource : throwInvalidArgument("rsf()", "a port", resource);
  return new RSFValue(used.node, [used]) as never;
}

/** Makes a term of a function. */
export function arr<A, B>(f: (a: A) => B | PairHint): RSF<A, B> {
  refuseExtraArguments("arr()", arguments, 1);
  requireFunction("arr()", f);
  return new RSFValue(arrNode(f as never), []) as never;
}

/** Runs a term on the first half of a pair. */
export function first<A, B, C, Uses extends AnyPort>(
  term: RSF<A, B, Uses>,
): RSF<readonly [A, C], [B, C], Uses> {
  refuseExtraArguments("first()", arguments, 1);
  const { node, uses } = valueOf("first()", term);
  return new RSFValue(firstNode(node), uses) as never;
}

/** Runs `right` on the result of `left`. */
export function comp<A, B, C, Uses extends AnyPort, More extends AnyPort>(
  left: RSF<A, B, Uses>,
  right: Disjoint<RSF<B, C, More>, Uses, More>,
): RSF<A, C, Uses | NoInfer<More>> {
  refuseExtraArguments("comp()", arguments, 2);
  return valueOf("comp()", left).pipe(right) as never;
}

/**
 * Binds the two ends of a channel in a term. The `get` end gives `initial`, and then what was last
 * sent to the `set` end on an earlier tick.
 */
export function wormhole<Name extends string, Value, A, B, Uses extends AnyPort>(
  name: Name,
  initial: Value,
  body: (get: Port<`${Name}.get`, void, Value>, set: Port<`${Name}.set`, Value, void>) => RSF<A, B, Uses>,
): RSF<A, B, Exclude<Uses, { name: `${Name}.get` | `${Name}.set` }>> {
  refuseExtraArguments("wormhole()", arguments, 3);
  requireName("wormhole()", name);
  requireFunction("wormhole()", body);
  const [old, next] = ["get", "set"].map((end) =>
    makeRef(`${name}.${end}`, { kind: "internal", initial }),
  ) as [Ref, Ref];
  const ends = [new PortValue(old.name, receive(old)), new PortValue(next.name, chain([send(next), unit]))];
  const { node, uses } = valueOf("the body of wormhole()", body(ends[0] as never, ends[1] as never));
  // The channel's value is the state of a loop, so each use of the term has its own. It is copied into both
  // internals before the body runs, and taken from the `set` end afterwards.
  const copy = chain([glueNode(swapped), firstNode(send(old)), glueNode(swapped), accessNode("set", next)]);
  const translated = loopNode({ name, initial }, chain([copy, node, accessNode("get", next)]));
  return new RSFValue(
    translated,
    uses.filter((used) => !ends.includes(used)),
  ) as never;
}

type PortValues<Uses extends AnyPort, Side extends 1 | 2> = Flat<{
  [Used in Uses as Used["name"]]: Used extends {
    "~port": { names: (names: never) => infer Types extends unknown[] };
  }
    ? Types[Side]
    : never;
}>;

/** Translates to Molholes. Each port in use becomes an input for what it receives, and an output for what it sends. */
export function toProgram<Uses extends AnyPort>(
  term: RSF<void, unknown, Uses>,
): Program<PortValues<Uses, 2>, PortValues<Uses, 1>, never> {
  refuseExtraArguments("toProgram()", arguments, 1);
  const { node, uses } = valueOf("toProgram()", term);
  const escaped = uses.filter(({ resources }) => !resources);
  if (escaped.length > 0) throw new ProgramError(escaped.map(({ name }) => outsideWormhole(name)));
  return assemble(new Map(uses.flatMap(({ resources }) => resources!.map((ref) => [ref, ref.name]))), node);
}
