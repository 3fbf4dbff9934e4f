import { EncodingError } from "../encodings/codec.js";
import { encodingFromBom } from "../encodings/encoding.js";
import { findWidthChange, type WidthChange, widthOf } from "../encodings/mixed-text.js";
import type { SourceFile } from "../source-file.js";
import { pairsOf, type Search } from "./search.js";

/** A file is searched in one encoding, so a match in 8-bit lines that were appended to UTF-16 would be missed. */
export function refuseMatchInAppendedLines(source: SourceFile, encodingName: string, search: Search): void {
  const width = widthOf(encodingName);
  if (width === undefined || width === "8-bit") return;
  const mayMatch = (bytes: Buffer): boolean => {
    const text = bytes.toString().toLowerCase();
    return (
      search.regexSeconds !== undefined ||
      pairsOf(search).some(({ find }) => text.includes(find.toLowerCase()))
    );
  };
  let position = 0;
  let isMixed = false;
  for (const chunk of source.chunks()) {
    position += chunk.length;
    // A BOM is no 8-bit text, and must not count as the start of some.
    const start = position === chunk.length && encodingFromBom(chunk) ? 2 : 0;
    const change: WidthChange | undefined = isMixed
      ? undefined
      : findWidthChange(chunk.subarray(start), width, position >= source.stats.size);
    isMixed ||= change !== undefined;
    if (isMixed && mayMatch(chunk.subarray(change ? start + change.at : 0))) {
      throw new EncodingError(
        "it is UTF-16 with 8-bit lines appended, which may match; save it in one encoding first",
      );
    }
  }
}
