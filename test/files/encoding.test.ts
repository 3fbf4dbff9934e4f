import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { codecFor } from "../../src/files/encodings/codecs.js";
import { decodeText, encodeText, UTF8 } from "../../src/files/encodings/encoding.js";
import { MULTI_BYTE_NAMES } from "../../src/files/encodings/multi-byte-codecs.js";

const TEXTS = [
  "PRT.hello\r\n",
  "Grüße – 5 €\rnext\n",
  "привет мир\n",
  "привет",
  "日本語のテキストです。漢字と仮名\n",
  "一二三\r\n",
  "a 😀 b\n",
];

describe.each(["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"])("%s", (name) => {
  const boms = name.startsWith("utf-32") ? [true] : [true, false];
  test.each(TEXTS.flatMap((text) => boms.map((bom) => [text, bom])))("%j, BOM %s", (text, bom) => {
    const bytes = iconv.encode(text, name, { addBOM: bom });
    expect(decodeText(bytes)).toEqual({ text, encoding: { name, bom } });
    expect(encodeText(text, { name, bom })).toEqual(bytes);
  });
});

test.each(["café", "5 € – ‰ ™ Ÿ", "„Gruß“", "café\0\nmenu du jour"])("%j is Windows-1252", (text) => {
  const decoded = decodeText(iconv.encode(text, "windows-1252"));
  expect(decoded).toEqual({ text, encoding: { name: "windows-1252", bom: false } });
});

test.each([
  "",
  "\0",
  "a\0",
  "a\0b",
  "ab\0c",
  "a\0b\0c",
  "abc\0def\0ghi\0",
  "é\0ü\0ß\0 x",
  "\0\0\0\0",
  "\x01\x02ab",
])("%j stays UTF-8", (text) => expect(decodeText(Buffer.from(text))).toEqual({ text, encoding: UTF8 }));

test("a stray byte does not turn UTF-8 into Windows-1252", () => {
  const bytes = Buffer.concat([Buffer.from("café "), Buffer.of(0xff)]);
  expect(decodeText(bytes)).toEqual({ text: "café \udcff", encoding: UTF8 });
});

test.each(["utf-8", "windows-1252", "windows-1253", "cp437", ...MULTI_BYTE_NAMES])(
  "any bytes survive a trip through %s",
  (name) => {
    const codec = codecFor(name);
    const piece = fc.oneof(
      fc.uint8Array({ maxLength: 3 }),
      fc.string({ unit: "binary", maxLength: 2 }).map((text) => Buffer.from(text)),
    );
    const survives = fc.property(fc.array(piece), (pieces) => {
      const bytes = Buffer.concat(pieces);
      expect(codec.encode(codec.decode(bytes))).toEqual(bytes);
      if (name === "utf-8") expect(codec.decode(bytes).isWellFormed()).toBe(isUtf8(bytes));
    });
    fc.assert(survives, { seed: 1, numRuns: 500 });
  },
);

test("what cannot be read or written exactly is refused", () => {
  expect(() => encodeText("a→b", { name: "windows-1252", bom: false })).toThrow(
    'the encoding windows-1252 cannot hold the character "→" (U+2192)',
  );
  expect(() => encodeText("\ud83d", UTF8)).toThrow("cannot hold the character U+D83D");
  expect(() => decodeText(Buffer.of(0xff, 0xfe, 0x61, 0, 0x62))).toThrow("ends in half a character");
  expect(() => decodeText(Buffer.of(0, 0, 0xfe, 0xff, 9, 9, 9, 9))).toThrow("not valid utf-32be");
  for (const name of ["iso-2022-jp", "utf-7", "base64", "klingon"]) {
    expect(() => codecFor(name)).toThrow(`"${name}" is not supported`);
  }
});
