import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { withLineEndsOf } from "../../src/interpreter/commands/text/line-ends.js";
import { checkSource } from "../../src/library/index.js";
import { readText, tempFolder } from "../support/folder.js";
import { runSource } from "../support/script.js";
import { readTree } from "../support/tree.js";
import { printed, refusal, warningsOf } from "./support.js";

const onWindows = process.platform === "win32";
const node = (code) => `${process.execPath}|-e|${code}`;

test.each([
  ["FOR.Files|*.cvs|$$F\nTST.Contains|$$F|.\nNEX.", ["1 no-rounds"]],
  ["FOR.Rows|none.csv\nROW.Get|a|$$A\nTST.Equal|$$A|1\nNEX.", ["1 no-rounds"]],
  ["FOR.Rows|one.csv\nROW.Get|a|$$A\nTST.Equal|$$A|1\nNEX.", []],
  ["FOR.Files|*.err|$$F\nTST.Fail|$$F is left over\nNEX.\nFIL.Size|one.csv|$$N\nTST.True|$$N>0", []],
])("a loop that checks nothing: %j warns %j", async (source, warnings) => {
  expect(await warningsOf(source, { files: { "none.csv": "a,b\n", "one.csv": "a,b\n1,2\n" } })).toEqual(
    warnings,
  );
});

test.each([
  ["FIL.Rif|nope.txt|a|b|0|0|$$R", ["1 unread-result"]],
  ["FIL.Rif|nope.txt|a|b|0|0|$$R\nTST.Equal|$$R|1", []],
  ["FIL.Rif|a.txt|a|b|0|0|$$R", []],
])("a result that nothing reads: %j warns %j", async (source, warnings) => {
  expect(await warningsOf(source, { files: { "a.txt": "a" } })).toEqual(warnings);
});

describe("paths", () => {
  test.each([
    ["NEF.logs/*.err\nEIF.", ["1 wildcard-path"]],
    ["$$P=?temp/a?.txt\nIFI.$$P\nEIF.", ["2 wildcard-path"]],
    ["IDI.?temp\nEIF.\nNFI.?path\\a\nEIF.", []],
    ["NEF.C:\\logs\\a.err\nEIF.", onWindows ? [] : ["1 drive-path"]],
    ["$$P=C:/logs\nIDI.$$P\nEIF.", onWindows ? [] : ["2 drive-path"]],
    ["IVA.B:\\\nIEF.B:\\a\nEIF.\nEIF.", []],
    ["FIL.List|lgos/*.err|1", ["1 missing-folder"]],
    ["FIL.List|lgos|1", ["1 missing-folder"]],
    ["FIL.List|logs/*.err|1\nFIL.List|*/x/*.err|1\nFIL.List|logs/a.err|1", []],
  ])("%j warns %j", async (source, warnings) => {
    expect(await warningsOf(source, { files: { "logs/a.log": "" } })).toEqual(warnings);
  });

  test("a wildcard in a path test is found before the run", () => {
    expect(checkSource("IEF.*.err\nEIF.")).toMatchObject([{ code: "wildcard-path" }]);
  });

  test("FOR.Files takes an empty folder, but not a missing one", async () => {
    const loop = (glob) => `FOR.Files|${glob}|$$F\nPRT.$$F\nNEX.`;
    const files = { "logs/b.log": "", "logs/a.log": "" };
    expect(await printed(`${loop("logs\\*.log")}\n${loop("logs/*.err")}`, { files })).toBe(
      "logs/a.log / logs/b.log",
    );
    expect(await refusal(loop("lgos/*.log"), { files })).toMatch(/lgos does not exist/);
  });
});

describe("files", () => {
  test("size, time and hash", async () => {
    const content = Buffer.alloc(700_000, "abc");
    const file = path.join(tempFolder({ a: content }), "a");
    fs.utimesSync(file, 0, 1_933_502_400.9);
    const source = "FIL.Size|$$F|$$A\nFIL.Time|$$F|$$B\nFIL.Hash|$$F\nPRT.$$A $$B $tos$";
    expect(await printed(source, { var: { F: file } })).toBe(
      `700000 1933502400 ${createHash("sha256").update(content).digest("hex")}`,
    );
  });

  test.each([
    ["FIL.Size|sub", /it is a folder/],
    ["FIL.Time|none", /none: no such file/],
    ["FIL.Hash|none", /none: no such file/],
    ["FIL.Move|none|a", /cannot move .*none to .*a: no such file/],
    ["FIL.Move|a|new/", /its folder does not exist/],
    ["FIL.Encoding|cp850\nFIL.Write|a|→", /cannot hold/],
    ["TST.File|a|./a", /compared with itself/],
    ["TST.File|none|a", /cannot read .*none/],
  ])("%j is an error that changes nothing", async (source, message) => {
    const { cwd, status, failure } = await runSource(source, { files: { a: "1", "sub/b": "2" } });
    expect([status, failure.message]).toEqual(["error", expect.stringMatching(message)]);
    expect(readTree(cwd)).toEqual({ a: "1", "sub/b": "2", "main.mrl": expect.any(String) });
  });

  test("FIL.Move renames, replaces and moves into a folder", async () => {
    const source = "FIL.Move|a|b\nFIL.Move|b|b\nFIL.Move|b|sub\nFIL.Move|sub|done";
    const { cwd } = await runSource(source, { files: { a: "1", b: "2", "sub/c": "3" } });
    expect(readTree(cwd)).toEqual({ "done/b": "1", "done/c": "3", "main.mrl": source });
  });

  test("FIL.Move crosses volumes, and keeps the time", async ({ skip, onTestFinished }) => {
    const from = path.join(tempFolder({ a: "1" }), "a");
    skip(
      !fs.existsSync("/dev/shm") || fs.statSync("/dev/shm").dev === fs.statSync(from).dev,
      "needs /dev/shm on a volume of its own",
    );
    const to = `/dev/shm/mrl-test-${process.pid}`;
    onTestFinished(() => fs.rmSync(to, { force: true }));
    fs.utimesSync(from, 0, 1000);
    expect(await printed(`FIL.Move|${from}|${to}\nFIL.Time|${to}\nPRT.$tos$`)).toBe("1000");
    expect([fs.existsSync(from), fs.readFileSync(to, "utf8")]).toEqual([false, "1"]);
  });

  const RUSSIAN = iconv.encode("Запуск службы завершён без ошибок, code 1\n", "cp1251").toString("latin1");

  test.each([
    ["TXT.Load|a\nTXT.Save", "a\r\nb\nc\rd", "a\r\nb\nc\rd"],
    ["TXT.Load|a\nTXT.Get|$$T\nTXT.Set|$$T\nTXT.tol|3\nTXT.gfl|3\nTXT.Save", "a\nb\r\n", "a\nb\r\n"],
    [
      "TXT.Load|a\nTXT.Get|$$T\nSTR.Replace|$$T|b|x|$$T\nTXT.Set|$$T\nTXT.Save",
      "a\nb\r\nc\r\n",
      "a\nx\r\nc\r\n",
    ],
    ["TXT.Load|a\nTXT.Get|$$T\nTXT.Set|x$crlf$$$T$sp$$crlf$\nTXT.Save", "a\nb\r\nc\r", "x\na\nb\r\nc\r \n"],
    ["FIL.Encoding|cp1251\nFIL.Write|a|да\nFIL.Append|a|д\nFIL.Rif|a|а|я", "", "\xe4\xff\xe4"],
    ["FIL.Encoding|cp1251\nFIL.Encoding|AUTO\nFIL.Write|a|é", "", "\xc3\xa9"],
    ["FIL.Encoding|utf-16\nFIL.Write|a|x", "", "\xff\xfex\0"],
    ["FIL.Encoding|utf-16\nFIL.Append|a|x\nFIL.Append|a|y", "", "\xff\xfex\0y\0"],
    ["INI.Set|a||k|2", `k=1\n${RUSSIAN}`, `k=2\n${RUSSIAN}`],
  ])("%j writes the right bytes", async (source, before, after) => {
    const { cwd, status } = await runSource(source, { files: { a: Buffer.from(before, "latin1") } });
    expect([status, readTree(cwd).a]).toEqual(["passed", after]);
  });

  test("whatever the edit, mixed line ends never change the lines", () => {
    const text = fc.string({ unit: fc.constantFrom("a", "b", "\n", "\r", "\r\n"), maxLength: 10 });
    const lines = (each) => each.split(/\r\n|\r|\n/);
    const property = fc.property(text, text, (before, after) => {
      expect(lines(withLineEndsOf(before, after))).toEqual(lines(after));
    });
    fc.assert(property, { seed: 15, numRuns: 2000 });
  });

  test.each(["\n", "\r\n", "\r"])(
    "LFT. reads a long file with %j forwards, backwards and in jumps",
    async (lineEnd) => {
      const a = Array.from({ length: 30_000 }, (_, n) => `line ${n + 1}`).join(lineEnd);
      const walk = (range) => `FOR.$$I|${range}\nLFT.$$F|$$I|$$L\nTST.Equal|$$L|line $$I\nNEX.`;
      const source = `LOF.a|$$F\nLFT.$$F|-1|$$N\n${["1|$$N", "$$N|1|-1", "7|$$N|101"].map(walk).join("\n")}\nPRT.$$N`;
      expect(await printed(source, { files: { a } })).toBe("30000");
    },
  );

  test.each(["TXT.Set|$$T😀$$I", "$$T=$$T😀$$I\nTXT.Set|$$T"])(
    "TXT.gtl counts a buffer that grows by %j",
    async (grow) => {
      const source = `FOR.$$I|1000|1999\nTXT.Get|$$T\n${grow}\nTXT.gtl|$$N\nNEX.\nPRT.$$N`;
      expect(await printed(source)).toBe("5000");
    },
  );

  test("an accent is not written into a file of doubtful encoding", async () => {
    const files = { a: Buffer.from(RUSSIAN, "latin1") };
    expect(await refusal("TXT.Load|a\nTXT.Set|é\nTXT.Save", { files })).toMatch(/could be .*FIL.Encoding/);
  });

  test.each([
    ["FIL.Rif|a|x$lf$y|z", "x\r\ny", ["1 other-line-ends"]],
    ["FIL.Rif|a|x$crlf$y|z|0|0|$$R", "x\ny", ["1 other-line-ends"]],
    ["FIL.Rif|a|x$lf$q|z", "x\r\ny", []],
    ["FIL.Rif|a|x|z", "%PDF-1.4\nx", ["1 binary-file"]],
  ])("%j in %j warns %j", async (source, a, warnings) => {
    expect(await warningsOf(source, { files: { a } })).toEqual(warnings);
  });
});

describe("TST.File", () => {
  const source = "TST.File|out|expected/out";

  test("encodings and line ends do not count", async () => {
    const files = {
      out: Buffer.from("\ufeffé\r\nb\r\n", "utf16le"),
      "expected/out": Buffer.from("é\nb", "latin1"),
    };
    expect(await printed(source, { files })).toBe("");
  });

  test("a failure shows the lines that differ", async () => {
    const { failure } = await runSource(source, { files: { out: "a\nB\nc\n", "expected/out": "a\nb\nc\n" } });
    expect(failure.diff.lines.filter(({ expected, actual }) => !expected || !actual)).toEqual([
      { expected: 2, text: "b" },
      { actual: 2, text: "B" },
    ]);
  });

  test("a missing baseline fails, until it is asked for", async () => {
    expect((await runSource(source, { files: { out: "a" } })).failure.message).toMatch(
      /no baseline .*--update-baselines/,
    );
    const { cwd, status } = await runSource(source, { files: { out: "a" }, updateBaselines: true });
    expect([status, readText(cwd, "expected/out")]).toEqual(["passed", "a"]);
  });
});

describe("programs", () => {
  const FAILING = `PRC.Run|$$O|${node("process.exit(3)")}`;
  const waitUntilGone = `PRC.Run|$$O|${node("setInterval(() => { try { process.kill(#pid#, 0) } catch { process.exit() } }, 10)")}`;

  test.each([
    [FAILING, ["1 unread-exit-code"]],
    [`${FAILING}\nIFI.main.mrl\nEIF.\nTST.Equal|$tos$|1`, ["1 unread-exit-code"]],
    [`${FAILING}\nTST.Equal|$tos$|3`, []],
    [`${FAILING}\nPOP.$$RC`, ["1 unread-exit-code"]],
    [`${FAILING}\nPOP.$$RC\nTST.True|$$RC=3`, []],
    [`${FAILING}\nPOP.$$RC\nCAL.$$N=1+ABS(-$$RC)`, []],
    [`${FAILING}\nIFI.main.mrl\nEIF.\nPOP.$$A\nPOP.$$B`, []],
    [`EXE.${node("0")}\n${waitUntilGone}\nEXE.${node("setTimeout(() => {}, 60000)")}`, []],
    [
      `EXE.${node("setTimeout(() => {}, 60000)")}\nPRC.Check|$$O|${onWindows ? "taskkill|/f|/pid|#pid#" : node("process.kill(#pid#)")}\n${waitUntilGone}`,
      [],
    ],
  ])("%j warns %j", async (source, warnings) => {
    expect(await warningsOf(source)).toEqual(warnings);
  });

  test("a program from EXE. that fails leaves a warning, and the end of its output", async () => {
    const code = 'console.error("noise\\n".repeat(50000) + "port in use"); process.exitCode = 2';
    const { status, diagnostics, output } = await runSource(`EXE.${node(code)}\n${waitUntilGone}`);
    expect([status, output.length, output.at(-1)]).toEqual(["passed", 21, "[EXE] port in use"]);
    expect(diagnostics).toMatchObject([
      {
        line: 1,
        code: "program-failed",
        message: expect.stringContaining('exit code 2 after "port in use"'),
      },
    ]);
  });

  test("PRC.Check fails with the exit code and the standard error", async () => {
    expect(
      await runSource(`PRC.Check|$$O|${node('console.error("no such table"); process.exit(4)')}`),
    ).toMatchObject({
      status: "failed",
      failure: { message: expect.stringMatching(/exit code 4: no such table$/) },
    });
  });

  test("input goes to the next program only, which need not read it", async () => {
    const count = `PRC.Check|$$O|${node("process.stdout.write(String(fs.readFileSync(0).length))")}\nPRT.$$O`;
    const source = `PRC.Input|$$T\n${count}\n${count}\nPRC.Input|$$T\nPRC.Check|$$O|${node("0")}\nPRT.[$tos$]`;
    expect(await printed(source, { var: { T: "é".repeat(500_000) } })).toBe("1000000 / 0 / []");
  });

  test("FIL.Encoding counts for a program's input and output", async () => {
    const echo = node("process.stdout.write(Buffer.concat([fs.readFileSync(0), Buffer.of(0xe1)]))");
    expect(await printed(`FIL.Encoding|cp850\nPRC.Input|Grö\nPRC.Check|$$O|${echo}\nPRT.$$O`)).toBe("Größ");
  });

  test("ENV.Set reaches no other script", async () => {
    expect(await printed("ENV.Set|MRL_TEST_MODE|a=b\nENV.Get|MRL_TEST_MODE\nPRT.$tos$")).toBe("a=b");
    expect(await refusal("ENV.Get|MRL_TEST_MODE")).toMatch(/"MRL_TEST_MODE" is not set/);
  });

  test.each([
    ["PRC.Folder|none", /no folder .*none/],
    ["PRC.Errors", /no program has been run/],
    ["ENV.Set|A=B|1", /no name for an environment variable/],
    ["ENV.Get|toString", /is not set/],
  ])("%s is an error", async (source, message) => {
    expect(await refusal(source)).toMatch(message);
  });
});
