import { lazyRequire } from "../../lazy-require.js";
import { type Codec, cannotHold, EncodingError } from "./codec.js";
import { MULTI_BYTE_NAMES, multiByteCodec, multiByteName } from "./multi-byte-codecs.js";
import { completeUtf8Length, decodeUtf8, encodeUtf8 } from "./utf8.js";

export { type Codec, EncodingError } from "./codec.js";

const NO_BOM = Buffer.alloc(0);
const iconv = lazyRequire<typeof import("iconv-lite")>("iconv-lite");

const utf8: Codec = {
  bom: Buffer.from([0xef, 0xbb, 0xbf]),
  unitBytes: 1,
  completeLength: completeUtf8Length,
  decode: decodeUtf8,
  encode(text) {
    const halfCharacter = /[\ud800-\udc7f\udd00-\udfff]/u.exec(text);
    if (halfCharacter) throw cannotHold("utf-8", halfCharacter[0]);
    return encodeUtf8(text);
  },
};

function utf16(bigEndian: boolean): Codec {
  return {
    bom: Buffer.from(bigEndian ? [0xfe, 0xff] : [0xff, 0xfe]),
    unitBytes: 2,
    completeLength(bytes) {
      const even = bytes.length - (bytes.length % 2);
      const endsInsidePair = ((bytes[even - (bigEndian ? 2 : 1)] ?? 0) & 0xfc) === 0xd8;
      return endsInsidePair ? even - 2 : even;
    },
    decode(bytes) {
      if (bytes.length % 2 !== 0) throw new EncodingError("it is UTF-16, but ends in half a character");
      return (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString("utf16le");
    },
    encode(text) {
      const bytes = Buffer.from(text, "utf16le");
      return bigEndian ? bytes.swap16() : bytes;
    },
  };
}

function utf32(name: string, bom: number[]): Codec {
  const encode = (text: string): Buffer => iconv().encode(text, name);
  return {
    bom: Buffer.from(bom),
    unitBytes: 4,
    completeLength: (bytes) => bytes.length - (bytes.length % 4),
    decode(bytes) {
      const text = iconv().decode(bytes, name, { stripBOM: false });
      if (!encode(text).equals(bytes)) throw new EncodingError(`it is not valid ${name}`);
      return text;
    },
    encode,
  };
}

/**
 * The codec of a single-byte code page. It has tables of its own, as iconv-lite loses undefined bytes to
 * U+FFFD.
 */
function codePage(name: string): Codec | undefined {
  if (!iconv().encodingExists(name)) return undefined;
  const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const characters = iconv().decode(everyByte, name);
  const isSingleByte = [...everyByte].every(
    (byte) => iconv().decode(Buffer.of(byte), name) === characters[byte],
  );
  if (!isSingleByte || iconv().encode("é漢", name).length !== 2) return undefined;

  const unitOfByte = new Uint16Array(256);
  const byteOfUnit = new Int16Array(0x10000).fill(-1);
  for (const byte of everyByte) {
    let unit = characters.charCodeAt(byte);
    // Windows reads an undefined byte below 0xA0 as the control character of the same number.
    if (unit === 0xfffd || byteOfUnit[unit] !== -1) {
      unit = byte < 0xa0 && !characters.includes(String.fromCharCode(byte)) ? byte : 0xdc00 + byte;
    }
    unitOfByte[byte] = unit;
    byteOfUnit[unit] = byte;
  }
  return {
    bom: NO_BOM,
    unitBytes: 1,
    completeLength: (bytes) => bytes.length,
    decode(bytes) {
      const units = new Uint16Array(bytes.length);
      for (let at = 0; at < bytes.length; at++) units[at] = unitOfByte[bytes[at] as number] as number;
      return Buffer.from(units.buffer).toString("utf16le");
    },
    encode(text) {
      const bytes = Buffer.allocUnsafe(text.length);
      for (let at = 0; at < text.length; at++) {
        const byte = byteOfUnit[text.charCodeAt(at)] as number;
        if (byte < 0) throw cannotHold(name, String.fromCodePoint(text.codePointAt(at) as number));
        bytes[at] = byte;
      }
      return bytes;
    },
  };
}

/** UTF-32 comes first, because its little-endian BOM starts with that of UTF-16. */
export const UNICODE_CODECS: ReadonlyMap<string, Codec> = new Map([
  ["utf-32le", utf32("utf-32le", [0xff, 0xfe, 0, 0])],
  ["utf-32be", utf32("utf-32be", [0, 0, 0xfe, 0xff])],
  ["utf-8", utf8],
  ["utf-16le", utf16(false)],
  ["utf-16be", utf16(true)],
]);

/** The name under which `codecFor` knows what a user typed: `UTF8`, `utf16` or `cp1251`, for example. */
export function encodingNamed(typed: string): string {
  const unicode = /^utf[-_]?(8|16|32)[-_]?(le|be)?$/.exec(typed.toLowerCase());
  const name = unicode
    ? `utf-${unicode[1]}${unicode[2] ?? (unicode[1] === "8" ? "" : "le")}`
    : (multiByteName(typed) ?? typed.toLowerCase());
  codecFor(name);
  return name;
}

const codecs = new Map(UNICODE_CODECS);

/** `name` is a key of `UNICODE_CODECS`, an East Asian code page, or a single-byte one that iconv-lite knows. */
export function codecFor(name: string): Codec {
  const codec = codecs.get(name) ?? multiByteCodec(name) ?? codePage(name);
  if (!codec) {
    throw new EncodingError(
      `the encoding "${name}" is not supported: use ${[...UNICODE_CODECS.keys()].sort().join(", ")}, ` +
        `${MULTI_BYTE_NAMES.join(", ")} or a single-byte code page such as windows-1252`,
    );
  }
  codecs.set(name, codec);
  return codec;
}
