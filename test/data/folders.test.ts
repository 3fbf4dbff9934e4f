import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { runScript } from "../../src/library/index.js";
import { tempFolder } from "../support/folder.js";
import { runSource } from "../support/script.js";
import { printed, refusal } from "./support.js";

const COMPARE = "TST.Folder|out|want";
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const png = (rest) => Buffer.from(`\x89PNG\r\n\x1a\n${rest}`, "latin1");

async function differencesOf(files, options = "") {
  const { status, failure } = await runSource(`${COMPARE}|${options}`, { files });
  expect(status, failure?.message).toMatch(/passed|failed/);
  return failure?.differences.listed ?? [];
}

describe("TST.Folder", () => {
  test("names each file that is missing, extra or changed, with both values", async () => {
    const files = {
      ...{
        "out/same": "x",
        "out/deep/b.txt": "1\n2\n",
        "out/extra": "",
        "out/p.png": png("a"),
        "out/short": "1",
      },
      ...{ "want/same": "x", "want/deep/b.txt": "1\n3\n", "want/gone/c": "abc", "want/p.png": png("bc") },
      "want/short": "1\n2",
    };
    const { failure } = await runSource(COMPARE, { files });
    expect(failure).toMatchObject({
      message: "the folders differ in 5 places, first at deep/b.txt, line 2",
      expected: "3",
      actual: "2",
    });
    expect(failure.differences).toEqual({
      leftOut: 0,
      listed: [
        { place: "deep/b.txt, line 2", expected: "3", actual: "2" },
        { place: "extra", actual: "a file of 0 bytes" },
        { place: "gone/c", expected: "a file of 3 bytes" },
        { place: "p.png, byte 9", expected: "binary (PNG), 10 bytes", actual: "binary (PNG), 9 bytes" },
        { place: "short, line 2", expected: "2" },
      ],
    });
  });

  test("Text=yes overlooks encodings and line ends, but not in a binary file", async () => {
    const files = { "out/a": utf16("ä\r\n"), "want/a": "ä", "out/b": png("\r\n"), "want/b": png("\n") };
    expect((await differencesOf(files))[0]).toEqual({
      place: "a, byte 1",
      expected: "utf-8, no last line end",
      actual: "utf-16le with a BOM, CRLF",
    });
    expect(await differencesOf(files, "Text=yes")).toMatchObject([{ place: "b, byte 9" }]);
  });

  test("Ignore= takes names, paths and folders", async () => {
    const files = {
      "out/a": "",
      "want/a": "",
      "out/logs/x.log": "",
      "out/y.tmp": "",
      "want/d/e/f": "",
      "out/e": "",
    };
    expect(await differencesOf(files, "Ignore=*.{log,tmp}, d/e")).toMatchObject([{ place: "e" }]);
  });

  test("counts what it does not list, keeps the difference of long lines in sight, and masks secrets", async () => {
    vi.stubEnv("FOLDER_KEY", "hunter2-key");
    const files = { "out/0": `${"x".repeat(999)}hunter2-key`, "want/0": `${"x".repeat(999)}b` };
    for (let index = 1; index < 130; index++) files[`out/${index}`] = "";
    const { failure } = await runSource(`${COMPARE}|Message=stale`, { files, secret: ["FOLDER_KEY"] });
    vi.unstubAllEnvs();
    expect(failure.message).toBe("stale");
    expect(failure.differences).toMatchObject({ leftOut: 30, listed: { length: 100 } });
    expect(failure.differences.listed[0].actual).toBe(`…${"x".repeat(60)}***`);
  });

  test("sees empty folders, broken links and links that lead in a circle", async () => {
    const cwd = tempFolder({ "main.mrl": COMPARE, "out/a": "x", "want/real": "x" });
    fs.mkdirSync(path.join(cwd, "out/empty"));
    for (const [link, target] of [
      ["want/a", "real"],
      ["out/real", "lost"],
      ["out/up", "."],
      ["want/up", "."],
    ])
      fs.symlinkSync(target, path.join(cwd, link));
    expect((await runScript("main.mrl", { cwd })).failure.differences.listed).toEqual([
      { place: "empty", actual: "an empty folder" },
      { place: "real", expected: "a file of 1 byte", actual: "a link to lost" },
    ]);
  });

  test.each([
    ["TST.Folder|out|none", /there is no folder .*none/],
    ["TST.Folder|out|./out", /compared with itself/],
    [`${COMPARE}|Ignore=*`, /Ignore= leaves no file in either folder/],
    [`${COMPARE}|Txt=yes`, /did you mean Text/],
  ])("refuses %s", async (source, message) => {
    expect(await refusal(source, { files: { "out/a": "", "want/a": "" } })).toMatch(message);
  });

  test("finds one changed, added or lost byte anywhere in a large file", async () => {
    const edge = fc.tuple(fc.integer({ min: 0, max: 2 }), fc.integer({ min: -1, max: 1 }));
    const edit = fc.constantFrom("change", "add", "lose");
    const property = fc.asyncProperty(edge, edit, async ([chunks, offset], kind) => {
      const same = Buffer.alloc(Math.max(1, chunks * 256 * 1024 + offset), "\0\0\0\0\x01");
      const [want, out] = { change: ["ab", "cb"], add: ["", "a"], lose: ["a", ""] }[kind].map((end) =>
        Buffer.concat([same, Buffer.from(end)]),
      );
      const [{ place }] = await differencesOf({ "out/a": out, "want/a": want });
      expect(place.replace(/\D/g, "")).toBe(String(same.length + 1));
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe("TST.File on binary files", () => {
  test("passes for the same bytes", async () => {
    expect(await printed("TST.File|a|b\nPRT.same", { files: { a: png("\0"), b: png("\0") } })).toBe("same");
  });

  test("says that they are binary, and takes no byte for a line end", async () => {
    const { failure } = await runSource("TST.File|a|b", { files: { a: png("\0\r"), b: png("\0\n") } });
    expect(failure.message).toMatch(/^the file is binary, and differs from .* at byte 10;/);
    expect(failure).toMatchObject({ actual: "binary (PNG), 10 bytes" });
    expect(failure.diff).toBeUndefined();
  });
});
