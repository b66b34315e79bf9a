// Finds the fields that predicates read but ticks lack. In plain JavaScript a misspelt field is `undefined`, which
// can make a rule true.
import { BOUND_NAMES, predicatesIn, type Syntax } from "../../logic/syntax.js";
import { isObject } from "../../support/values.js";
import type { Problem } from "../model/problem.js";

/** Observing a tick calls each predicate once more. So after this many calls, only a sample is observed. */
const OBSERVED_CALLS = 2000;
const SAMPLE_EVERY = 251;

/** The names that the language and `JSON.stringify` look up on any object. */
const isProtocol = (name: string) => name === "toJSON" || name === "then" || name in Object.prototype;

/**
 * The fields in the text of a simple arrow function, such as `heater` in `(t) => t.heater`. This finds a field
 * behind a condition that no observed tick meets. Any text that could bind or quote the parameter is passed over.
 */
function fieldsInText(predicate: unknown): string[] {
  const [, parameter, body = ""] = /^\(?(\w+)\)?\s*=>([^{`]*)$/.exec(String(predicate)) ?? [];
  const code = body.replaceAll(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g, "");
  if (!parameter || /=>|\//.test(code)) return [];
  return Array.from(
    code.matchAll(new RegExp(`(?<![\\w$.])${parameter}\\??\\.([\\p{ID_Continue}$]+)`, "gu")),
    ([, name]) => name!,
  );
}

export class UnknownFields {
  private readonly predicates: readonly Syntax[];
  private readonly known: Set<string>;
  private readonly suspects = new Set<string>();
  private calls = 0;
  private untilSample = 0;

  private readonly handler: ProxyHandler<object> = {
    get: (tick, name) => {
      if (typeof name === "string" && !(name in tick)) this.suspect(name);
      return Reflect.get(tick, name) as unknown;
    },
  };

  /** `fields` are those of every tick. If they are not known, a field counts as known once a tick has had it. */
  constructor(
    formulas: readonly (Syntax | undefined)[],
    private readonly fields?: readonly string[],
  ) {
    this.known = new Set(fields);
    this.predicates = formulas.flatMap((formula) => (formula ? predicatesIn(formula) : []));
    for (const { operator, predicate } of this.predicates)
      if (operator === "predicate") for (const name of fieldsInText(predicate)) this.suspect(name);
  }

  static of({ claim, assumption, system }: Problem<unknown>): UnknownFields {
    return new UnknownFields(
      [claim, assumption],
      [...system.inputs.map(({ name }) => name), ...system.outputs],
    );
  }

  observe(tick: unknown): void {
    if (this.calls < OBSERVED_CALLS || (this.fields && --this.untilSample === 0)) this.spyOn(tick);
    if (!this.fields && this.suspects.size > 0)
      for (const name of this.suspects) if (name in Object(tick)) this.learn(name);
  }

  warnings(): string[] {
    const problem = this.fields ? "is neither an input nor an output" : "no tick has";
    return [...this.suspects].map((name) => `A predicate reads '${name}', which ${problem}: is it misspelt?`);
  }

  private spyOn(tick: unknown): void {
    this.untilSample = SAMPLE_EVERY;
    this.calls += Math.max(1, this.predicates.length);
    if (!isObject(tick)) return;
    if (!this.fields) for (const name of Object.keys(tick)) this.learn(name);
    const spy = new Proxy(tick, this.handler);
    for (const { operator, predicate } of this.predicates) {
      try {
        if (operator === "inside") predicate!(Reflect.get(tick, BOUND_NAMES), spy);
        else predicate!(spy);
      } catch {
        // It is called here without the conditions that guard it, so an error means nothing.
      }
    }
  }

  private suspect(name: string): void {
    if (!this.known.has(name) && !isProtocol(name)) this.suspects.add(name);
  }

  private learn(name: string): void {
    this.known.add(name);
    this.suspects.delete(name);
  }
}
