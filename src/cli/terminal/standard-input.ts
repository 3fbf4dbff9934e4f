// Statements on standard input. They may be in any encoding that a script's file may have.

import { codecFor } from "../../files/encodings/codecs.js";
import { decodeText, encodingFromHead } from "../../files/encodings/encoding.js";
import { MAX_SCRIPT_BYTES } from "../../interpreter/limits.js";
import { SCRIPT_TOO_LARGE } from "../../interpreter/syntax/source-file.js";
import { describeError, UserError } from "../../text/errors.js";

const LINE_FEED = 10;

const unreadable = (cause: string): UserError => new UserError(`cannot read standard input: ${cause}`);

async function* chunks(): AsyncGenerator<Buffer> {
  let total = 0;
  for await (const chunk of process.stdin) {
    total += chunk.length;
    if (total > MAX_SCRIPT_BYTES) throw unreadable(SCRIPT_TOO_LARGE);
    yield chunk;
  }
}

function decode(bytes: Buffer, encoding?: string): string {
  try {
    return encoding
      ? codecFor(encoding)
          .decode(bytes)
          .replace(/^\ufeff/, "")
      : decodeText(bytes).text;
  } catch (error) {
    throw unreadable(describeError(error));
  }
}

export async function wholeInput(): Promise<string> {
  const all: Buffer[] = [];
  for await (const chunk of chunks()) all.push(chunk);
  return decode(Buffer.concat(all));
}

/** Gives each line as soon as it has arrived. */
export async function* inputLines(): AsyncGenerator<string> {
  let encoding: string | undefined;
  let bytes = Buffer.alloc(0);
  let text = "";
  const linesOf = (length: number): string[] => {
    const decoded = decode(bytes.subarray(0, length), encoding);
    if (decoded.includes("\0")) throw unreadable("this is binary data, not a script (write $nul$ for a NUL)");
    bytes = bytes.subarray(length);
    // A CR at the end may be the first half of a CRLF.
    const lines = (text + decoded).split(/\r\n|\n|\r(?!$)/);
    text = lines.pop() as string;
    return lines;
  };
  for await (const chunk of chunks()) {
    bytes = Buffer.concat([bytes, chunk]);
    encoding ??= encodingFromHead(bytes)?.name;
    yield* linesOf(encoding ? codecFor(encoding).completeLength(bytes) : bytes.lastIndexOf(LINE_FEED) + 1);
  }
  yield* linesOf(bytes.length);
  if (text !== "") yield text.replace(/\r$/, "");
}
