import { codecFor } from "./codecs.js";
import { bomOf, decodeText, encodingFromHead, type TextEncoding } from "./encoding.js";
import { splitByWidth, startingOrder, widthOf } from "./mixed-text.js";

/** As `decodeText`, but lines in UTF-16 and 8-bit lines may follow each other. It gives the encoding of the first. */
export function decodeMixedText(bytes: Buffer, named?: string): { text: string; encoding: TextEncoding } {
  const namedWidth = named === undefined ? "8-bit" : widthOf(named);
  const settled = encodingFromHead(bytes);
  const width = settled ? (!settled.bom && startingOrder(bytes)) || widthOf(settled.name) : namedWidth;
  const mayBeMixed = width && bytes.includes(0) && (settled?.bom || namedWidth === "8-bit");
  const parts = mayBeMixed ? splitByWidth(bytes.subarray(settled ? bomOf(settled).length : 0), width) : [];
  if (parts.length <= 1) return decodeText(bytes, named);
  const decoded = parts
    .filter((part) => part.bytes.length > 0)
    .map((part) =>
      part.width === "8-bit"
        ? decodeText(part.bytes, namedWidth === "8-bit" ? named : undefined)
        : { text: codecFor(part.width).decode(part.bytes), encoding: { name: part.width, bom: false } },
    );
  const text = decoded.map((part) => part.text).join("");
  return { text, encoding: settled?.bom ? settled : (decoded[0]?.encoding as TextEncoding) };
}
