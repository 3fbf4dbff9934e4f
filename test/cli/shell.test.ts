// `mrl shell` through a pipe. shell-terminal.test.ts has what needs a keyboard.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { FAMILIES } from "../../src/interpreter/commands/index.js";
import { isRunning, PATIENTLY } from "../desktop/support/processes.js";
import { mrl, startMrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";

function piped(folder, args, input, env = {}) {
  const { child, done } = startMrl(folder, args, { env });
  child.stdin.on("error", () => {}).end(input);
  return done;
}

const shell = (input, ...flags) => piped(tempFolder(), ["shell", ...flags], input);
const lines = (...all) => `${all.join("\n")}\n`;

describe("statements", () => {
  test.each([
    [
      "variables, arrays and the stack stay",
      "$$A=1\nARR.Set|1|0|x\nPUS.y\nARR.Get|1|0|$$B\nPRT.$$A$$B$tos$",
      "1xy",
    ],
    ["blocks nest", "FOR.$$I|1|2\nIVV.$$I=2\nPRT.two\nELS.\nPRT.one\nEIF.\nNEX.", "one\ntwo"],
    [
      "a text block keeps dots, comments and blank lines",
      "STR.Block|$$T\n.exit\n\n' x\nSTR.End\nPRT.$$T",
      ".exit\n\n' x",
    ],
    [
      "a new variable has no value from an earlier loop",
      "FOR.$$I|1|7\nNEX.\nVIC.$$A\nVIC.$$B\nPRT.$$A$$B",
      "11",
    ],
    ["a jump goes back", ":again\nVIC.$$N\nJIV.$$N<3|again\nPRT.$$N", "3"],
    ["ENR. ends the input", "PRT.a\nIVV.1=1\nENR.\nEIF.\nPRT.b", "a"],
    [".exit ends the input", "PRT.a\n.exit\nPRT.b", "a"],
    ["a warning is accepted by the comment above", "'@allow unset-variable\nPRT.$$X", "$$X"],
    [
      "a subroutine is defined anew, also for its callers",
      "SUB.Define|a\n:l\nJIZ.1|l\nPRT.old\nSUB.End\nSUB.Define|b\nSUB.Call|a\nSUB.End\nSUB.Call|b\nSUB.Define|A\n:l\nPRT.new\nSUB.End\nSUB.Call|b",
      "old\nnew",
    ],
  ])("%s", async (_, input, output) => {
    expect(await shell(input)).toMatchObject({ code: 0, stdout: `${output}\n`, stderr: "" });
  });

  test("the examples of the reference print the same line by line", async () => {
    const examples = FAMILIES.flatMap(({ commands }) => commands)
      .filter(({ block, test, example }) => (block || test) && example.output && !example.status)
      .filter(({ desktop, example }) => !desktop && !/\$\$URL|^SUB\.Call/.test(example.source));
    expect(examples.length).toBeGreaterThan(15);
    for (const { example } of examples) {
      const { code, stdout } = await shell(example.source);
      expect({ source: example.source, code, stdout }).toEqual({
        source: example.source,
        code: 0,
        stdout: `${example.output}\n`,
      });
    }
  });

  test.each([
    ["PRN.x", '<shell>:2: error: unknown command "PRN."'],
    ["TST.Equal|1|2", "<shell>:2: failed: the values differ"],
    ["CAL.$$X=1/0", "<shell>:2: error:"],
    ["EIF.", "<shell>:2: error: EIF. has no condition before it"],
    ["JMP.later", '<shell>:2: error: unknown label "later"'],
    [":a\n:a", "<shell>:3: error: the label a is taken"],
    ["IVV.1=1\nPRT.never\nPRN.x\nEIF.", "<shell>:4: error: unknown command"],
    ["LOF.missing|$$F\nLOF.missing|$$F\nITO.\nEIF.", "<shell>:2: timeout flag: cannot load"],
    ["SUB.Define|f|$$A\nTST.Fail|no\nSUB.End\nSUB.Call|f|other", "<shell>:3: failed: no"],
    [".hlep", "did you mean .help?"],
    [".help NOP.e", 'the language has no command "NOP.e"'],
    [".vars all", "it takes no argument"],
    [".save", "it needs the name of a file"],
    [".save no/such/folder.mrl", "cannot write no/such/folder.mrl"],
  ])("after %j it goes on, and ends red", async (input, message) => {
    const { code, stdout, stderr } = await shell(`$$A=kept\n${input}\nPRT.$$A`);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "kept\n" });
    expect(stderr).toContain(message);
  });

  test("a block that is never closed does not run", async () => {
    const { code, stdout, stderr } = await shell("IVV.1=1\nPRT.never\n");
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toContain("IVV. has no EIF.");
  });

  test("a later line can read the timeout flag", async () => {
    const input = lines("LOF.missing|$$F", "PRT.between", "ITO.", "PRT.absent", "EIF.");
    expect(await shell(`${input}.list`)).toMatchObject({ code: 0, stdout: `between\nabsent\n${input}` });
  });

  test("each statement has its own time limit, which ends the program that it waits for", async () => {
    const folder = tempFolder();
    const { child, output, done } = startMrl(folder, ["shell", "--timeout", "3"]);
    child.stdin.write("PRC.Run|$$O|sh|-c|echo $dollar$$dollar$ > pid; exec sleep 600\nPRT.next\n");
    await expect.poll(() => output.stdout, PATIENTLY).toBe("next\n");
    expect(output.stderr).toContain("the time limit of 3 s ran out");
    expect(isRunning(Number(readText(folder, "pid")))).toBe(false);
    child.stdin.end();
    expect((await done).code).toBe(1);
  });

  test("a warning is given once, and does not pass in strict mode", async () => {
    const { code, stdout, stderr } = await shell("PRT.$$X\nPRT.fine\n.list", "--strict");
    expect({ code, stdout }).toEqual({ code: 1, stdout: "$$X\nfine\nPRT.fine\n" });
    expect(stderr.match(/: warning:/g)).toHaveLength(1);
  });

  test("an include that has changed is read again", async () => {
    const library = (word) => ({ "_lib.mrl": `SUB.Define|say\nPRT.${word}\nSUB.End\n` });
    const folder = tempFolder(library("old"));
    const { child, output, done } = startMrl(folder, ["shell"]);
    const use = "#INC:_lib.mrl\nSUB.Call|say\n";
    child.stdin.write(use);
    await expect.poll(() => output.stdout, PATIENTLY).toBe("old\n");
    writeFiles(folder, library("new\nPRT.longer"));
    child.stdin.end(`SUB.Call|say\n${use}`);
    expect(await done).toMatchObject({ code: 0, stdout: "old\nold\nnew\nlonger\n" });
  });

  test("without a display, a desktop command says how to get one", async () => {
    const env = { DISPLAY: "", WAYLAND_DISPLAY: "" };
    const { stdout, stderr } = await piped(tempFolder(), ["shell"], "STW.t|x\n.inspect\nPRT.on", env);
    expect(stdout).toBe("on\n");
    expect(stderr.match(/shell start a private one with --desktops 1/g)).toHaveLength(2);
  });
});

describe(".save", () => {
  test("writes the lines that worked, as a script that passes", async () => {
    const folder = tempFolder();
    const define = (factor) =>
      lines("SUB.Define|times|$$N", `  CAL.$$N=$$N*${factor}`, "  SUB.Return|$$N", "SUB.End");
    const input = `${define(2)}' Ten of them\nSUB.Call|times|4\nTST.Equal|$tos$|40\nPRN.x\nLOF.missing|$$F\nPRT.just looking\n.drop\n${define(10)}SUB.Call|times|4\nTST.Equal|$tos$|40\n.save my test.mrl`;
    expect((await piped(folder, ["shell"], input)).stderr).toContain("Saved 8 lines to my test.mrl.");
    expect(readText(folder, "my test.mrl")).toBe(
      define(10) + lines("' Ten of them", "SUB.Call|times|4", "SUB.Call|times|4", "TST.Equal|$tos$|40"),
    );
    expect(await mrl(folder, ["exec", "my test.mrl", "--strict"])).toMatchObject({ code: 0, stderr: "" });
  });

  test("overwrites only its own file, unless it is forced", async () => {
    const folder = tempFolder({ "a.mrl": "mine", "b.mrl": "mine" });
    const input = "PRT.1\n.save a.mrl\n.save --force b.mrl\n.save c.mrl\nPRT.2\n.save c.mrl";
    expect((await piped(folder, ["shell"], input)).stderr).toContain("a.mrl exists; put --force");
    expect(["a", "b", "c"].map((name) => readText(folder, `${name}.mrl`))).toEqual([
      "mine",
      "PRT.1\n",
      "PRT.1\nPRT.2\n",
    ]);
  });

  test("says when a line needs one that is not saved", async () => {
    const { stderr } = await shell("$$A=1\n.drop\nTST.Equal|$$A|1\n.save a.mrl");
    expect(stderr).toContain("a.mrl:1: warning: $$A is never set");
  });
});

test("secrets are masked in all that it shows and saves", async () => {
  const folder = tempFolder();
  const input = lines(
    "$$B=later$pipe$on-77",
    "TST.Secret|$$B",
    "PRT.$$KEY $$B",
    "TST.Equal|$$KEY|$$B",
    "$$C=given-k3y",
    "PRN.given-k3y",
    ".given-k3y",
    ".vars",
    ".list",
    ".save a.mrl",
  );
  const { stdout, stderr } = await piped(folder, ["shell", "--secret", "KEY"], input, { KEY: "given-k3y" });
  expect(stdout).toContain("*** ***\n$$KEY=***\n$$B=***\n");
  expect(stderr).toContain("A secret was typed");
  expect(stdout + stderr + readText(folder, "a.mrl")).not.toMatch(/k3y|on-77/);
});

test.each([
  ["the end of the input", (child) => child.stdin.end(), 0],
  ["SIGINT", (child) => child.kill("SIGINT"), 130],
  ["SIGTERM", (child) => child.kill("SIGTERM"), 143],
  ["SIGKILL", (child) => child.kill("SIGKILL"), null],
])("its programs end with it, at %s", async (_, end, code) => {
  const folder = tempFolder();
  const { child, output, done } = startMrl(folder, ["shell"], { env: { TMPDIR: folder } });
  child.stdin.write("EXE.sleep|600\nFIL.Write|?temp/a|x\nPRT.#pid#\n");
  await expect.poll(() => output.stdout, PATIENTLY).toMatch(/^\d+\n/);
  const pid = Number(output.stdout);
  expect(isRunning(pid)).toBe(true);
  end(child);
  expect((await done).code).toBe(code);
  await expect.poll(() => isRunning(pid), PATIENTLY).toBe(false);
  if (code !== null) expect(fs.readdirSync(folder).filter((name) => name.startsWith("mrl-temp"))).toEqual([]);
});

describe.each([[["shell"]], [["exec", "-"]]])("standard input of mrl %j", (args) => {
  const text = "PRT.Größe\r\nPRT.für zwölf Äpfel";
  test.each([
    ["UTF-8 with a BOM", Buffer.from(`\ufeff${text}`)],
    ["UTF-16", Buffer.from(`\ufeff${text}\r\n`, "utf16le")],
    ["Windows-1252", Buffer.from(text, "latin1")],
    ["CR alone", Buffer.from(`${text.replace("\n", "")}\r`)],
  ])("may be %s", async (_, bytes) => {
    expect(await piped(tempFolder(), args, bytes)).toMatchObject({
      code: 0,
      stdout: "Größe\nfür zwölf Äpfel\n",
    });
  });

  test.each([
    ["binary", fs.readFileSync(process.execPath).subarray(0, 4096), "binary"],
    ["too large", Buffer.alloc(17 * 1024 * 1024, "x"), "16 MiB"],
  ])("is refused if it is %s", async (_, bytes, cause) => {
    const { code, stderr } = await piped(tempFolder(), args, bytes);
    expect(code).toBeGreaterThan(0);
    expect(stderr).toContain(cause);
  });
});

describe("mrl exec -e", () => {
  test("runs its lines as one script in the current folder, with their header", async () => {
    const folder = tempFolder({ "rows.csv": "name,N\na,1\nb,2\n", "_lib.mrl": "PRT.row $$N" });
    const { code, stdout, stderr } = await mrl(folder, [
      "exec",
      ...["'@cases rows.csv", "", "#INC:_lib.mrl", "TST.Equal|$$N|1"].flatMap((line) => ["-e", line]),
    ]);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "row 1\nrow 2\n" });
    expect(stderr).toContain("<lines>:4: failed");
    expect(fs.existsSync(path.join(folder, "<lines>"))).toBe(false);
  });

  test.each([
    [["exec", "a.mrl", "-e", "PRT.x"], "give either a script or -e"],
    [["exec"], "too few arguments"],
    [["exec", "-e", "PRT.x", "--desktops", "2"], '--desktops needs 1 with this command, not "2"'],
  ])("refuses %j", async (args, message) => {
    const { code, stderr } = await mrl(tempFolder(), args);
    expect(code).toBe(2);
    expect(stderr).toContain(message);
  });
});
