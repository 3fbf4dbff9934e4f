import { isAscii } from "node:buffer";
import { encodingNamed } from "./codecs.js";

const ASCII = "us-ascii";
const LATIN_1 = "iso-8859-1";
const DECLARATION_BYTES = 200;
const LESS_THAN = 0x3c;

function declaredName(start: string): string | undefined {
  return /^<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)["']/.exec(start)?.[1];
}

function encodingOrAscii(name: string): string {
  if (/^(iso[-_]?8859[-_]1|latin[-_]?1)$/i.test(name)) return LATIN_1;
  try {
    return /^ascii$/i.test(name) ? ASCII : encodingNamed(name);
  } catch {
    return ASCII;
  }
}

/**
 * The code page that an XML declaration names. One that we do not have counts as ASCII, so that nothing is
 * written which its readers would take for other text. Unicode is left to detection, as such claims are often wrong.
 */
export function declaredEncoding(head: Buffer): string | undefined {
  if (head[0] !== LESS_THAN) return undefined;
  const name = declaredName(head.toString("latin1", 0, DECLARATION_BYTES));
  return !name || /^(utf|ucs|unicode)/i.test(name) ? undefined : encodingOrAscii(name);
}

/** The encoding that a parser will take the text to be in, once it is written. Here Unicode counts too. */
export function encodingDeclaredBy(text: string): string | undefined {
  const name = declaredName(text.slice(0, DECLARATION_BYTES));
  if (!name) return undefined;
  return /^(unicode|ucs-?2)$/i.test(name) ? "utf-16le" : encodingOrAscii(name);
}

/**
 * Checks a declared encoding against the content. A file that claims ASCII or Latin-1 often holds more, such
 * as the `€` and the quotes of Windows-1252.
 */
export function correctDeclared(name: string, chunks: Iterable<Buffer>): string | undefined {
  if (name !== ASCII && name !== LATIN_1) return name;
  for (const bytes of chunks) {
    if (isAscii(bytes)) continue;
    if (name === ASCII) return undefined;
    if (/[\x80-\x9f]/.test(bytes.toString("latin1"))) return "windows-1252";
  }
  return name;
}
