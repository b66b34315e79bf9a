import { expected, isObject } from "../../dsl/errors.js";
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

/** The lines that are not blank, without the white space or byte-order mark around them. */
export async function* linesOf(source: RecordingSource): AsyncGenerator<TextLine> {
  const isWhole = typeof source === "string" || source instanceof Uint8Array;
  if (!isWhole && !(isObject(source) && (Symbol.iterator in source || Symbol.asyncIterator in source)))
    expected("replay()", "the text of a recording, or a stream of it", source);
  let decoder: TextDecoder | undefined;
  let [rest, number] = ["", 1];

  function decoded(chunk: string | Uint8Array): string {
    if (typeof chunk === "string") return chunk;
    if (!ArrayBuffer.isView(chunk)) expected("replay()", "chunks of text or bytes", chunk);
    if (chunk.length === 0) return "";
    decoder ??= new TextDecoder(encodings[chunk[0]!] ?? "utf-8", { fatal: true });
    try {
      return decoder.decode(chunk, { stream: true });
    } catch (cause) {
      const lenient = new TextDecoder(decoder.encoding).decode(chunk);
      const line = number + lenient.slice(0, lenient.indexOf("\uFFFD")).split("\n").length - 1;
      throw new RecordingError(
        "recording-malformed",
        line,
        `is not valid ${decoder.encoding}: save the file as UTF-8`,
        { cause },
      );
    }
  }

  for await (const chunk of isWhole ? [source] : source) {
    const parts = decoded(chunk).split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop()!;
    for (const part of parts) {
      if (part.trim()) yield { number, text: part.trim(), isTerminated: true };
      number++;
    }
  }
  if (rest.trim()) yield { number, text: rest.trim(), isTerminated: false };
}
