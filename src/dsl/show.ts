import { refuseExtraArguments, throwInvalidArgument } from "../support/arguments.js";
import type { Node } from "./node.js";
import { type Program, ProgramValue } from "./program.js";
import { type Recursion, trampoline } from "../support/trampoline.js";
import { nodeOf } from "./term.js";
import type { Mistake } from "../typelevel/guards.js";
import type { NotShowable } from "../typelevel/sentences.js";

/** Any term or program. */
type TermOrProgram = Program<never, unknown> | { readonly "~gives": unknown; readonly "~reads": unknown };

/** The type of such a parameter. Any other argument gets a sentence as its error. */
export type Showable = { it: TermOrProgram | Mistake<NotShowable> }["it"];

export function bodyOf(where: string, subject: unknown): Node {
  if (subject instanceof ProgramValue) return subject.body;
  return subject instanceof Object
    ? nodeOf(where, subject)
    : throwInvalidArgument(where, "a term or a program", subject);
}

/** Quotes a name that could be mistaken for syntax, or break the line. */
const word = (name: string) => (/^[\p{L}\p{N}_$./#-]+$/u.test(name) ? name : JSON.stringify(name));

const sequence = (left: string, right: string) => (left && right ? `${left} >>> ${right}` : left || right);

/** The bookkeeping of `proc`, `scan` and the like shows as the empty string. */
function* text(node: Node): Recursion<string> {
  switch (node.kind) {
    case "arr":
      return node.glue ? "" : "arr";
    case "get":
    case "set":
      return `${node.kind} ${node.ref.standIn ? "clock" : word(node.ref.name)}`;
    case "comp":
      return sequence(yield text(node.left), yield text(node.right));
    case "first":
      return `first (${(yield text(node.body)) || "arr"})`;
    case "loop":
      return `loop (${(yield text(node.body)) || "arr"})`;
    case "local":
    case "named":
      return yield text(node.body);
    case "nest": {
      let children = "";
      for (const [index, child] of node.children.entries())
        children += `${index > 0 ? ", " : ""}${word(node.structure.labels[index]!)}: ${(yield text(child)) || "arr"}`;
      return `${node.structure.name} {${children}}`;
    }
  }
}

/**
 * A term or program on one line.
 * @example show(normalize(thermostat)); // "get temperature >>> … >>> arr >>> set heating >>> set heater"
 */
export function show(subject: Showable): string {
  refuseExtraArguments("show()", arguments, 1);
  return trampoline(text(bodyOf("show()", subject))) || "arr";
}
