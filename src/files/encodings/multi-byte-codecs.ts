// The East Asian code pages. In most of them the second byte of a character can look like ASCII, `\` above all.
// iconv-lite knows the characters, but would lose invalid bytes, so the cutting into characters is done here.
import { isAscii } from "node:buffer";
import { lazyRequire } from "../../lazy-require.js";
import { type Codec, cannotHold, type Spellings } from "./codec.js";

const iconv = lazyRequire<typeof import("iconv-lite")>("iconv-lite");

/** As in UTF-8, a byte that belongs to no character is read as a lone surrogate, and written back. */
const STRAY_BYTE_BASE = 0xdc00;
const LONGEST_CHARACTER = 4;

export const hasStrayBytes = (text: string): boolean => /[\udc00-\udcff]/u.test(text);

/** The length of the character at a non-ASCII byte; 1 if the bytes after it do not fit. */
type Measure = (bytes: Buffer, at: number) => number;

const within = (byte: number | undefined, least: number, most: number): boolean =>
  byte !== undefined && byte >= least && byte <= most;

const shiftJis: Measure = (bytes, at) =>
  (within(bytes[at], 0x81, 0x9f) || within(bytes[at], 0xe0, 0xfc)) &&
  (within(bytes[at + 1], 0x40, 0x7e) || within(bytes[at + 1], 0x80, 0xfc))
    ? 2
    : 1;

const big5: Measure = (bytes, at) =>
  within(bytes[at], 0x81, 0xfe) && (within(bytes[at + 1], 0x40, 0x7e) || within(bytes[at + 1], 0xa1, 0xfe))
    ? 2
    : 1;

const gb: Measure = (bytes, at) => {
  if (!within(bytes[at], 0x81, 0xfe)) return 1;
  if (within(bytes[at + 1], 0x40, 0x7e) || within(bytes[at + 1], 0x80, 0xfe)) return 2;
  const hasDigits = within(bytes[at + 1], 0x30, 0x39) && within(bytes[at + 3], 0x30, 0x39);
  return hasDigits && within(bytes[at + 2], 0x81, 0xfe) ? 4 : 1;
};

const eucKr: Measure = (bytes, at) => {
  const trail = bytes[at + 1] ?? 0;
  const isLetter = within(trail | 0x20, 0x61, 0x7a) && within(bytes[at], 0x81, 0xc6);
  return isLetter || (within(bytes[at], 0x81, 0xfe) && within(trail, 0x81, 0xfe)) ? 2 : 1;
};

const eucJp: Measure = (bytes, at) => {
  if (!within(bytes[at + 1], 0xa1, 0xfe)) return 1;
  if (bytes[at] === 0x8f) return within(bytes[at + 2], 0xa1, 0xfe) ? 3 : 1;
  return bytes[at] === 0x8e || within(bytes[at], 0xa1, 0xfe) ? 2 : 1;
};

const CODE_PAGES: [name: string, spelled: RegExp, measure: Measure][] = [
  ["shift_jis", /^(shiftjis|x?sjis|mskanji|windows31j|(cp|ms|windows)?932)$/, shiftJis],
  ["gbk", /^(x?gbk|gb2312|euccn|(cp|ms|windows)?936)$/, gb],
  ["gb18030", /^(gb18030|(cp|windows)?54936)$/, gb],
  ["big5", /^(big5(hkscs)?|(cp|ms|windows)?950)$/, big5],
  ["euc-kr", /^(euckr|uhc|ksc5601(1987)?|(cp|ms|windows)?949)$/, eucKr],
  ["euc-jp", /^(eucjp|(cp|windows)?(20932|51932))$/, eucJp],
];

export const MULTI_BYTE_NAMES: readonly string[] = CODE_PAGES.map(([name]) => name);

/** `shift_jis` for `CP932`, and so on. */
export function multiByteName(typed: string): string | undefined {
  const plain = typed.toLowerCase().replace(/[^a-z0-9]/g, "");
  return CODE_PAGES.find(([, spelled]) => spelled.test(plain))?.[0];
}

export function multiByteCodec(name: string): Codec | undefined {
  const found = CODE_PAGES.find(([known]) => known === multiByteName(name));
  return found && createCodec(found[0], found[2]);
}

/** A "code" is the bytes of one character as a big-endian number. */
const lengthOf = (code: number): number => (code > 0xffffff ? 4 : code > 0xffff ? 3 : code > 0xff ? 2 : 1);

/** These characters have two codes each, and iconv-lite would write the one that the base code page lacks. */
const USUAL_CODES: Record<string, [character: string, code: number][]> = {
  "euc-jp": [["\uff5e", 0xa1c1]],
  big5: [["\u4edd", 0xc969]],
};

function createCodec(name: string, measure: Measure): Codec {
  /** A cache of characters by code. It holds an empty text for bytes that are no character. */
  const characterByCode = new Map<number, string>();
  /** A cache of codes by character. It holds 0 for a character that the code page lacks. */
  const codeByCharacter = new Map(USUAL_CODES[name]);

  function characterOf(code: number): string {
    let character = characterByCode.get(code);
    if (character === undefined) {
      const bytes = Buffer.alloc(lengthOf(code));
      bytes.writeUIntBE(code, 0, bytes.length);
      character = iconv().decode(bytes, name, { stripBOM: false });
      if (!/^[^\0-\x80\ufffd\ud800-\udfff]$/u.test(character)) character = "";
      characterByCode.set(code, character);
    }
    return character;
  }

  function codeOf(character: string): number {
    let code = codeByCharacter.get(character);
    if (code === undefined) {
      const bytes = iconv().encode(character, name);
      code = bytes.length > 0 ? bytes.readUIntBE(0, bytes.length) : 0;
      if (characterOf(code) !== character) code = 0;
      codeByCharacter.set(character, code);
    }
    return code;
  }

  function isWrittenBackAs(character: string, code: number, spellings: Spellings | undefined): boolean {
    if (!spellings) return codeOf(character) === code;
    const known = spellings.get(character);
    if (known === undefined) spellings.set(character, code);
    return (known ?? code) === code;
  }

  return {
    bom: Buffer.alloc(0),
    unitBytes: 1,

    completeLength(bytes) {
      // A byte below "0" always ends a character, so the walk can start after the last such byte.
      let at = bytes.findLastIndex((byte) => byte < 0x30) + 1;
      while (at < bytes.length) {
        if ((bytes[at] as number) < 0x80) at++;
        else if (at + LONGEST_CHARACTER > bytes.length) break;
        else at += measure(bytes, at);
      }
      return at;
    },

    decode(bytes, spellings) {
      if (isAscii(bytes)) return bytes.toString("latin1");
      const units = new Uint16Array(bytes.length);
      let end = 0;
      for (let at = 0; at < bytes.length; ) {
        if ((bytes[at] as number) < 0x80) {
          units[end++] = bytes[at++] as number;
          continue;
        }
        const next = at + measure(bytes, at);
        const code = bytes.readUIntBE(at, next - at);
        const character = characterOf(code);
        if (character && isWrittenBackAs(character, code, spellings)) {
          units[end++] = character.charCodeAt(0);
          if (character.length > 1) units[end++] = character.charCodeAt(1);
        } else {
          for (; at < next; at++) units[end++] = STRAY_BYTE_BASE + (bytes[at] as number);
        }
        at = next;
      }
      return Buffer.from(units.buffer, 0, end * 2).toString("utf16le");
    },

    encode(text, spellings) {
      const bytes = Buffer.allocUnsafe(text.length * LONGEST_CHARACTER);
      let end = 0;
      for (const character of text) {
        const unit = character.charCodeAt(0);
        if (unit < 0x80 || (unit & 0xff00) === STRAY_BYTE_BASE) {
          bytes[end++] = unit & 0xff;
          continue;
        }
        const code = spellings?.get(character) ?? codeOf(character);
        if (code === 0) throw cannotHold(name, character);
        end = bytes.writeUIntBE(code, end, lengthOf(code));
      }
      return bytes.subarray(0, end);
    },
  };
}
