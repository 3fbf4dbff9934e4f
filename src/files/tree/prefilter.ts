import fs from "node:fs";
import { encodingFromHead } from "../encoding.js";
import { CHUNK_BYTES, READ_WITHOUT_BLOCKING, readAt } from "../read-file.js";
import type { Search } from "../replace/search.js";

const MAX_CLUE_LENGTH = 64;

/** A part of every match that has the same bytes in UTF-8 and Windows-1252. The Kelvin sign matches k. */
function longestAsciiPart({ find, ignoreCase }: Search): string {
  const parts = find.split(ignoreCase ? /[kK\u0080-\uffff]/ : /[\u0080-\uffff]/);
  return parts.reduce((a, b) => (b.length > a.length ? b : a)).slice(0, MAX_CLUE_LENGTH);
}

function clueTest(search: Search): ((bytes: Buffer) => boolean) | undefined {
  const clue = longestAsciiPart(search);
  if (clue === "" || search.regexSeconds !== undefined || search.encoding) return undefined;
  if (search.ignoreCase) {
    const pattern = new RegExp(clue.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"), "i");
    return (bytes) => pattern.test(bytes.toString("latin1"));
  }
  const clueBytes = Buffer.from(clue);
  return (bytes) => bytes.includes(clueBytes);
}

/**
 * Gives a test for small 8-bit text files without a match, which are most files of a tree. It neither
 * decodes nor allocates. In any doubt, and after any error, it says no, and the engine has a look.
 */
export function prefilter(search: Search): (file: string) => boolean {
  const hasClue = clueTest(search);
  if (!hasClue) return () => false;
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  return function isTextWithoutMatch(file) {
    try {
      const descriptor = fs.openSync(file, READ_WITHOUT_BLOCKING);
      try {
        const bytes = readAt(descriptor, buffer, 0);
        const isWholeText = bytes.length > 0 && bytes.length < buffer.length && !bytes.includes(0);
        return isWholeText && !hasClue(bytes) && !encodingFromHead(bytes);
      } finally {
        fs.closeSync(descriptor);
      }
    } catch {
      return false;
    }
  };
}
