// The run-time check that a program reads each input and writes each output exactly once.
import { type Fault, ProgramError } from "../support/errors.js";
import * as say from "./faults.js";
import type { Node } from "./node.js";
import { type Recursion, trampoline } from "../support/trampoline.js";
import type { Ref } from "./resources.js";

/**
 * The inputs and outputs that have been used so far. This is the paper's abstract memory, in which their tag has
 * turned to `false`. Internals and the clock may be used any number of times, so they need no entry.
 */
type Used = Set<Ref>;

/** The paper's abstract semantics. Where that is undefined, this notes a fault and goes on. */
function analyse(body: Node) {
  const faults: Fault[] = [];
  const clocks = new Set<Ref>();

  function use(ref: Ref, used: Used) {
    if (used.has(ref)) faults.push((ref.kind === "input" ? say.readTwice : say.writtenTwice)(ref.name));
    used.add(ref);
  }

  function read(ref: Ref, used: Used) {
    if (ref.kind === "input") use(ref, used);
    else if (ref.kind === "output") faults.push(say.readsOutput(ref.name));
    else if (ref.kind === "clock") clocks.add(ref);
  }

  function write(ref: Ref, used: Used) {
    if (ref.kind === "output") use(ref, used);
    else if (ref.kind !== "internal") faults.push(say.writesInput(ref.name));
  }

  function* step(node: Node, used: Used): Recursion<Used> {
    switch (node.kind) {
      case "arr":
        node.faults?.forEach((fault) => faults.push(fault));
        return used;
      case "get":
        read(node.ref, used);
        return used;
      case "set":
        write(node.ref, used);
        return used;
      case "comp":
        return yield step(node.right, yield step(node.left, used));
      case "local":
        return node.isChecked ? used : yield step(node.body, used);
      case "first":
      case "loop":
      case "named":
        return yield step(node.body, used);
      case "nest": {
        const branches: Used[] = [];
        for (const child of node.children) branches.push(yield step(child, new Set()));
        for (const ref of new Set(branches.flatMap((branch) => [...branch]))) {
          faults.push(
            ...node.structure.review(
              ref,
              branches.map((branch) => branch.has(ref)),
            ),
          );
          use(ref, used);
        }
        return used;
      }
    }
  }

  return { used: trampoline(step(body, new Set())), clocks, faults };
}

/** Gives the inputs that share a name, and the outputs that do, and adds a fault for each such name. */
function findSharedNames(refs: Iterable<Ref>, faults: Fault[]): Set<Ref> {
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

function throwIfFaulty(faults: readonly Fault[]): void {
  if (faults.length > 0) throw new ProgramError([...new Map(faults.map((f) => [f.message, f])).values()]);
}

/** Checks a term by itself, for the mistakes that do not depend on what a program declares. */
export function checkTerm(body: Node): void {
  const { used, faults } = analyse(body);
  findSharedNames(used, faults);
  throwIfFaulty(faults);
}

/** The paper's "well-typed": the abstract semantics is defined, and uses every input and output. */
export function checkProgram(declared: ReadonlySet<Ref>, body: Node): void {
  const { used, clocks, faults } = analyse(body);
  // A shared name explains why one of its owners is undeclared and the other unused.
  const explained = findSharedNames([...declared, ...used], faults);

  for (const ref of used)
    if (!declared.has(ref) && !explained.has(ref)) faults.push(say.undeclared(ref.kind, ref.name));

  let hasClock = false;
  for (const ref of declared) {
    if (ref.kind === "clock") {
      if (hasClock) faults.push(say.twoClocks(ref.name));
      hasClock = true;
    } else if (ref.kind !== "internal" && !used.has(ref) && !explained.has(ref))
      faults.push((ref.kind === "input" ? say.neverRead : say.neverWritten)(ref.name));
  }

  for (const ref of clocks) {
    if (ref.standIn) {
      if (!hasClock) faults.push(ref.standIn);
    } else if (!declared.has(ref)) faults.push(say.undeclared("clock", ref.name));
  }
  throwIfFaulty(faults);
}
