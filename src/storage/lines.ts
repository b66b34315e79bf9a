import { throwInvalidArgument } from "../support/arguments.js";
import { isObject } from "../support/values.js";
import { RecordingError } from "./errors.js";

/** Text or bytes, whole or in chunks that may end anywhere. */
export type RecordingSource =
  string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

export interface TextLine {
  /** Counted from 1, blank lines included. */
  readonly number: number;
  readonly text: string;
  readonly isTerminated: boolean;
}

/** Windows tools save UTF-16, and say so in the first byte of their byte-order mark. */
const encodings: Record<number, string> = { 0xff: "utf-16le", 0xfe: "utf-16be" };

/** Says so if text was decoded from UTF-16 as something else, which leaves a NUL beside each character. */
export const encodingFault = (text: string) =>
  text.startsWith("\uFFFE") || text.slice(0, 8).split("\0").filter(Boolean).length > 2
    ? "is UTF-16, read in another encoding: save the file as UTF-8"
    : undefined;

/** Whether JSON text opens a record or an array, and ends before it is closed. */
export function isCutOff(text: string): boolean {
  if (!/^[{[]/.test(text)) return false;
  let [depth, isInString] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const char = text[at]!;
    if (char === '"') isInString = !isInString;
    else if (char === "\\") at++;
    else if (isInString) continue;
    else if ("{[".includes(char)) depth++;
    else if ("]}".includes(char) && --depth === 0) return false;
  }
  return true;
}

/** The lines that are not blank, without the white space or byte-order mark around them. */
export async function* linesOf(where: string, source: RecordingSource): AsyncGenerator<TextLine> {
  const isWhole = typeof source === "string" || ArrayBuffer.isView(source);
  if (!isWhole && !(isObject(source) && (Symbol.iterator in source || Symbol.asyncIterator in source)))
    throwInvalidArgument(where, "the text of a recording, or a stream of it", source);
  // The lenient decoder marks where bytes are invalid. The strict one tells its marks from those of the text.
  let decoders: [lenient: TextDecoder, strict: TextDecoder] | undefined;
  let invalid: unknown;
  let [rest, number] = ["", 1];

  function decoded(chunk: string | Uint8Array): string {
    if (typeof chunk === "string") return chunk;
    if (!ArrayBuffer.isView(chunk)) throwInvalidArgument(where, "chunks of text or bytes", chunk);
    if (chunk.length === 0) return "";
    const encoding = encodings[chunk[0]!] ?? "utf-8";
    decoders ??= [new TextDecoder(encoding), new TextDecoder(encoding, { fatal: true })];
    try {
      if (!invalid) decoders[1].decode(chunk, { stream: true });
    } catch (cause) {
      invalid = cause;
    }
    return decoders[0].decode(chunk, { stream: true });
  }

  /** A line may end in part of a character: then it is cut off, and not in another encoding. */
  function lineOf(part: string, isTerminated: boolean): TextLine {
    const text = part.trim();
    if (invalid && text.slice(0, -1).includes("\uFFFD")) {
      const problem = `is not valid ${decoders![0].encoding}: save the file as UTF-8`;
      throw new RecordingError("recording-malformed", number, problem, { cause: invalid });
    }
    return { number, text, isTerminated };
  }

  for await (const chunk of isWhole ? [source] : source) {
    const parts = decoded(chunk).split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop()!;
    for (const part of parts) {
      if (part.trim()) yield lineOf(part, true);
      number++;
    }
  }
  const last = rest.trim() || decoders?.[0].decode();
  if (last) yield lineOf(last, false);
}
