// Variables: those that interpreted code declares, and those that a real function has captured.
import { casesOf, type JsValue } from "../values/value.js";
import type { Executor } from "./executor.js";
import { ABSENT, Slot } from "./heap.js";
import { getProperty } from "./properties.js";

export const KEEP_PURE =
  "A callback must be pure: keep what changes in .fold or .state, and return a new value.";

interface VariableBinding {
  readonly slot: Slot;
  readonly isConstant: boolean;
  readonly generation: number;
}

export class Environment {
  private readonly bindings = new Map<string, VariableBinding>();

  constructor(
    private readonly executor: Executor,
    /** The scope around it, or the real function whose captured variables surround it. */
    private readonly outer: Environment | { readonly owner: object; readonly ownName: string | undefined },
  ) {}

  child(): Environment {
    return new Environment(this.executor, this);
  }

  /** Each turn of a `for` loop has its own copy of the loop's variables. */
  copy(): Environment {
    const copy = new Environment(this.executor, this.outer);
    for (const [name, { slot, isConstant }] of this.bindings)
      copy.declare(name, slot.read(this.executor), isConstant);
    return copy;
  }

  declares(name: string): boolean {
    return this.bindings.has(name);
  }

  declare(name: string, value: JsValue, isConstant = false): void {
    const { path, generation } = this.executor;
    this.bindings.set(name, { slot: new Slot(path, value), isConstant, generation });
  }

  /** Runs the declaration of a variable that has been hoisted. */
  initialise(name: string, value: JsValue): void {
    this.find(name)!.slot.write(this.executor, value);
  }

  read(name: string): JsValue {
    const binding = this.find(name);
    if (!binding) return this.captured(name);
    const { executor } = this;
    const value = binding.slot.read(executor);
    if (!casesOf(value).some(([, content]) => content === ABSENT)) return value;
    return executor.split(value, (content) =>
      content === ABSENT ? executor.abandon(`uses ${name} before its declaration`) : content,
    );
  }

  assign(name: string, value: JsValue): void {
    const binding = this.find(name);
    const { executor } = this;
    if (binding?.generation !== executor.generation)
      return executor.refuse(`assigns to ${name}, a variable that outlives the call`, KEEP_PURE);
    if (binding.isConstant) executor.refuse(`assigns to the constant ${name}`);
    this.read(name);
    binding.slot.write(executor, value);
  }

  private find(name: string): VariableBinding | undefined {
    return this.bindings.get(name) ?? (this.outer instanceof Environment ? this.outer.find(name) : undefined);
  }

  private captured(name: string): JsValue {
    const { outer, executor } = this;
    if (outer instanceof Environment) return outer.captured(name);
    if (name === "this" || name === "arguments")
      return executor.refuse(`uses ${name}`, "Copy what it needs to a constant or a parameter.");
    for (const { description, object } of executor.reflection.internalsOf(outer.owner).scopes) {
      if (description === "Global") break;
      if (description.startsWith("With")) executor.refuse("is defined inside a with statement");
      if (!Object.hasOwn(object, name)) continue;
      // The source does not tell a declaration, whose name is the outer variable, from a named expression.
      if (name === outer.ownName && object[name] !== outer.owner)
        executor.refuse(`uses its own name ${name}, which is also another variable`, "Rename one of them.");
      return executor.substitute(object[name]);
    }
    if (name === outer.ownName) return outer.owner;
    if (name === "undefined") return undefined;
    return name in globalThis
      ? getProperty(executor, globalThis, name)
      : executor.refuse(`uses ${name}, which is not defined`);
  }
}
