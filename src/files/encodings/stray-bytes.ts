import { codecFor } from "./codecs.js";

/**
 * A program that writes Windows-1252 into a UTF-8 file leaves bytes that read as lone surrogates, so that
 * they can be written back. Text that is only looked at is better off with the letters that were meant.
 */
export function withStrayBytesRead(text: string): string {
  const western = codecFor("windows-1252");
  return text.replace(/[\udc80-\udcff]/gu, (stray) => western.decode(Buffer.of(stray.charCodeAt(0) & 0xff)));
}
