/**
 * What Mermaid could read as syntax, Markdown or HTML, or would trim. It also takes any line that holds
 * `direction LR` for a statement, even inside quotes, so the space there is escaped too.
 */
const UNSAFE = /[^\p{L}\p{N} ,./]|^ | $|(?<=direction) (?= *[A-Z])/gu;

const escaped = (text: string) =>
  text.replace(UNSAFE, (character) => `#${character.codePointAt(0)};`) || "#160;";

/** Lines of text as a Mermaid label. */
export const label = (...lines: readonly string[]) => `"${lines.map(escaped).join("<br>")}"`;
