import { codecFor } from "./codecs.js";

/**
 * Reads the stray bytes of a UTF-8 text as Windows-1252, which is probably what wrote them. Only for text
 * that is not written back: that needs the lone surrogates which stand for those bytes.
 */
export function withStrayBytesRead(text: string): string {
  const western = codecFor("windows-1252");
  return text.replace(/[\udc80-\udcff]/gu, (stray) => western.decode(Buffer.of(stray.charCodeAt(0) & 0xff)));
}
