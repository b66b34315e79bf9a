// Loads what a proof needs from Node. Nothing is imported until then, so that the entry point loads anywhere.
import { MolholesError } from "../support/errors.js";
import { messageOf } from "../support/values.js";
import { Reflection } from "./javascript/reflection.js";
import type { SolverHost } from "./solver/thread.js";

export interface Platform extends SolverHost {
  /** The caller closes it. */
  readonly openReflection: () => Reflection;
}

/** A bundler for browsers would fail on a name that it can see. */
const load = <Module>(name: string) =>
  import(/* @vite-ignore */ /* webpackIgnore: true */ `node:${name}`) as Promise<Module>;

async function loadModules() {
  try {
    return await Promise.all([
      load<typeof import("node:inspector")>("inspector"),
      load<typeof import("node:module")>("module"),
      load<typeof import("node:util")>("util"),
      load<typeof import("node:worker_threads")>("worker_threads"),
    ]);
  } catch (cause) {
    throw needsNode(cause);
  }
}

const needsNode = (cause?: unknown) =>
  new MolholesError(
    "needs-node",
    "prove() runs only in Node.js, whose inspector lets it read callbacks: call it from a test or a script, or use verify() or falsify()",
    { cause },
  );

/** A bundle that holds this file may be far from its packages, so the working directory is tried too. */
function findSolver(createRequire: (from: string) => { resolve(name: string): string }): string {
  let cause: unknown;
  for (const from of [import.meta.url, `${process.cwd()}/`]) {
    try {
      return createRequire(from).resolve("z3-solver");
    } catch (error) {
      cause ??= error;
    }
  }
  const reason = messageOf(cause).split("\n")[0];
  const message = `prove() needs the package z3-solver: run npm install --save-dev z3-solver (${reason})`;
  throw new MolholesError("missing-peer", message, { cause });
}

export async function loadPlatform(): Promise<Platform> {
  const versions =
    typeof process === "object"
      ? (process.versions as Partial<typeof process.versions> | undefined)
      : undefined;
  if (!versions?.node || "bun" in versions || "deno" in versions) throw needsNode();
  const [{ Session }, { createRequire }, { types }, { Worker }] = await loadModules();
  return {
    Worker,
    solverPath: findSolver(createRequire),
    openReflection() {
      const reflection = new Reflection(new Session(), types.isProxy);
      if (reflection.isAvailable) return reflection;
      reflection.close();
      throw new MolholesError(
        "needs-node",
        "prove() cannot read callbacks inside a vm context, which Jest and Vitest's vm pools use: run it under node --test, or under Vitest's forks or threads",
      );
    },
  };
}
