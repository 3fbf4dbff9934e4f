import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/folder.js";
import { requireTools } from "../support/tools.js";
import { readTree } from "../support/tree.js";
import { zipOf } from "../support/zip.js";
import { printed, refusal } from "./support.js";

const LIST = "ZIP.List|a.zip|1\nARR.Join|1|,|$$NAMES\nPRT.$tos$: $$NAMES";
const extract = (folder) => `ZIP.Extract|${folder}/a.zip|${folder}/out`;
const unpacked = (folder) => readTree(path.join(folder, "out"));

test("ZIP.List names the files", async () => {
  const entries = [
    ["in/", ""],
    ["in\\b.txt", "b"],
    ["Größe.txt", ""],
    [Buffer.from("Gr\x94\xe1e.csv", "latin1"), ""],
  ];
  expect(await printed(LIST, { files: { "a.zip": zipOf(entries) } })).toBe("3: in/b.txt,Größe.txt,Größe.csv");
  expect(await printed(LIST, { files: { "a.zip": zipOf([]) } })).toBe("0: ");
});

test("ZIP.Extract replaces files, keeps the others, and makes empty folders", async () => {
  const zip = zipOf([
    ["empty/", ""],
    ["a.txt", "new"],
    ["./bin/run.sh", "exit", { mode: 0o100755 }],
  ]);
  const folder = tempFolder({ "a.zip": zip, "out/a.txt": "old", "out/b.txt": "kept" });
  await printed(extract(folder));
  expect(unpacked(folder)).toEqual({ "a.txt": "new", "b.txt": "kept", "bin/run.sh": "exit" });
  expect(fs.readdirSync(path.join(folder, "out")).sort()).toEqual(["a.txt", "b.txt", "bin", "empty"]);
  if (process.platform !== "win32")
    expect(fs.statSync(path.join(folder, "out/bin/run.sh")).mode & 0o100).toBe(0o100);
});

const after = (...entry) => zipOf([["a.txt", "new"], entry]);

test.each([
  ["a wrong CRC", after("b.txt", "b", { crc: 1 }), /b.txt does not match its CRC/],
  ["more content than it says", after("b.txt", "b".repeat(99), { size: 5 }), /longer than/],
  ["less content than it says", after("b.txt", "b", { size: 5 }), /b.txt is cut off/],
  ["no end", after("b.txt", "b").subarray(0, -1), /cut off/],
  ["no start", after("b.txt", "b").subarray(9), /a part of it is missing/],
  ["a way up", after("in/../../b.txt", "b"), /outside the folder/],
  ["a way up with backslashes", after("..\\b.txt", "b"), /outside the folder/],
  ["an absolute name", after("/b.txt", "b"), /outside the folder/],
  ["a drive", after("C:/b.txt", "b"), /outside the folder/],
  ["a link", after("b", "..", { mode: 0o120777 }), /is a link/],
  ["a name twice", after("a.txt", "other"), /"a.txt" twice/],
  ["a file where a folder is needed", after("a.txt/b", "b"), /a.txt is a file/],
  ["a password", after("b.txt", "b", { flags: 1 }), /encrypted/],
  ["another method", after("b.txt", "b", { method: 12 }), /compressed with bzip2/],
  ["a content past the limit", after("b.txt", "b", { size: 2 ** 30 }), /it expands to .*the limit/],
  ["no zip format", "<html>Not found</html>", /no zip file/],
])("an archive with %s is an error, and changes nothing", async (_, zip, message) => {
  const folder = tempFolder({ "a.zip": zip, "out/a.txt": "old" });
  expect(await refusal(extract(folder))).toMatch(message);
  expect([fs.readdirSync(folder).sort(), fs.readdirSync(path.join(folder, "out"))]).toEqual([
    ["a.zip", "out"],
    ["a.txt"],
  ]);
  expect(unpacked(folder)).toEqual({ "a.txt": "old" });
});

test.skipIf(process.platform === "win32")("no link in the folder is followed", async () => {
  const folder = tempFolder({ "a.zip": zipOf({ "in/a.txt": "new" }), "other/a.txt": "old", "out/b.txt": "" });
  fs.symlinkSync("../other", path.join(folder, "out/in"));
  expect(await refusal(extract(folder))).toMatch(/in is a link/);
  fs.unlinkSync(path.join(folder, "out/in"));
  fs.mkdirSync(path.join(folder, "out/in"));
  fs.symlinkSync("../../other/a.txt", path.join(folder, "out/in/a.txt"));
  await printed(extract(folder));
  expect([unpacked(folder)["in/a.txt"], readTree(path.join(folder, "other"))]).toEqual([
    "new",
    { "a.txt": "old" },
  ]);
});

describe("beside Python's zipfile", () => {
  requireTools("python3");
  const WRITE = `import json, random, sys, zipfile
rng = random.Random(sys.argv[2])
if rng.random() < 0.5: zipfile.ZIP64_LIMIT = zipfile.ZIP_FILECOUNT_LIMIT = 3
files = {f"{rng.choice(['', 'in/', 'é/漢/'])}{n}.txt": "".join(rng.choices("ab é\\n", k=rng.choice([0, 9, 150000]))) for n in range(6)}
with zipfile.ZipFile(sys.argv[1], "w") as archive:
    archive.comment = rng.choice([b"", b"a comment"])
    for name, text in files.items():
        archive.writestr(name, text, rng.choice([zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED]))
json.dump(files, sys.stdout)`;

  test.each([1, 2, 3, 4, 5, 6])("the archive of seed %i is unpacked as it was written", async (seed) => {
    const folder = tempFolder();
    const written = execFileSync("python3", ["-c", WRITE, path.join(folder, "a.zip"), String(seed)], {
      maxBuffer: 2 ** 24,
    });
    await printed(extract(folder));
    const [found, files] = [unpacked(folder), JSON.parse(written.toString())];
    expect(Object.keys(found).sort()).toEqual(Object.keys(files).sort());
    expect(
      Object.keys(files).filter((name) => Buffer.from(found[name], "latin1").toString() !== files[name]),
    ).toEqual([]);
  });
});
