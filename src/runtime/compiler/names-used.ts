// Narrowed records. By definition, a callback of a `proc` gets the record of all names so far (`callOnScope` in
// dsl/wiring.ts), which is slow to build when it is wide. Generated code passes a record of only the names that
// the callback reads, if its text fits this grammar:
//
//   callback   = "(" parameters ")" "=>" body  |  name "=>" body
//   parameters = names, commas, braces and brackets, with a colon only after a name
//   body       = any text, if the record's parameter is an object pattern or is left out;
//                otherwise text in which that parameter's name always starts a field read
//   field read = parameter "." name, where the next token cannot make it a method call
//
// Names are ASCII identifiers. Only arrow functions fit, since other functions can use `arguments`.
import type { Callback } from "../../dsl/wiring.js";
import { type Constant, quote } from "./source.js";

const ARROW = /^(?:\(((?:[a-z_$][\w$]*(?![\w$])(?:\s*:)?|[\s,{}[\]])*)\)|([\w$]+))\s*=>([^]*)$/i;

/** These can hide a mention of the parameter, or a call: `eval`, escapes, and the comments of old scripts. */
const OPAQUE = /\beval\b|\\u|<!--|-->/;

/** A word, and its field if that is only read. `e.f()`, `(e.f)()` and `e.f?.()` pass the record as `this`. */
const WORD =
  /([\w$]+)(?:\.([\w$]+)(?![\w$])(?=[\s)]*(?:$|[\w$%&*+,.:;<=>!^|{}[\]-]|\/[^/*]|\?[^.]|\?\.[\w$[])))?/g;

/** The top-level tokens of one parameter: its name, or else its opening bracket and its keys. */
function outlineOf(parameters: string, position: number): string[] {
  const outline: string[] = [];
  let [depth, index, previous] = [0, 0, ""];
  for (const token of parameters.match(/[\w$]+|\S/g) ?? []) {
    const isKey = depth === 1 && previous !== ":" && /[\w$]/.test(token);
    if (depth === 0 && token === ",") index++;
    else if (index === position && (depth === 0 || isKey)) outline.push(token);
    if ("{[".includes(token)) depth++;
    if ("}]".includes(token)) depth--;
    previous = token;
  }
  return outline;
}

/** The fields that `f` reads from its parameter at `position`, or `undefined` if its text does not prove that. */
export function namesUsedBy(f: Callback, position: number): string[] | undefined {
  const [, list, single, body] = ARROW.exec(Function.prototype.toString.call(f)) ?? [];
  if (body === undefined) return undefined;
  const [parameter, ...keys] = outlineOf(list ?? single!, position);
  if (parameter === undefined || parameter === "{") return [...new Set(keys)];
  if (parameter === "[" || OPAQUE.test(body)) return undefined;
  const fields = [...body.matchAll(WORD)]
    .filter(([, word]) => word === parameter)
    .map(([, , field]) => field!);
  return fields.every(Boolean) ? [...new Set(fields)] : undefined;
}

function throwMissedName(_: object, name: string | symbol): never {
  throw new Error(`a bug in molholes: a callback was not given '${String(name)}': use the engine "portable"`);
}

/** Shared by all records of the same names, so that a callback that is used in many places sees one shape. */
const prototypes: Record<string, object> = {};

/**
 * The prototype of a narrowed record. Should `namesUsedBy` ever miss a name, reading that name reaches a proxy,
 * which throws. The record's own names are declared in front of the proxy, so a tick pays nothing for it.
 */
const prototypeFor = (names: readonly string[]) =>
  (prototypes[JSON.stringify(names)] ??= Object.setPrototypeOf(
    Object.fromEntries(names.map((name) => [name, undefined])),
    new Proxy({}, { get: throwMissedName, has: throwMissedName }),
  ) as object);

export function printNarrowedRecord(
  variable: string,
  names: readonly string[],
  values: string[],
  constant: Constant,
) {
  const fields = names.map((name, index) => `${variable}[${quote(name)}]=${values[index]};`);
  return `var ${variable}=Object.create(${constant(prototypeFor(names))});${fields.join("")}`;
}
