import fs from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { decodeMixedText } from "../../src/files/encodings/decode-mixed.js";
import { detectEncoding } from "../../src/files/encodings/encoding.js";
import { TextStream } from "../../src/files/text-stream.js";
import { tempFolder, writeFiles } from "../support/folder.js";
import { runSource } from "../support/script.js";
import { printed, refusal, warningsOf } from "./support.js";

const READERS = [
  "FIL.Read|t|$$TEXT\nTST.NotContains|$$TEXT|PART",
  "FOR.Lines|t|$$TEXT\nTST.NotContains|$$TEXT|PART\nNEX.",
  "FOR.Rows|t|Header=none;Delimiter=none\nROW.Get|1|$$TEXT\nTST.NotContains|$$TEXT|PART\nNEX.",
  "TXT.Load|t\nTXT.Get|$$TEXT\nTST.NotContains|$$TEXT|PART",
];

function streamed(file) {
  const stream = new TextStream(file);
  const pieces = [];
  for (let piece = stream.nextPiece(1); piece !== undefined; piece = stream.nextPiece(1)) pieces.push(piece);
  stream.close();
  return pieces.join("");
}

describe("code pages", () => {
  test.each([
    ["windows-1250", "Błąd: brak dostępu"],
    ["windows-1250", "Zapis zakończony"],
    ["windows-1250", "Chyba při čtení souboru"],
    ["windows-1250", "Súbor sa nepodarilo otvoriť"],
    ["windows-1250", "A művelet időtúllépés miatt leállt"],
    ["windows-1250", "Datoteka nije pronađena"],
    ["windows-1250", "Fişierul nu a fost găsit"],
    ["windows-1254", "İşlem başarısız"],
    ["windows-1254", "Dosya bulunamadı"],
    ["windows-1257", "Klaida: nepavyko įrašyti failų"],
    ["windows-1257", "Kļūda: neizdevās nolasīt"],
    ["cp866", "Ошибка"],
    ["cp866", "Ошибка записи"],
    ["cp866", "ok\r\nОшибка записи на диск\r\nГотово\r\n"],
    ["cp850", "Größe überschritten"],
  ])("%s is suspected in %j", (page, text) => {
    expect(detectEncoding(iconv.encode(text, page)).alternatives).toContain(page);
  });

  test.each([
    "Größe: 5 m³, 20 °C ± 2, 3 µm",
    "Où est la fenêtre ? Le cœur, déjà vu, être sûr",
    "¿Qué pasó? ¡El niño, 1º y 2ª!",
    "Não há informações, você e a irmã",
    "Perché è così? Lunedì, più menù",
    "Søren på Tromsø, Ærø og Bodø",
    "Það er ekki hægt að opna skrána",
    "Zoë Brontë, Citroën, Curaçao, São Tomé",
    "£5 © Acme™ “quoted” – ½ price",
  ])("%j stays Western", (text) => {
    expect(detectEncoding(iconv.encode(text, "cp1252"))).toEqual({ name: "windows-1252", bom: false });
  });

  test.each(READERS)("a Polish log is not silently free of errors: %j", async (reader) => {
    const files = { t: iconv.encode("start\nBłąd zapisu\n", "cp1250") };
    expect(await warningsOf(reader.replace("PART", "Błąd"), { files })).toEqual(["1 doubtful-encoding"]);
  });

  test.each(READERS)("a Turkish log gets a warning that plain strict accepts: %j", async (reader) => {
    const files = { t: iconv.encode("Dosya açılamadı\n", "cp1254") };
    expect(await warningsOf(reader.replace("PART", "x"), { files })).toEqual(["1 other-code-page"]);
  });

  test.each([
    "TST.NotContains|$$T|ręka",
    "TST.NotEqual|$$T|ręka",
    "STR.Find|$$T|ręka|$$AT",
    "RGX.All|$$T|ręk.|1",
    "FIL.Rif|t|ręka|noga",
  ])("%j can find nothing in the guessed page", async (search) => {
    const source = `FIL.Read|t|$$T\n${search}`;
    const files = { t: iconv.encode("ręka", "cp1250") };
    expect(await warningsOf(source, { files })).toEqual(["2 unfindable-text"]);
    expect(await warningsOf(`FIL.Encoding|windows-1252\n${source}`, { files })).toEqual([]);
    expect(await warningsOf(source.replace("rę", "rü"), { files })).toEqual([]);
    expect(await warningsOf(source, { files: { t: "rêka" } })).toEqual([]);
  });
});

describe("a log in UTF-16 and 8-bit text", () => {
  const wide = (text, name = "utf-16le", addBOM = false) => iconv.encode(text, name, { addBOM });

  test.each(READERS)("hides no line from %j", async (reader) => {
    const t = Buffer.concat([wide("started\r\n", "utf-16le", true), Buffer.from("ERROR 17\r\n")]);
    expect((await runSource(reader.replace("PART", "ERROR"), { files: { t } })).status).toBe("failed");
  });

  test("a replace refuses it where it would miss a match", async () => {
    const files = { t: Buffer.concat([wide("started\r\n", "utf-16le", true), Buffer.from("ERROR 17\r\n")]) };
    expect(await refusal("FIL.Rif|t|ERROR|fault", { files })).toContain("8-bit lines appended");
    expect(await printed("FIL.Rif|t|started|begun\nFOR.Lines|t|$$L\nPRT.$$L\nNEX.", { files })).toBe(
      "begun / ERROR 17",
    );
  });

  test.each([
    "晚上",
    "晚上 8:00\n",
    "周刊\r\nnext",
    "早上好\n晚上\n",
    "你好晚上一次\r\n",
    "ਰਾਮ ਰਾਮ\nਰਾਮ",
    "Ошибка\nконец",
  ])("%j in UTF-16 is no such log", (text) => {
    for (const name of ["utf-16le", "utf-16be"]) {
      const bytes = wide(text, name, true);
      expect([decodeMixedText(bytes).text, streamed(path.join(tempFolder({ t: bytes }), "t"))]).toEqual([
        text,
        text,
      ]);
    }
  });

  test("is read whole and in pieces, however its parts alternate", () => {
    const folder = tempFolder();
    const line = fc.constantFrom("step one", "ERROR 17", "done in 5 s", "size: Größe");
    const part = fc.tuple(line, fc.constantFrom("\n", "\r\n"), fc.constantFrom(1, 2, 3, 7001), fc.boolean());
    const parts = fc.array(part, { minLength: 2, maxLength: 4 });
    const property = fc.property(
      parts,
      fc.nat(1),
      fc.constantFrom("utf-16le", "utf-16be"),
      (list, first, name) => {
        const texts = list.map(([text, end, count]) => (text + end).repeat(count));
        const bytes = Buffer.concat(
          texts.map((text, at) => (at % 2 === first ? wide(text, name, list[at][3]) : Buffer.from(text))),
        );
        writeFiles(folder, { t: bytes });
        const expected = texts.join("");
        expect([
          decodeMixedText(bytes).text === expected,
          streamed(path.join(folder, "t")) === expected,
        ]).toEqual([true, true]);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 150 });
  });
});

describe("gzip", () => {
  const LOG = Array.from({ length: 30_000 }, (_, n) => `line ${n * 7919}\n`).join("");

  test.each(READERS)("%j reads every member", async (reader) => {
    const t = Buffer.concat([gzipSync(LOG), gzipSync(""), gzipSync("ERROR at last\n"), Buffer.alloc(9)]);
    expect((await runSource(reader.replace("PART", "ERROR"), { files: { t } })).status).toBe("failed");
  });

  test.each(["utf-8", "cp1252", "utf-16le"])("a content in %s whose first accent comes late", (name) => {
    const text = `${LOG}Größe\n${LOG}${"x".repeat(200_000)}\nà côté`;
    expect(streamed(path.join(tempFolder({ t: gzipSync(iconv.encode(text, name)) }), "t")) === text).toBe(
      true,
    );
  });

  const whole = gzipSync(LOG);
  test.each([
    ["is cut off", whole.subarray(0, -3), /cut off/],
    ["is cut off early", whole.subarray(0, 5), /cut off/],
    [
      "has a wrong checksum",
      Buffer.concat([whole.subarray(0, -8), Buffer.alloc(4), whole.subarray(-4)]),
      /damaged/,
    ],
    ["has text after it", Buffer.concat([whole, Buffer.from("ERROR\n")]), /damaged \(incorrect header check/],
  ])("one that %s is an error", async (_, t, message) => {
    for (const reader of READERS) expect(await refusal(reader, { files: { t } })).toMatch(message);
  });

  test("one that expands past the limit of a value is refused", async () => {
    const t = Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(2 ** 20, "x"))));
    expect(await refusal("FIL.Read|t|$$T", { files: { t } })).toContain("too large");
  });

  test.each(["FIL.Append|FILE|more", "INI.Set|FILE|a|x|2"])("%j refuses to damage it", async (source) => {
    const t = gzipSync("[a]\nx=1\n");
    const file = path.join(tempFolder({ t }), "t");
    expect(await refusal(source.replace("FILE", file))).toContain("it is gzip data");
    expect(fs.readFileSync(file)).toEqual(t);
  });

  test("FIL.Rif says that it did not search the content", async () => {
    const files = { t: gzipSync("ERROR ".repeat(50)) };
    expect(await warningsOf("FIL.Rif|t|ERROR|fault", { files })).toEqual(["1 binary-as-text"]);
  });

  test("TXT.Save keeps it compressed, but not under another kind of name", async () => {
    const folder = tempFolder({ "a.gz": gzipSync("one\n") });
    const [packed, plain] = ["a.gz", "a.txt"].map((name) => path.join(folder, name));
    await printed(`TXT.Load|${packed}\nTXT.Save\nTXT.Save|${plain}`);
    expect([gunzipSync(fs.readFileSync(packed)).toString(), fs.readFileSync(plain, "utf8")]).toEqual([
      "one\n",
      "one\n",
    ]);
  });
});

test.each([
  ["bzip2", "BZh91AY&SY abc"],
  ["xz", Buffer.from("\xfd7zXZ\0\0\x04", "latin1")],
  ["zip", "PK\x03\x04\x14\0\0\0"],
  ["tar in gzip", gzipSync(`a.log${"\0".repeat(252)}ustar\0`)],
  ["of no known format", "\0\0\x01\x02\x03\x04\x05\x10\x11\0\0\0"],
])("a file that is %s gets a warning when it is read as text", async (_, t) => {
  for (const reader of [READERS[0], READERS[1], READERS[3]]) {
    expect(await warningsOf(reader, { files: { t } })).toContain("1 binary-as-text");
  }
});

test("a log with NULs from a crash is still text", async () => {
  expect(await warningsOf(READERS[0], { files: { t: `one\n${"\0".repeat(500)}two\n` } })).toEqual([]);
});
