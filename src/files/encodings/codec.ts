/**
 * The bytes that one file uses for each of its characters. A few characters of the East Asian code pages have
 * two spellings; with this, such a character is read as itself and still written back as it was.
 */
export type Spellings = Map<string, number>;

/** An encoding without its BOM. `encode(decode(bytes))` gives the same bytes, or `decode` throws. */
export interface Codec {
  /** The byte order mark. Empty for a code page. */
  readonly bom: Buffer;
  readonly unitBytes: 1 | 2 | 4;
  /** How many of the bytes, which start with a character, can be decoded without knowing what follows them. */
  completeLength(bytes: Buffer): number;
  decode(bytes: Buffer, spellings?: Spellings): string;
  /** Throws an `EncodingError` for a character that the encoding cannot hold. */
  encode(text: string, spellings?: Spellings): Buffer;
}

export class EncodingError extends Error {
  override readonly name: string = "EncodingError";
}

export function cannotHold(encodingName: string, character: string): EncodingError {
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  const shown = /\p{C}/u.test(character) ? `U+${code}` : `"${character}" (U+${code})`;
  return new EncodingError(`the encoding ${encodingName} cannot hold the character ${shown}`);
}

/** The chunks, cut anew so that none ends inside a character. Only the last may. */
export function* wholeCharacters(
  chunks: Iterable<Buffer>,
  completeLength: Codec["completeLength"],
): Generator<Buffer> {
  let rest: Buffer | undefined;
  for (const chunk of chunks) {
    const bytes = rest ? Buffer.concat([rest, chunk]) : chunk;
    const length = completeLength(bytes);
    rest = length < bytes.length ? Buffer.from(bytes.subarray(length)) : undefined;
    yield bytes.subarray(0, length);
  }
  if (rest) yield rest;
}
