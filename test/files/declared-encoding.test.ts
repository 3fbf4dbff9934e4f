import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { decodeText } from "../../src/files/encodings/encoding.js";
import { replaceInFile } from "../../src/files/replace/replace-in-file.js";
import { appendText } from "../../src/files/writing/append.js";
import { replaceInFiles } from "../../src/library/index.js";
import { tempFolder } from "../support/folder.js";
import { runSource } from "../support/script.js";

const xml = (name, bytes) => Buffer.from(`<?xml version="1.0" encoding="${name}"?>\n${bytes}`, "latin1");
const tempFile = (content) => path.join(tempFolder({ "a.xml": content }), "a.xml");

test.each([
  ["ISO-8859-1", "", "ü", "\xfc"],
  ["latin1", "\xe9", "ü", "\xfc"],
  ["ISO-8859-1", "\x93", "€", "\x80"],
  ["ISO-8859-1", "\xc3\xa9", "ü", "\xc3\xbc"],
  ["ISO-8859-15", "", "€", "\xa4"],
  ["windows-1251", "\xe4\xe0", "я", "\xff"],
  ["windows-1251", "\xd0\xb4", "я", "\xd1\x8f"],
  ["Shift_JIS", "", "表", "\x95\x5c"],
  ["US-ASCII", "caf\xe9 ", "ü", "\xfc"],
  ["UTF-8", "", "ü", "\xc3\xbc"],
  ["UTF-16", "", "ü", "\xc3\xbc"],
])("a file that declares %s and holds %j gets %s as %j", (name, held, text, bytes) => {
  for (const options of [{}, { chunkBytes: 7 }]) {
    const file = tempFile(xml(name, `${held} @ `));
    replaceInFile(file, { find: "@", replacement: text }, options);
    expect(fs.readFileSync(file)).toEqual(xml(name, `${held} ${bytes} `));
    expect(decodeText(fs.readFileSync(file)).text).toContain(` ${text} `);
  }
  const file = tempFile(xml(name, held));
  appendText(file, text);
  expect(fs.readFileSync(file)).toEqual(xml(name, held + bytes));
});

test.each([
  ["windows-1251", "\xcf\xf0\xe8\xe2\xe5\xf2", "é"],
  ["ISO-8859-1", "\xe9", "€"],
  ["US-ASCII", "", "é"],
  ["ISO-2022-JP", "", "表"],
])("a file that declares %s and holds %j cannot take %s", async (name, held, text) => {
  const before = xml(name, `@ ${held}`);
  const file = tempFile(before);
  const { failed } = await replaceInFiles({
    cwd: path.dirname(file),
    find: "@",
    replacement: text,
    paths: [file],
  });
  expect(failed).toEqual([
    { path: "a.xml", reason: expect.stringContaining(`cannot hold the character "${text}"`) },
  ]);
  expect(() => appendText(file, text)).toThrow("cannot hold");
  expect(fs.readFileSync(file)).toEqual(before);
});

test("a declared encoding is no guess, and a named one wins over it", async () => {
  const cwd = tempFolder({ "a.xml": xml("ISO-8859-1", "@") });
  const call = { cwd, paths: ["a.xml"] };
  expect((await replaceInFiles({ ...call, find: "я", replacement: "x" })).warnings).toEqual([]);
  await replaceInFiles({ ...call, find: "@", replacement: "я", encoding: "cp1251" });
  expect(fs.readFileSync(path.join(cwd, "a.xml"))).toEqual(xml("ISO-8859-1", "\xff"));
});

test("a script replaces, appends and reads by the declaration", async () => {
  const { cwd, output } = await runSource(
    "FIL.Rif|a.xml|Mueller|Müller\nFIL.Append|a.xml|ß\nFIL.Read|a.xml|$$T\nPRT.$$T",
    { files: { "a.xml": xml("ISO-8859-1", "Mueller ") } },
  );
  expect(fs.readFileSync(path.join(cwd, "a.xml"), "latin1")).toContain("M\xfcller \xdf");
  expect(output.join("\n")).toContain("Müller ß");
});

test("TXT.Save writes by the declaration of a file that was ASCII", async () => {
  const { cwd } = await runSource(
    "TXT.Load|a.xml\nTXT.Get|$$T\nSTR.Replace|$$T|ue|ü|$$T\nTXT.Set|$$T\nTXT.Save",
    {
      files: { "a.xml": xml("ISO-8859-1", "Mueller") },
    },
  );
  expect(fs.readFileSync(path.join(cwd, "a.xml"))).toEqual(xml("ISO-8859-1", "M\xfcller"));
});

const declaration = (name) => `<?xml version="1.0" encoding="${name}"?>`;
const NEW_FILE = ["FIL.Write|a.xml|$$T", "FIL.Append|a.xml|$$T", "TXT.Set|$$T\nTXT.Save|a.xml"];

test.each([
  ["ISO-8859-1", "ü", (head) => Buffer.from(`${head}\xfc`, "latin1")],
  ["windows-1251", "я", (head) => Buffer.from(`${head}\xff`, "latin1")],
  ["Shift_JIS", "表", (head) => Buffer.from(`${head}\x95\x5c`, "latin1")],
  ["UTF-8", "ü", (head) => Buffer.from(`${head}ü`)],
  ["UTF-16", "ü", (head) => Buffer.from(`\ufeff${head}ü`, "utf16le")],
  ["Unicode", "ü", (head) => Buffer.from(`\ufeff${head}ü`, "utf16le")],
  ["ISO-2022-JP", "x", (head) => Buffer.from(`${head}x`)],
])("a new file that declares %s holds %s in that encoding", async (name, text, bytesOf) => {
  for (const writing of NEW_FILE) {
    const { cwd, status } = await runSource(`$$T=${declaration(name)}${text}\n${writing}`);
    expect([status, fs.readFileSync(path.join(cwd, "a.xml"))]).toEqual([
      "passed",
      bytesOf(declaration(name)),
    ]);
  }
});

test("a text that its own declaration cannot hold replaces no file, unless FIL.Encoding overrules that", async () => {
  const text = `${declaration("ISO-8859-1")}€`;
  const files = { "a.xml": "before" };
  const refused = await runSource(`FIL.Write|a.xml|${text}`, { files });
  expect(JSON.stringify(refused)).toMatch(/XML declaration.*cannot hold.*€.*FIL\.Encoding/);
  expect(fs.readFileSync(path.join(refused.cwd, "a.xml"), "utf8")).toBe("before");
  const overruled = await runSource(`FIL.Encoding|utf-8\nFIL.Write|a.xml|${text}`, { files });
  expect(fs.readFileSync(path.join(overruled.cwd, "a.xml"), "utf8")).toBe(text);
});
