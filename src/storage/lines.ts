import { throwInvalidArgument, throwUsageError } from "../support/arguments.js";
import { isObject } from "../support/values.js";
import { RecordingError } from "./errors.js";

/** Text or bytes, whole or in chunks that may end anywhere. */
export type RecordingSource =
  string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

export interface TextLine {
  /** Counted from 1, blank lines included. */
  readonly number: number;
  readonly text: string;
  /** Whether a line break follows it. */
  readonly isTerminated: boolean;
}

/** Windows tools save UTF-16, and say so in the first byte of their byte-order mark. */
const ENCODINGS: Record<number, string> = { 0xff: "utf-16le", 0xfe: "utf-16be" };

/** The first byte of a gzip file, with which no text begins. */
const GZIP = 0x1f;

/** Decodes chunks of bytes. It marks invalid bytes with U+FFFD, so that the line with them can be named. */
class ChunkDecoder {
  /** Set once there have been invalid bytes. Until then, a U+FFFD is part of the text. */
  error: unknown;
  readonly encoding: string;
  private readonly lenient: TextDecoder;
  private readonly strict: TextDecoder;

  constructor(where: string, firstByte: number) {
    // Jest's jsdom environment removes it.
    if (typeof TextDecoder === "undefined")
      throwUsageError(
        `${where} got bytes, but this host has no TextDecoder: read the recording as "utf8" text`,
      );
    if (firstByte === GZIP)
      throw new RecordingError("recording-malformed", 1, "is compressed with gzip: decompress it first");
    this.encoding = ENCODINGS[firstByte] ?? "utf-8";
    this.lenient = new TextDecoder(this.encoding);
    this.strict = new TextDecoder(this.encoding, { fatal: true });
  }

  decode(chunk: Uint8Array): string {
    try {
      if (!this.error) this.strict.decode(chunk, { stream: true });
    } catch (error) {
      this.error = error;
    }
    return this.lenient.decode(chunk, { stream: true });
  }

  /** A U+FFFD if the bytes ended inside a character. */
  flush(): string {
    return this.lenient.decode();
  }
}

/** The lines that are not blank, without the white space or byte-order mark around them. */
export async function* linesOf(where: string, source: RecordingSource): AsyncGenerator<TextLine> {
  const isWhole = typeof source === "string" || ArrayBuffer.isView(source);
  if (!isWhole && !(isObject(source) && (Symbol.iterator in source || Symbol.asyncIterator in source)))
    throwInvalidArgument(where, "the text of a recording, or a stream of it", source);
  let decoder: ChunkDecoder | undefined;
  let number = 1;
  /** The start of a line whose end is in a later chunk. */
  let rest = "";
  let endedInCarriageReturn = false;

  function textOf(chunk: string | Uint8Array): string {
    if (typeof chunk === "string") return chunk;
    if (!ArrayBuffer.isView(chunk)) throwInvalidArgument(where, "chunks of text or bytes", chunk);
    return chunk.length === 0 ? "" : (decoder ??= new ChunkDecoder(where, chunk[0]!)).decode(chunk);
  }

  function lineOf(untrimmed: string, isTerminated: boolean): TextLine {
    const text = untrimmed.trim();
    // An invalid last character means that the line is cut off, and not that it is in another encoding.
    if (decoder?.error && text.slice(0, -1).includes("\uFFFD")) {
      const problem = `is not valid ${decoder.encoding}: save the file as UTF-8`;
      throw new RecordingError("recording-malformed", number, problem, { cause: decoder.error });
    }
    return { number, text, isTerminated };
  }

  for await (const chunk of isWhole ? [source] : source) {
    const text = textOf(chunk);
    if (text === "") continue;
    // A chunk may end between the two characters of a CRLF.
    const parts = (endedInCarriageReturn ? text.replace(/^\r*\n?/, "") : text).split(/\r+\n?|\n/);
    endedInCarriageReturn = text.endsWith("\r");
    parts[0] = rest + parts[0];
    rest = parts.pop()!;
    for (const part of parts) {
      if (part.trim()) yield lineOf(part, true);
      number++;
    }
  }
  const last = rest.trim() || decoder?.flush();
  if (last) yield lineOf(last, false);
}
