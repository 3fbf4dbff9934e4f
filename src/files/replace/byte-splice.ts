// The commonest search, one plain ASCII text in UTF-8, needs no decoding: its bytes can be cut out where they stand.
import { isUtf8 } from "node:buffer";
import { codecFor } from "../encodings/codecs.js";
import type { Search } from "./search.js";

/** With more matches than this, a list of the parts costs more than decoding does. */
const MAX_MATCHES = 256;

interface PlainSearch {
  find: Buffer;
  replacement: Buffer;
}

const plainSearches = new WeakMap<Search, PlainSearch | null>();

function toPlain(search: Search): PlainSearch | null {
  const { find, replacement, ignoreCase, boundary, start, regexSeconds, furtherPairs, ownLineEnds } = search;
  const hasOptions = ignoreCase || boundary || start || regexSeconds !== undefined || furtherPairs?.length;
  const hasLineEnd = ownLineEnds && (find + replacement).includes("\n");
  if (hasOptions || hasLineEnd || /[^\0-\x7f]/.test(find) || /\p{Cs}/u.test(replacement)) return null;
  return { find: Buffer.from(find), replacement: codecFor("utf-8").encode(replacement) };
}

/** The parts of the new content, every second one a replacement. Undefined where the text must be decoded after all. */
export function spliceBytes(bytes: Buffer, search: Search): Buffer[] | undefined {
  if (!plainSearches.has(search)) plainSearches.set(search, toPlain(search));
  const plain = plainSearches.get(search);
  if (!plain || !isUtf8(bytes)) return undefined;
  const { find, replacement } = plain;
  const parts: Buffer[] = [];
  let from = 0;
  for (let at = bytes.indexOf(find); at >= 0; at = search.firstOnly ? -1 : bytes.indexOf(find, from)) {
    parts.push(bytes.subarray(from, at), replacement);
    from = at + find.length;
    // A byte beyond ASCII could start a combining accent, which belongs to the match's last letter.
    if ((bytes[from] ?? 0) >= 0x80 || parts.length > 2 * MAX_MATCHES) return undefined;
  }
  parts.push(bytes.subarray(from));
  return parts;
}
