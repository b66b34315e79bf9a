// Variables: those that interpreted code declares, and those that a real function has captured.
import { casesOf, type Value } from "../values/value.js";
import type { Execution } from "./execution.js";
import { ABSENT, Slot } from "./heap.js";
import { getProperty } from "./properties.js";

export const KEEP_PURE =
  "A callback must be pure: keep what changes in .fold or .state, and return a new value.";

interface Binding {
  readonly slot: Slot;
  readonly isConstant: boolean;
  readonly generation: number;
}

export class Scope {
  private readonly bindings = new Map<string, Binding>();

  constructor(
    private readonly execution: Execution,
    /** The scope around it, or the real function whose captured variables surround it. */
    private readonly outer: Scope | { readonly owner: object; readonly ownName: string | undefined },
  ) {}

  child(): Scope {
    return new Scope(this.execution, this);
  }

  /** Each turn of a `for` loop has its own copy of the loop's variables. */
  copy(): Scope {
    const copy = new Scope(this.execution, this.outer);
    for (const [name, { slot, isConstant }] of this.bindings)
      copy.declare(name, slot.read(this.execution), isConstant);
    return copy;
  }

  declares(name: string): boolean {
    return this.bindings.has(name);
  }

  declare(name: string, value: Value, isConstant = false): void {
    const { path, generation } = this.execution;
    this.bindings.set(name, { slot: new Slot(path, value), isConstant, generation });
  }

  /** Runs the declaration of a variable that has been hoisted. */
  initialise(name: string, value: Value): void {
    this.find(name)!.slot.write(this.execution, value);
  }

  read(name: string): Value {
    const binding = this.find(name);
    if (!binding) return this.captured(name);
    const { execution } = this;
    const value = binding.slot.read(execution);
    if (!casesOf(value).some(([, content]) => content === ABSENT)) return value;
    return execution.split(value, (content) =>
      content === ABSENT ? execution.abandon(`uses ${name} before its declaration`) : content,
    );
  }

  assign(name: string, value: Value): void {
    const binding = this.find(name);
    const { execution } = this;
    if (binding?.generation !== execution.generation)
      return execution.refuse(`assigns to ${name}, a variable that outlives the call`, KEEP_PURE);
    if (binding.isConstant) execution.refuse(`assigns to the constant ${name}`);
    this.read(name);
    binding.slot.write(execution, value);
  }

  private find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? (this.outer instanceof Scope ? this.outer.find(name) : undefined);
  }

  private captured(name: string): Value {
    const { outer, execution } = this;
    if (outer instanceof Scope) return outer.captured(name);
    if (name === "this" || name === "arguments")
      return execution.refuse(`uses ${name}`, "Copy what it needs to a constant or a parameter.");
    for (const { description, object } of execution.reflection.internalsOf(outer.owner).scopes) {
      if (description === "Global") break;
      if (description.startsWith("With")) execution.refuse("is defined inside a with statement");
      if (!Object.hasOwn(object, name)) continue;
      // The source does not tell a declaration, whose name is the outer variable, from a named expression.
      if (name === outer.ownName && object[name] !== outer.owner)
        execution.refuse(`uses its own name ${name}, which is also another variable`, "Rename one of them.");
      return execution.substitute(object[name]);
    }
    if (name === outer.ownName) return outer.owner;
    if (name === "undefined") return undefined;
    return name in globalThis
      ? getProperty(execution, globalThis, name)
      : execution.refuse(`uses ${name}, which is not defined`);
  }
}
