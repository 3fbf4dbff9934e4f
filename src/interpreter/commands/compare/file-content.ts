// The two ways in which files are compared: byte by byte, and as text.

import { binaryFormatOf } from "../../../files/encodings/binary-formats.js";
import { SAMPLE_BYTES } from "../../../files/encodings/detect-utf16.js";
import { encodingFromHead } from "../../../files/encodings/encoding.js";
import { SourceFile } from "../../../files/source-file.js";
import { plural } from "../../../text/format.js";
import type { Machine } from "../../runtime/machine.js";
import { withLineEnds } from "../../runtime/values/long-text.js";
import { attempt, readTextFile } from "../file/access.js";

function withFile<T>(file: string, work: (source: SourceFile) => T): T {
  const source = attempt(`read ${file}`, () => new SourceFile(file));
  try {
    return attempt(`read ${file}`, () => work(source));
  } finally {
    source.close();
  }
}

/** The number, from 1, of the first byte in which two files of any size differ. */
export function firstDifferingByte(machine: Machine, first: string, second: string): number | undefined {
  return withFile(first, (one) =>
    withFile(second, (other) => {
      const otherChunks = other.chunks();
      let offset = 0;
      for (const chunk of one.chunks()) {
        const otherChunk: Buffer = otherChunks.next().value ?? Buffer.alloc(0);
        machine.allocated(chunk.length);
        if (!chunk.equals(otherChunk)) {
          const at = chunk.findIndex((byte, index) => byte !== otherChunk[index]);
          return offset + (at === -1 ? chunk.length : at) + 1;
        }
        offset += chunk.length;
      }
      return otherChunks.next().value?.length ? offset + 1 : undefined;
    }),
  );
}

export interface FileKind {
  isBinary: boolean;
  bytes: number;
  /** Such as `binary (PNG), 1,204 bytes`. */
  description: string;
}

export function kindOfFile(file: string): FileKind {
  return withFile(file, (source) => {
    const head = source.head(SAMPLE_BYTES);
    const format = binaryFormatOf(head);
    const isBinary = format !== undefined || (head.includes(0) && !encodingFromHead(head));
    const kind = format ? `binary (${format})` : isBinary ? "binary" : "text";
    const bytes = source.stats.size;
    return { isBinary, bytes, description: `${kind}, ${plural(bytes, "byte")}` };
  });
}

export interface ComparableText {
  /**
   * The text with `\n` between its lines, and none after the last: editors add or remove that without being
   * asked.
   */
  text: string;
  /** What `text` no longer shows, such as `utf-8 with a BOM, CRLF`. */
  form: string;
}

export function comparableText(machine: Machine, file: string): ComparableText {
  const { text: original, encoding } = attempt(`read ${file}`, () => readTextFile(machine, file));
  const text = withLineEnds(original, "\n");
  machine.allocated(text.length);
  const lineEnds = Object.entries({ CRLF: /\r\n/, LF: /(?<!\r)\n/, CR: /\r(?!\n)/ })
    .filter(([, pattern]) => pattern.test(original))
    .map(([name]) => name);
  const form = [
    encoding.name + (encoding.bom ? " with a BOM" : ""),
    lineEnds.join(" and "),
    text.endsWith("\n") ? "" : "no last line end",
  ];
  return { text: text.endsWith("\n") ? text.slice(0, -1) : text, form: form.filter(Boolean).join(", ") };
}
