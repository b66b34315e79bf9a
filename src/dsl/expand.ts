// Turns the steps of a `proc` into a term, and records the mistakes in its names.
import type { Fault } from "../support/errors.js";
import { boundTwice, nextTwice, noNext, notAState, notBound } from "./faults.js";
import { accessNode, chain, glueNode, localNode, type Node } from "./node.js";
import type { Ref } from "./resources.js";
import type { Wiring } from "./wiring.js";

export interface ProcStep {
  readonly nodes: readonly Node[];
  /** The name that it binds. */
  readonly binds?: string;
  /** The name that it takes its value from. */
  readonly uses?: string;
  readonly reads?: Ref;
  /** The state that it declares. */
  readonly state?: Ref;
  /** The step writes its own state, which therefore takes no `.next`. */
  readonly isFold?: boolean;
  /** For a `.next`: the name of the state. The nodes give `[record, value]`, and `expand` adds the write. */
  readonly advances?: string;
}

/** A list of steps, last first. */
export interface ProcSteps {
  readonly before?: ProcSteps | undefined;
  readonly step?: ProcStep | undefined;
}

/** How the record begins: with `arg`, which is the whole incoming value, unless a structure says otherwise. */
export interface Opening {
  readonly names: readonly string[];
  /** Names that are not bound, and may not be. */
  readonly reserved?: readonly string[];
  readonly values: (...args: Parameters<Wiring>) => readonly ReturnType<Wiring>[];
}

const argOnly: Opening = { names: ["arg"], values: (_, arg) => [arg] };

/** The steps as a term that gives the record, and the names that they bind. */
export function expand(last: ProcSteps, opening = argOnly): { node: Node; names: string[] } {
  const steps: ProcStep[] = [];
  for (let at: ProcSteps | undefined = last; at?.step; at = at.before) steps.push(at.step);

  const bound = new Map<string, ProcStep | undefined>(opening.names.map((name) => [name, undefined]));
  const states = new Map<Ref, string>();
  /** The states that take a `.next`, and the names that have had one. */
  const [fedBack, advanced] = [new Map<string, Ref>(), new Set<string>()];
  const faults: Fault[] = [];
  const nodes = steps.reverse().flatMap((step) => {
    const { binds, uses, reads, state, advances } = step;
    if (uses !== undefined && !bound.has(uses)) faults.push(notBound(uses));
    if (binds !== undefined) {
      if (!bound.has(binds) && !opening.reserved?.includes(binds)) {
        bound.set(binds, step);
        if (state) states.set(state, binds);
        if (state && !step.isFold) fedBack.set(binds, state);
      }
      // Reading an input twice under one name is one mistake, which check.ts reports as a second read.
      else if (reads?.kind !== "input" || bound.get(binds)?.reads !== reads) faults.push(boundTwice(binds));
    }
    if (advances === undefined) return step.nodes;
    const ref = fedBack.get(advances);
    if (!ref || advanced.has(advances)) faults.push((ref ? nextTwice : notAState)(advances));
    advanced.add(advances);
    return ref ? [...step.nodes, accessNode("set", ref)] : [];
  });
  // A misspelt name in a `.next` may have meant any state, so then no state is reported as lacking one.
  if ([...advanced].every((name) => fedBack.has(name)))
    for (const name of fedBack.keys()) if (!advanced.has(name)) faults.push(noNext(name));

  const { size } = bound;
  const open = glueNode(
    (wires, x) =>
      opening
        .values(wires, x)
        .reduce((scope, value, index) => wires.bind(scope, opening.names[index]!, value), wires.scope(size)),
    { faults, binds: opening.names },
  );
  const body = chain([open, ...nodes]);
  return { node: states.size > 0 ? localNode(states, body) : body, names: [...bound.keys()] };
}
