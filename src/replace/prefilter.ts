import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { encodingFromHead } from "../files/encoding.js";
import { CHUNK_BYTES, READ_WITHOUT_BLOCKING, readAt } from "../files/read-file.js";
import { compileRegex } from "../files/replace/regex-syntax.js";
import type { Search } from "../files/replace/search.js";
import { finishesWithin } from "../files/replace/time-limit.js";
import { decodeUtf8 } from "../files/utf8.js";

const MAX_CLUE_LENGTH = 64;
const REGEX_GROUP_MS = 200;

/** A part of every match that has the same bytes in UTF-8 and Windows-1252. The Kelvin sign matches k. */
function longestAsciiPart({ find, ignoreCase }: Search): string {
  const parts = find.split(ignoreCase ? /[kK\u0080-\uffff]/ : /[\u0080-\uffff]/);
  return parts.reduce((a, b) => (b.length > a.length ? b : a)).slice(0, MAX_CLUE_LENGTH);
}

function clueTest(search: Search): (bytes: Buffer) => boolean {
  const clue = longestAsciiPart(search);
  if (search.ignoreCase) {
    const pattern = new RegExp(clue.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"), "i");
    return (bytes) => pattern.test(bytes.toString("latin1"));
  }
  const clueBytes = Buffer.from(clue);
  return (bytes) => bytes.includes(clueBytes);
}

/** The content, in `buffer`, of a file that fits into it and is 8-bit text without a BOM. */
function readSmallText(file: string, buffer: Buffer): Buffer | undefined {
  try {
    const descriptor = fs.openSync(file, READ_WITHOUT_BLOCKING);
    try {
      const bytes = readAt(descriptor, buffer, 0);
      const isWholeText = bytes.length > 0 && bytes.length < buffer.length && !bytes.includes(0);
      return isWholeText && !encodingFromHead(bytes) ? bytes : undefined;
    } finally {
      fs.closeSync(descriptor);
    }
  } catch {
    return undefined;
  }
}

/** Setting a time limit starts a thread, so one limit serves all the texts. */
function withoutRegexMatch(pattern: RegExp, texts: (string | undefined)[]): boolean[] {
  const answers = texts.map(() => false);
  try {
    finishesWithin(REGEX_GROUP_MS, () => {
      texts.forEach((text, index) => {
        answers[index] = text?.search(pattern) === -1;
      });
    });
  } catch {
    // The engine will meet the same fault, and report it for the right file.
  }
  return answers;
}

/**
 * Gives a quick test for which of a few files are small text files without a match, as most files of a
 * tree are. In any doubt, and after any error, it says no, and the engine has a look.
 */
export function prefilter(search: Search): (files: string[]) => boolean[] {
  if (search.encoding) return (files) => files.map(() => false);
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  if (search.regexSeconds !== undefined) {
    const { pattern } = compileRegex(search);
    const textOf = (file: string): string | undefined => {
      const bytes = readSmallText(file, buffer);
      return bytes && isUtf8(bytes) ? decodeUtf8(bytes) : undefined;
    };
    return (files) => withoutRegexMatch(pattern, files.map(textOf));
  }
  const hasClue = clueTest(search);
  return (files) =>
    files.map((file) => {
      const bytes = readSmallText(file, buffer);
      return bytes !== undefined && isUtf8(bytes) && !hasClue(bytes);
    });
}
