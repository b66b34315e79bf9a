/** Mermaid's entity codes leave it nothing to read as syntax, Markdown or HTML. */
const escaped = (text: string) =>
  text.replace(/[^\p{L}\p{N} ,./]|^ | $/gu, (character) => `#${character.codePointAt(0)};`) || "#160;";

/** Lines of text as a Mermaid label. */
export const label = (...lines: readonly string[]) => `"${lines.map(escaped).join("<br>")}"`;
