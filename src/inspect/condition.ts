// What a transition tests, in a few words. It is only for people to read, so a guess from the source will do.
const MAX_LENGTH = 48;

const STRING = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/.source;
/** A string, or a name with up to two of its fields. */
const PATH = new RegExp(`${STRING}|(?<![\\w$.])[\\w$]+(?:\\.[\\w$]+){1,2}`, "g");

/** A function's name, or else the expression of an arrow function. */
export function conditionOf(test: (names: never) => unknown): string | undefined {
  if (test.name) return test.name;
  const source = String(test).replaceAll(/\s+/g, " ");
  const [, parameter, body] = /^\(?([^()]*?)\)? ?=> ?([^{ ].*)$/.exec(source) ?? [];
  if (body === undefined) return undefined;
  const text = body
    // Every test starts from the same record, and most from its `arg`.
    .replace(PATH, (path) =>
      [`${parameter}.`, "arg."].reduce(
        (rest, start) => (rest.startsWith(start) ? rest.slice(start.length) : rest),
        path,
      ),
    )
    // The last operand is the target's payload. Only these two forms are sure to be nothing else.
    .replace(/ ?&& ?(?:payload|\{.*\})$/, "");
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH - 1)}…` : text;
}
