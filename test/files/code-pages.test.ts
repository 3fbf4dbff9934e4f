import fs from "node:fs";
import path from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeText, encodeText } from "../../src/files/encodings/encoding.js";
import { replaceInFile } from "../../src/files/replace/replace-in-file.js";
import { appendText } from "../../src/files/writing/append.js";
import { tempFolder } from "../support/folder.js";

const tempFile = (content) => path.join(tempFolder({ "a.ini": content }), "a.ini");
const SLASHES = { find: "\\", replacement: "/" };

test.each([
  ["shift_jis", "表示ソフト", "表"],
  ["euc-jp", "表示するファイルを選んでください", "表"],
  ["gbk", "请选择要显示的文件，然后按确定。乗", "文"],
  ["gb18030", "请选择要显示的文件，然后按确定。😀", "文"],
  ["big5", "檔案已經成功儲存，請許可使用這個功能", "功"],
  ["euc-kr", "표시할 파일을 선택하십시오", "파"],
])("%s is detected, searched and added to", (name, title, character) => {
  const content = (text, folder) => iconv.encode(`title=${text}\npath=${folder}\n`, name);
  const file = tempFile(content(title, "C:\\in"));
  expect(decodeText(fs.readFileSync(file)).encoding).toEqual({ name, bom: false });
  expect(replaceInFile(file, SLASHES, { chunkBytes: 3 }).matches).toBe(1);
  expect(replaceInFile(file, { find: character, replacement: "日" }).matches).toBeGreaterThan(0);
  appendText(file, character);
  expect(fs.readFileSync(file)).toEqual(
    Buffer.concat([content(title.replaceAll(character, "日"), "C:/in"), iconv.encode(character, name)]),
  );
});

test.each([
  "C:\\café\\in",
  "C:\\Menü\\à\\x",
  "Größe",
  "20°C",
  "5µm",
  "m³\\h",
  "L’été\\x",
  "ÄRGER\\x",
  "ação\\x",
])("%j is Western, although its bytes are also valid in other code pages", (text) => {
  const file = tempFile(iconv.encode(`${text}\n`, "windows-1252"));
  expect(decodeText(fs.readFileSync(file)).encoding).toEqual({ name: "windows-1252", bom: false });
  replaceInFile(file, SLASHES);
  expect(fs.readFileSync(file)).toEqual(iconv.encode(`${text.replaceAll("\\", "/")}\n`, "windows-1252"));
});

test("in doubt, a file is changed only if every reading gives the same bytes", () => {
  const file = tempFile(iconv.encode("old=表\n", "shift_jis"));
  expect(replaceInFile(file, SLASHES).error.message).toMatch(
    /could be .*shift_jis.*the result depends on which/,
  );
  expect(() => appendText(file, "é")).toThrow("its encoding could be");
  expect(replaceInFile(file, { find: "old", replacement: "new" }).matches).toBe(1);
  expect(replaceInFile(file, { ...SLASHES, encoding: "shift_jis" }).matches).toBe(0);
  expect(fs.readFileSync(file)).toEqual(iconv.encode("new=表\n", "shift_jis"));
});

test("a Western letter is not written into what reads as Cyrillic", () => {
  const file = tempFile(iconv.encode("old: выберите файл для показа\n", "windows-1251"));
  expect(replaceInFile(file, { find: "old", replacement: "né" }).error.message).toContain("windows-1251");
});

test("a damaged line does not hide the code page of the others", () => {
  const good = iconv.encode("表示するファイルを選んでください\n".repeat(3), "shift_jis");
  const file = tempFile(Buffer.concat([good, Buffer.of(0x95, 0x0a)]));
  expect(replaceInFile(file, SLASHES)).toEqual({ status: "done", matches: 0 });
});

test("a character in its less usual spelling is found, and kept as it is", () => {
  const rest = iconv.encode("橋さんのファイルを表示します\n", "shift_jis");
  const bytes = Buffer.concat([Buffer.of(0xee, 0xe0), rest]);
  const { text, encoding } = decodeText(bytes);
  expect([text[0], encodeText(text, encoding)]).toEqual(["髙", bytes]);
  const file = tempFile(bytes);
  replaceInFile(file, { find: "\n", replacement: "" });
  expect(fs.readFileSync(file)).toEqual(bytes.subarray(0, -1));
  expect(replaceInFile(file, { find: "髙橋", replacement: "x" }).matches).toBe(1);
});

test.each([
  ["euc-jp", "～", "a1c1", "8fa2b7"],
  ["big5", "仝", "c969", "c6df"],
])("%s gets %s in its usual spelling, and keeps the other", (name, character, usual, other) => {
  expect(encodeText(character, { name, bom: false }).toString("hex")).toBe(usual);
  const { text, encoding } = decodeText(Buffer.from(other, "hex"), name);
  expect([text, encodeText(text, encoding).toString("hex")]).toEqual([character, other]);
});
