// What a transition tests, in a few words. It is only for people to read, so a guess from the source will do.
const MAX_LENGTH = 48;

const STRING = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/.source;
/** A string, or a name with up to two of its fields. */
const PATH = new RegExp(`${STRING}|(?<![\\w$.])[\\w$]+(?:\\.[\\w$]+){1,2}`, "g");

/** The end of `condition && payload`. Only these two forms are sure to be a payload and no condition. */
const PAYLOAD = / ?&& ?(?:payload|\{.*\})$/;

/** A function's name, or else the expression of an arrow function. The test of a `.when` may end in a payload. */
export function conditionOf(test: (names: never) => unknown, givesPayload: boolean): string | undefined {
  if (test.name) return test.name;
  const source = String(test).replaceAll(/\s+/g, " ");
  const [, parameter, body] = /^\(?([^()]*?)\)? ?=> ?([^{ ].*)$/.exec(source) ?? [];
  if (body === undefined) return undefined;
  // Every test starts from the same record, and most from its `arg`, so those prefixes say nothing.
  const shortened = body.replace(PATH, (path) =>
    [`${parameter}.`, "arg."].reduce(
      (rest, prefix) => (rest.startsWith(prefix) ? rest.slice(prefix.length) : rest),
      path,
    ),
  );
  const text = givesPayload ? shortened.replace(PAYLOAD, "") : shortened;
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH - 1)}…` : text;
}
