// Tells whether an object may hold state that its fields do not show. JavaScript cannot list private fields, and a
// compiler turns them into WeakMaps, so the evidence is the source text of the object's methods.
import { familyOf, prototypeOf, tagOf } from "./built-ins.js";
import { memoize } from "./memoize.js";

/** `"possible"` is enough to withhold a proof. Only `"likely"` also makes `replay` report a difference. */
export type HiddenState = "none" | "possible" | "likely";

/** A private field, as written or as an unminified compiler helper, or a map that has `this` as a key. */
const PRIVATE_FIELD = /\.#[\p{ID_Start}$_]|_(class_?)?private_?(field|add)|\.get\(this\)|\.set\(this\s*,/iu;

/** `this` as a value, which could become the key of a WeakMap. In a comment, another word follows it. */
const THIS_AS_VALUE = /\bthis\b(?!\s*(\??\.|\[)| +[a-z])/;

/** The uses of `this` as a value that are known to keep nothing. */
const HARMLESS_THIS =
  /\breturn this\b|\b(Object\.(assign|freeze|seal|setPrototypeOf)|captureStackTrace|_classCallCheck)\(this\b/g;

/** A look-up in a map that is not one of the object's fields. Its key may be a field, or an argument. */
const OUTSIDE_LOOK_UP = /(?<![\w$.])(?!this\b)[\w$]+\.(get|has)\(/;

/** How compilers define a public field: `define(this, "name", value)`. */
const FIELD_DEFINITION = /\(this,\s*["'`]([\w$]+)["'`]/g;

/** A variable that is passed just before or after `this`, or a function in `lookUp(this).name`. */
const BESIDE_THIS = /\(this,\s*([a-z_$][\w$]*)\s*[,)]|\(([a-z_$][\w$]*),\s*this\s*[,)]|([\w$]+)\(this\)\./gi;

const KEYWORDS = new Set(["arguments", "true", "false", "null", "undefined", "this"]);

// A class can override `toString`, as the `Date` of fake timers does.
const sourceOf = (f: unknown) => (typeof f === "function" ? Function.prototype.toString.call(f) : "");

const isNative = (source: string) => /\[native code]\s*}$/.test(source);

const wordsOf = (source: string) => source.split(/[^\w$]+/);

/** The source of each method, getter and setter of an object, without its constructor. */
function methodsOf(owner: object): string[] {
  return Reflect.ownKeys(owner)
    .filter((key) => key !== "constructor")
    .flatMap((key) => Object.values(Object.getOwnPropertyDescriptor(owner, key)!).map(sourceOf))
    .filter(Boolean);
}

/**
 * Finds a minified private field. Its WeakMap is a variable from outside the class, which the constructor mentions,
 * and which a method uses only together with `this`.
 */
function hasMinifiedField(classSource: string, methods: readonly string[]): boolean {
  const inConstructor = wordsOf(methods.reduce((rest, method) => rest.replace(method, ""), classSource));
  return methods.some((method) => {
    const elsewhere = wordsOf(method.replaceAll(BESIDE_THIS, " ").replace(/^[^(]*/, ""));
    return [...method.matchAll(BESIDE_THIS)]
      .map((match) => match[1] ?? match[2] ?? match[3]!)
      .some((name) => !KEYWORDS.has(name) && inConstructor.includes(name) && !elsewhere.includes(name));
  });
}

interface Evidence {
  readonly hiddenState: HiddenState;
  /** The names passed with `this` as a public field is defined. They are harmless if the object has such fields. */
  readonly definedFields: readonly string[];
}

function evidenceIn(classSource: string, methods: readonly string[]): Evidence {
  const source = [classSource, ...methods].join("\n");
  const definedFields = [...source.matchAll(FIELD_DEFINITION)].map((match) => match[1]!);
  if (isNative(classSource) || PRIVATE_FIELD.test(source) || hasMinifiedField(classSource, methods))
    return { hiddenState: "likely", definedFields };
  const rest = source.replaceAll(HARMLESS_THIS, "").replaceAll(FIELD_DEFINITION, "");
  const isPossible = THIS_AS_VALUE.test(rest) || OUTSIDE_LOOK_UP.test(source);
  return { hiddenState: isPossible ? "possible" : "none", definedFields };
}

const ownClassOf = (prototype: object) =>
  Object.hasOwn(prototype, "constructor") ? prototype.constructor : undefined;

const evidenceInPrototype = /* @__PURE__ */ memoize((prototype: object) => {
  const Class = ownClassOf(prototype);
  return evidenceIn(sourceOf(Class), [...methodsOf(prototype), ...methodsOf(Class ?? {})]);
});

const evidenceInMethod = /* @__PURE__ */ memoize((method: object) => evidenceIn("", [sourceOf(method)]));

/** Whether a prototype is that of a built-in class. Hosts write a few in JavaScript, such as `URL` and `Buffer`. */
function isBuiltIn(prototype: object): boolean {
  const Class = ownClassOf(prototype);
  if (!Class) return false;
  if (isNative(sourceOf(Class)) || Class.name === "DOMException") return true;
  const family = familyOf(Object.create(prototype) as object);
  // The table also admits an error class that a program has made global.
  return family !== undefined && family !== "error";
}

/**
 * The prototypes whose methods may hide something. If the caller has read the contents of a built-in object, the list
 * stops before the built-in class.
 */
export function prototypesToInspect(value: object, hasContents: boolean): object[] {
  const prototypes: object[] = [];
  let prototype = prototypeOf(value);
  while (prototype && prototypeOf(prototype) && !(hasContents && isBuiltIn(prototype))) {
    prototypes.push(prototype);
    prototype = prototypeOf(prototype);
  }
  return prototypes;
}

/** What the methods of an object suggest: those of its `prototypes`, and the functions among its `fields`. */
export function hiddenStateOf(
  value: object,
  prototypes: readonly object[],
  fields: readonly unknown[],
): HiddenState {
  const inherited = prototypes.map(evidenceInPrototype);
  if (inherited.some(({ hiddenState }) => hiddenState === "likely")) return "likely";
  // Methods with no field to work on must keep their state elsewhere.
  const hasMethods = prototypes.some(
    (prototype) => ownClassOf(prototype) && Reflect.ownKeys(prototype).length > 1,
  );
  if (hasMethods && tagOf(value) === "Object" && fields.length === 0) return "likely";
  const own = fields.filter((field) => typeof field === "function").map(evidenceInMethod);
  const isClear = ({ hiddenState, definedFields }: Evidence) =>
    hiddenState === "none" && definedFields.every((name) => Object.hasOwn(value, name));
  return inherited.every(isClear) && own.every(isClear) ? "none" : "possible";
}
