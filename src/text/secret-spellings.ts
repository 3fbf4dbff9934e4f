// The forms in which programs and servers are likely to print a secret, each as the source of a regular expression.

/** A shorter line or encoding of a secret is too likely to be ordinary text. */
const SHORTEST_PART = 6;
/** V8 cannot compile a pattern with many thousands of choices in a row. */
const LONGEST_ESCAPED_PIECE = 256;
/** Where Base64 is wrapped: a line end, escaped or not, and an indent. V8 compiles a class far quicker than choices. */
const WRAP = String.raw`[\s\\rn]`;
const BASE64_SIGNS: Record<string, string> = { "+": "(?:[+-]|%2b|\\\\u002b)", "/": "(?:[/_]|%2f|\\\\/)" };
const NAMED_ESCAPES: Record<string, string> = {
  "\x07": "a",
  "\b": "b",
  "\t": "t",
  "\n": "n",
  "\v": "v",
  "\f": "f",
  "\r": "r",
  "\x1b": "e",
};

export interface Spelling {
  source: string;
  /** Of the text, without escapes. */
  length: number;
}

export function spellingsOf(secret: string): Spelling[] {
  const value = secret.trim();
  const bytes = Buffer.from(value);
  const isLong = (part: string): boolean => part.length >= SHORTEST_PART;
  const texts = [...new Set([value, ...value.split(/\s*[\r\n]\s*/).filter(isLong)])];
  const json = [JSON.stringify(value).slice(1, -1)].filter((text) => isLong(text) && text !== value);
  const base64 = [
    // Base64 has three spellings, by how many bytes come first, as in `user:password`.
    ...[0, 1, 2].map((skip) => bytes.toString("base64", skip, bytes.length - ((bytes.length - skip) % 3))),
    bytes.toString("base64"),
  ].filter(isLong);
  const long = [...texts, ...json].filter((text) => text.length > LONGEST_ESCAPED_PIECE);
  const inPieces = (all: string[], spell: (character: string) => string): Spelling[] =>
    all
      .flatMap(piecesOf)
      .map((piece) => ({ source: piece.map(spell).join(""), length: piece.join("").length }));
  return [
    ...long.map((text) => ({ source: escapeRegExp(text), length: text.length })),
    ...inPieces([...texts, ...json], plainOrEscaped),
    ...inPieces(
      texts.filter((text) => !/^[a-z\d]*$/i.test(text)),
      withBackslashes,
    ),
    ...base64.flatMap(wrappedBase64),
  ];
}

/** A long text is expected to break only between groups of four, as encoders do it. That keeps its pattern small. */
function wrappedBase64(encoded: string): Spelling[] {
  const isLong = encoded.length > LONGEST_ESCAPED_PIECE;
  const groups = (encoded.match(isLong ? /.{1,4}/g : /./g) ?? []).map((group) =>
    group.replace(/[+/]/g, (sign) => BASE64_SIGNS[sign] as string),
  );
  // Between single characters it needs a bound, as they may be `n` or `r` themselves.
  const between = WRAP + (isLong ? "*" : "{0,24}");
  return piecesOf(groups).map((piece) => ({
    source: piece.join(between),
    length: piece.length * (isLong ? 4 : 1),
  }));
}

/** The characters of a text, in pieces of about one length, so that none is short. */
function piecesOf(text: Iterable<string>): string[][] {
  const characters = [...text];
  const count = Math.ceil(characters.length / LONGEST_ESCAPED_PIECE);
  const startOf = (index: number): number => Math.floor((index * characters.length) / count);
  return Array.from({ length: count }, (_, index) => characters.slice(startOf(index), startOf(index + 1)));
}

/** Each program has its own idea of which characters a URL, XML or HTML needs escaped. */
function plainOrEscaped(character: string): string {
  const code = character.codePointAt(0) as number;
  const hex = code.toString(16);
  const choices = [
    Buffer.from(character).toString("hex").replace(/../g, "%$&"),
    `&#(?:0*${code}|x0*${hex});`,
  ];
  if (code >= 0x80 && code <= 0xff) choices.push(`%${hex}`);
  if (!/[a-z\d]/i.test(character)) choices.push("&[a-z][a-z\\d]{1,30};");
  if (character === " ") choices.push("\\+");
  // A shell ends its quotation for an apostrophe: `'\''` in the trace of `set -x`, or `'"'"'`.
  if (character === "'") choices.push(String.raw`'?\\''?`, `'"'"'`);
  // The character comes last, as & and % also start their own escapes.
  return `(?:${choices.join("|")}|${escapeRegExp(character)})`;
}

/**
 * As JSON, Python's `repr` and a shell's `printf %q` write a character. A backslash is always escaped here, so that a
 * text can be read in one way only, and matching takes no longer than the text.
 */
function withBackslashes(character: string): string {
  if (/[a-z\d]/i.test(character)) return character;
  const hex = (number: number, digits: number): string => number.toString(16).padStart(digits, "0");
  const code = character.codePointAt(0) as number;
  const bytes = [...Buffer.from(character)];
  const escapes = new Set([
    character
      .split("")
      .map((unit) => `\\u${hex(unit.charCodeAt(0), 4)}`)
      .join(""),
    bytes.map((byte) => `\\x${hex(byte, 2)}`).join(""),
    bytes.map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join(""),
    code <= 0xff ? `\\x${hex(code, 2)}` : `\\U${hex(code, 8)}`,
    `\\${NAMED_ESCAPES[character] ?? character}`,
  ]);
  if (character !== "\\") escapes.add(character);
  return `(?:${[...escapes].map(escapeRegExp).join("|")})`;
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
