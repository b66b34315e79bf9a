/** The library's sentences say what is wrong, and after a colon what to do. */
const SENTENCE = /^[a-z.]\S* .* .*: [a-z]\S* /;

function quotedIn(message: string): string[] {
  const quoted = [...message.matchAll(/"((?:[^"\\\n]|\\.)*)"/g)].map(([, text]) => text!);
  return [...new Set(quoted.filter((text) => SENTENCE.test(text)))];
}

/** The library's sentences, where the compiler has quoted any. One in `Mistake<…>` is only a fallback. */
export function sentencesIn(message: string): string[] {
  const verdicts = quotedIn(message.replaceAll(/Mistake<".*?">/g, ""));
  return verdicts.length > 0 ? verdicts : quotedIn(message);
}
