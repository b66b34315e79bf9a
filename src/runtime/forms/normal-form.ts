import { refuseExtraArguments } from "../../support/arguments.js";
import { checkTerm } from "../../dsl/check.js";
import { accessNode, arrNode, chain, type Node } from "../../dsl/node.js";
import { assemble, isInput, type Program, ProgramValue } from "../../dsl/program.js";
import type { Ref, Resource } from "../../dsl/resources.js";
import { type Term, termOf } from "../../dsl/term.js";
import { asFunction, type Wire, type Wires, type Wiring } from "../../dsl/wiring.js";
import type { Mistake } from "../../typelevel/guards.js";
import type { NotShowable } from "../../typelevel/sentences.js";
import { allocate, layoutOf } from "../lowering/layout.js";
import { flatten, planOf } from "../lowering/flatten.js";
import { ARGUMENT, type Op, type Plan } from "../lowering/plan.js";
import { bodyOf, type Showable } from "../../dsl/show.js";

/** The parts of `get r₁ >>> … >>> get rₙ >>> arr f >>> set w₁ >>> … >>> set wₘ`. */
export interface NormalForm {
  /** Inputs, then internals. */
  readonly reads: readonly Resource[];
  /** Internals, then outputs. */
  readonly writes: readonly Resource[];
  /** Pure. It maps `[[[a, r₁], …], rₙ]` to `[[[b, wₘ], …], w₁]`. */
  readonly f: (pairs: unknown) => unknown;
}

function perform(wires: Wires, op: Op, args: readonly Wire[]): readonly Wire[] {
  const [a, b] = args as [Wire, Wire];
  switch (op.kind) {
    case "call":
      return [wires.call(op.f, ...args)];
    case "callOnScope":
      return [wires.callOnScope(op.f, a)];
    case "foldOnScope":
      return [wires.foldOnScope(op.f, a, b)];
    case "pair":
      return [wires.pair(a, b)];
    case "split":
      return wires.split(a);
    case "scope":
      return [wires.scope(op.size)];
    default:
      wires.bind(a, (op as Extract<Op, { kind: "bind" }>).name, b);
      return [];
  }
}

/** The plan as a function on nested pairs. It is a wiring, so flattening it gives the same operations again. */
function replay(plan: Plan, reads: readonly Ref[], writes: readonly Ref[]): Wiring {
  const outermostFirst = [...reads].reverse().map((ref) => plan.reads.get(ref) ?? plan.registers);
  return (wires, pairs) => {
    const registers = Array.from<Wire>({ length: plan.registers + 1 });
    let rest = pairs;
    for (const register of outermostFirst) [rest, registers[register]] = wires.split(rest);
    registers[ARGUMENT] = rest;
    for (const op of plan.ops) {
      const results = perform(
        wires,
        op,
        op.args.map((register) => registers[register]!),
      );
      results.forEach((result, index) => (registers[op.out + index] = result));
    }
    return writes.reduceRight(
      (inner, ref) => wires.pair(inner, registers[plan.writes.get(ref)!]!),
      registers[plan.result]!,
    );
  };
}

/** A program keeps the order in which it declares its resources; a term has the order of first use. */
function planAndResources(subject: unknown, body: Node) {
  if (subject instanceof ProgramValue) {
    const layout = layoutOf(subject);
    return { ...layout, plan: planOf(layout) };
  }
  checkTerm(body);
  const allocated = allocate(body);
  const plan = flatten(allocated.body);
  const inputs = [...plan.reads.keys()].filter(isInput);
  return {
    ...allocated,
    plan,
    inputs,
    outputs: [...plan.writes.keys()].filter((ref) => ref.kind === "output"),
  };
}

function partsOf(where: string, subject: unknown) {
  const { plan, inputs, outputs, cells } = planAndResources(subject, bodyOf(where, subject));
  const internals = cells.map(({ ref }) => ref);
  const reads = [...inputs, ...internals.filter((ref) => plan.reads.has(ref))];
  const writes = [...internals.filter((ref) => plan.writes.has(ref)), ...outputs];
  return { plan, inputs, outputs, cells, reads, writes, wiring: replay(plan, reads, writes) };
}

/** The number of operations in a plan, including those of its structures' children. */
const sizeOf = (plan: Plan) =>
  plan.ops.reduce((size, op) => size + (op.kind === "call" ? (op.size ?? 1) : 1), 0);

/** The reads, the writes and the function of the normal form of a term or program. */
export function normalForm(subject: Showable): NormalForm {
  refuseExtraArguments("normalForm()", arguments, 1);
  const { reads, writes, wiring } = partsOf("normalForm()", subject);
  return { reads: reads as Resource[], writes: writes as Resource[], f: asFunction(wiring) };
}

/**
 * The equivalent `get … >>> arr f >>> set …`, which reads and writes each resource at most once.
 * Private state turns into internals, so two uses of one normalised term share their state.
 */
export function normalize<Inputs, Outputs, Clock extends string>(
  program: Program<Inputs, Outputs, Clock> | Mistake<NotShowable>,
): Program<Inputs, Outputs, Clock>;
export function normalize<A, B, Reads extends string, Writes extends string>(
  term: Term<A, B, Reads, Writes> | Mistake<NotShowable>,
): Term<A, B, Reads, Writes>;
export function normalize(subject: unknown): unknown {
  refuseExtraArguments("normalize()", arguments, 1);
  const { plan, inputs, outputs, cells, reads, writes, wiring } = partsOf("normalize()", subject);
  const { depth } = bodyOf("normalize()", subject);
  const body = chain([
    ...reads.map((ref) => accessNode("get", ref)),
    // It keeps the size and depth of the original, so that the limits on those still apply.
    arrNode(asFunction(wiring), { wiring, label: "f", size: Math.max(1, sizeOf(plan)), depth }),
    ...writes.map((ref) => accessNode("set", ref)),
  ]);
  if (!(subject instanceof ProgramValue)) return termOf(body);
  // Declaring all state under its key lets the two programs load each other's snapshots.
  const declared = [...inputs, ...outputs].map((ref) => [ref, ref.name] as const);
  return assemble(new Map([...declared, ...cells.map(({ ref, key }) => [ref, key] as const)]), body);
}
