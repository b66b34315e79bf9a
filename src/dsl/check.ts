import { type Fault, ProgramError } from "../support/errors.js";
import * as say from "./faults.js";
import type { Node } from "./node.js";
import { type Recursion, trampoline } from "../support/trampoline.js";
import type { Ref } from "./resources.js";

/**
 * The paper's abstract memory, as the inputs and outputs whose tag has turned to `false`.
 * Internals and the clock are always accessible, so they need no entry.
 */
type Spent = Set<Ref>;

/** The paper's abstract semantics. Where that is undefined, this notes a fault and goes on. */
function analyse(body: Node) {
  const faults: Fault[] = [];
  const clocks = new Set<Ref>();

  function spend(ref: Ref, spent: Spent) {
    if (spent.has(ref)) faults.push((ref.kind === "input" ? say.readTwice : say.writtenTwice)(ref.name));
    spent.add(ref);
  }

  function read(ref: Ref, spent: Spent) {
    if (ref.kind === "input") spend(ref, spent);
    else if (ref.kind === "output") faults.push(say.readsOutput(ref.name));
    else if (ref.kind === "clock") clocks.add(ref);
  }

  function write(ref: Ref, spent: Spent) {
    if (ref.kind === "output") spend(ref, spent);
    else if (ref.kind !== "internal") faults.push(say.writesInput(ref.name));
  }

  function* step(node: Node, spent: Spent): Recursion<Spent> {
    switch (node.kind) {
      case "arr":
        node.faults?.forEach((fault) => faults.push(fault));
        return spent;
      case "get":
        read(node.ref, spent);
        return spent;
      case "set":
        write(node.ref, spent);
        return spent;
      case "comp":
        return yield step(node.right, yield step(node.left, spent));
      case "local":
        return node.isChecked ? spent : yield step(node.body, spent);
      case "first":
      case "loop":
      case "named":
        return yield step(node.body, spent);
      case "nest": {
        const branches: Spent[] = [];
        for (const child of node.children) branches.push(yield step(child, new Set()));
        for (const ref of new Set(branches.flatMap((branch) => [...branch]))) {
          faults.push(
            ...node.structure.review(
              ref,
              branches.map((branch) => branch.has(ref)),
            ),
          );
          spend(ref, spent);
        }
        return spent;
      }
    }
  }

  return { spent: trampoline(step(body, new Set())), clocks, faults };
}

/** The resources that have the name of an earlier one on the same side of `step`. */
function namesakes(refs: Iterable<Ref>, faults: Fault[]): Set<Ref> {
  const owners = new Map<string, Ref>();
  const clashing = new Set<Ref>();
  for (const ref of refs) {
    if (ref.kind === "internal") continue;
    const side = ref.kind === "output" ? "output" : "input";
    const owner = owners.get(side + ref.name) ?? ref;
    owners.set(side + ref.name, owner);
    if (owner === ref) continue;
    faults.push(say.sharedName(side, ref.name));
    clashing.add(owner).add(ref);
  }
  return clashing;
}

function refuse(faults: readonly Fault[]): void {
  if (faults.length > 0) throw new ProgramError([...new Map(faults.map((f) => [f.message, f])).values()]);
}

/** Checks an open term: all that does not depend on what a program declares. */
export function checkTerm(body: Node): void {
  const { spent, faults } = analyse(body);
  namesakes(spent, faults);
  refuse(faults);
}

/** The paper's "well-typed": the abstract semantics is defined, and spends every input and output. */
export function checkProgram(declared: ReadonlySet<Ref>, body: Node): void {
  const { spent, clocks, faults } = analyse(body);
  // A shared name explains why one of its owners is undeclared and the other unused.
  const explained = namesakes([...declared, ...spent], faults);

  for (const ref of spent)
    if (!declared.has(ref) && !explained.has(ref)) faults.push(say.undeclared(ref.kind, ref.name));

  let hasClock = false;
  for (const ref of declared) {
    if (ref.kind === "clock") {
      if (hasClock) faults.push(say.twoClocks(ref.name));
      hasClock = true;
    } else if (ref.kind !== "internal" && !spent.has(ref) && !explained.has(ref))
      faults.push((ref.kind === "input" ? say.neverRead : say.neverWritten)(ref.name));
  }

  for (const ref of clocks) {
    if (ref.standIn) {
      if (!hasClock) faults.push(ref.standIn);
    } else if (!declared.has(ref)) faults.push(say.undeclared("clock", ref.name));
  }
  refuse(faults);
}
