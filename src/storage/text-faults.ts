// Names the cause when the text of a snapshot or recording is not JSON.
import { describe } from "../support/values.js";

/** Whether text was decoded from UTF-16 as something else, which leaves a NUL beside each character. */
export const isMisreadUtf16 = (text: string) =>
  text.startsWith("\uFFFE") || text.slice(0, 8).split("\0").filter(Boolean).length > 2;

export const MISREAD_UTF16 = "is UTF-16, read in another encoding: save the file as UTF-8";

/** Where the record or array that opens a text ends, or `undefined` if it is never closed. */
function endOfFirstValue(text: string): number | undefined {
  let [depth, isInString] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const char = text[at]!;
    if (char === '"') isInString = !isInString;
    else if (char === "\\") at++;
    else if (isInString) continue;
    else if ("{[".includes(char)) depth++;
    else if ("]}".includes(char) && --depth === 0) return at + 1;
  }
  return undefined;
}

export const opensJson = (text: string) => /^[{[]/.test(text);

/** Whether text opens a record or an array, and ends before it is closed. */
export const isCutOff = (text: string) => opensJson(text) && endOfFirstValue(text) === undefined;

/** Whether another record follows the one that opens a text. */
export const hasSecondRecord = (text: string) =>
  text.startsWith("{") && /^[\s,]*\{/.test(text.slice(endOfFirstValue(text) ?? text.length));

/** `//server/share` and `/*.jsonl` are paths. */
const COMMENT = /^(#|\/\/(?![\w.-]+\/)|\/\*[\s*]|<!--|-- |; )/;

/** Says what a person or a tool has put in front of the JSON, if that can be told. */
export function prefixFault(text: string): string | undefined {
  if (COMMENT.test(text)) return "it begins with a comment: remove that, since JSON has no comments";
  if (/^(```|~~~)/.test(text))
    return "it begins with a Markdown code fence: keep only the text inside the fence";
  if (/^<[!?a-z]/i.test(text)) return "it is HTML or XML: check that the right file was fetched";
  if (/^\[?\s*\{/.test(text)) return undefined;
  const start = text.search(/\[?\{\s*"(format|tick)"/);
  return start > 0
    ? `it begins with ${describe(text.slice(0, start))}: remove all before the JSON`
    : undefined;
}
