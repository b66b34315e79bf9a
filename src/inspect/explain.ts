// Explains a tick by running a copy of the program that has probes in it, so other ticks pay nothing.
import type { Strict } from "ts-toolbelt/out/Union/Strict.js";
import { InputError } from "../support/errors.js";
import { throwInvalidArgument } from "../support/arguments.js";
import { arrNode, type Node } from "../dsl/node.js";
import { refuseNearMisses } from "../support/options.js";
import { type AProgram, programOf, ProgramValue } from "../dsl/program.js";
import { type Recursion, trampoline } from "../support/trampoline.js";
import type { Child, Structure } from "../dsl/structure.js";
import { reference } from "../runtime/interpreters/reference.js";
import type { Values } from "../support/values.js";
import { layoutOf } from "../runtime/lowering/layout.js";
import { internalsOf, type Machine, start } from "../runtime/machine.js";
import type { Snapshot } from "../runtime/snapshot.js";

/** What a tick bound, by path, and either its outputs or where it threw what. */
export type Explanation<Outputs = Record<string, unknown>> = Strict<
  | { names: Record<string, unknown>; outputs: Outputs }
  | { names: Record<string, unknown>; failure: { path: string; error: unknown } }
>;

/** Children that are only the term that their structure wraps add nothing to a path. */
const WRAPPED: Record<string, string> = { reset: "reset", recover: "term" };

class Tracer {
  readonly names = new Map<string, unknown>();
  /** Where the tick is. A throw leaves it there. */
  path: string[] = [];

  /** Probes do not count towards the limit on size. */
  private around(node: Node, before: () => unknown, after: (result: unknown) => unknown): Node {
    const probe = (f: (x: unknown) => unknown) => arrNode((x) => (f(x), x));
    const comp = (left: Node, right: Node): Node => ({ ...node, kind: "comp", left, right });
    return comp(probe(before), comp(node, probe(after)));
  }

  private within(name: string, node: Node): Node {
    return this.around(
      node,
      () => this.path.push(name),
      () => this.path.pop(),
    );
  }

  private note(names: readonly string[], node: Node): Node {
    return this.around(
      node,
      () => {},
      (record) => {
        for (const name of names) {
          const value = (record as Values)[name];
          if (name !== "arg" || value !== undefined) this.names.set([...this.path, name].join("/"), value);
        }
      },
    );
  }

  private structure(structure: Structure): Structure {
    const { name, labels, chart } = structure;
    const step: Structure["step"] = (x, state, children, ...rest) => {
      const { path } = this;
      const traced = children.map((child, index): Child => (y, instance, shared, dt, key = labels[index]) => {
        this.path = WRAPPED[name] === key ? [...path] : [...path, String(key)];
        const result = child(y, instance, shared, dt);
        // An automaton's transitions belong to the mode that has just run.
        if (!chart) this.path = path;
        return result;
      });
      const result = structure.step(x, state, traced, ...rest);
      this.path = path;
      return result;
    };
    return { ...structure, step };
  }

  *probed(node: Node): Recursion<Node> {
    switch (node.kind) {
      case "get":
      case "set":
        return node;
      case "arr": {
        const step = node.step === undefined ? node : this.within(node.step, node);
        return node.binds ? this.note(node.binds, step) : step;
      }
      case "comp":
        return { ...node, left: yield this.probed(node.left), right: yield this.probed(node.right) };
      case "named":
        return this.within(node.name, { ...node, body: yield this.probed(node.body) });
      case "nest": {
        const children: Node[] = [];
        for (const child of node.children) children.push(yield this.probed(child));
        return { ...node, children, structure: this.structure(node.structure) };
      }
      default:
        return { ...node, body: yield this.probed(node.body) };
    }
  }
}

/** Explains the tick that these inputs would give a machine, which stays as it is. */
export function explainNext<Inputs, Outputs>(
  machine: Machine<Inputs, Outputs>,
  given: Inputs,
): Explanation<Outputs> {
  const { program, state } = internalsOf(machine);
  const tracer = new Tracer();
  const { inputs, outputs, internals, body } = program;
  const copy = new ProgramValue(inputs, outputs, internals, trampoline(tracer.probed(body)));
  const { step } = reference(layoutOf(copy))(state());
  try {
    const results = step(given) as Outputs;
    return { names: Object.fromEntries(tracer.names), outputs: results };
  } catch (error) {
    const path = tracer.path.join("/") || (error instanceof InputError ? error.input : "");
    return { names: Object.fromEntries(tracer.names), failure: { path, error } };
  }
}

/**
 * Runs one tick apart, from the start or from a snapshot, and gives every `proc` name that it bound, by
 * path. If the tick throws, `failure` has the path of the step and the value that was thrown.
 * @example explain(thermostat, { temperature: 18, target: 20 }).names;
 */
export function explain<Inputs, Outputs>(
  program: AProgram<Inputs, Outputs>,
  inputs: NoInfer<Inputs>,
  options: { readonly snapshot?: Snapshot | undefined } = {},
): Explanation<Outputs> {
  programOf("explain()", program);
  refuseNearMisses("explain()", options, ["snapshot"]);
  // A bare snapshot would pass for options, and its state be lost.
  if ("state" in options) throwInvalidArgument("explain()", "options such as { snapshot }", options);
  return explainNext(start(program, { engine: "reference", snapshot: options.snapshot }), inputs);
}
