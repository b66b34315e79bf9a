// What `inside` sees: the names that a tick bound, by path.
import type { Node } from "../../dsl/node.js";
import { Tracer } from "../../inspect/tracer.js";
import { throwUsageError } from "../../support/arguments.js";
import { trampoline } from "../../support/trampoline.js";
import type { Values } from "../../support/values.js";
import { ANY_KEY, boundPaths } from "./paths.js";

const MAX_SUGGESTIONS = 20;

const escaped = (text: string) => text.replaceAll(/[^\w/]/g, "\\$&");
const lastName = (path: string) => path.slice(path.lastIndexOf("/") + 1);

/** Throws unless `path` is one of `paths`, with any key in the place of each `ANY_KEY`. */
export function requirePath(paths: ReadonlySet<string>, path: string): void {
  if (paths.has(path)) return;
  const matches = (known: string) =>
    new RegExp(`^${known.split(`${ANY_KEY}/`).map(escaped).join(".*/")}$`, "s").test(path);
  if ([...paths].some((known) => known.includes(ANY_KEY) && matches(known))) return;

  const named = [...paths].filter((known) => lastName(known) !== "arg");
  const namesakes = named.filter((known) => lastName(known) === lastName(path));
  const suggestions = namesakes.length > 0 ? namesakes : named;
  const list = suggestions.slice(0, MAX_SUGGESTIONS).map((known) => `'${known}'`);
  if (suggestions.length > MAX_SUGGESTIONS) list.push("…");
  throwUsageError(
    `inside() read '${path}', which the program does not bind: it has ${list.join(", ") || "no names"}`,
  );
}

/** Records the names that each tick of a term binds. */
export class NameRecorder {
  /** The term with probes in it. */
  readonly body: Node;
  /** The paths that formulas have read so far. */
  readonly pathsRead = new Set<string>();
  private readonly tracer = new Tracer();
  private readonly paths: ReadonlySet<string>;

  private readonly handler: ProxyHandler<Values> = {
    get: (names, path) => {
      if (typeof path === "symbol") return undefined;
      if (!this.pathsRead.has(path)) {
        requirePath(this.paths, path);
        this.pathsRead.add(path);
      }
      return Object.hasOwn(names, path) ? names[path] : undefined;
    },
  };

  constructor(body: Node) {
    this.body = trampoline(this.tracer.probed(body));
    this.paths = boundPaths(body);
  }

  startTick(): void {
    this.tracer.names.clear();
    this.tracer.path = [];
  }

  /** The names of the tick that has just run. Reading a path that the program lacks throws. */
  names(): Values {
    return new Proxy(Object.fromEntries(this.tracer.names), this.handler);
  }
}
