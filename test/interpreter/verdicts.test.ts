import { describe, expect, test } from "vitest";
import { runSource } from "../support/script.js";

function ends(status, cases, options) {
  test.each(cases)("%s", async (_, source, line, message) => {
    const result = await runSource(source, options);
    expect(result).toMatchObject({ status, failure: { file: "main.mrl", line } });
    expect(result.failure.message).toContain(message);
  });
}

describe("failed", () => {
  ends("failed", [
    ["a check", "PRT.a\nTST.Equal|1.0|1|not the same", 2, "not the same"],
    ["TST.Contains minds case", "TST.Contains|Hello|hello", 1, "does not contain"],
    ["an exit code", "END.-2", 1, "code -2"],
    ["an error icon among other style bits", "MBX.broken|t|4113\nPRT.goes on\nENR.", 1, "broken"],
    ["an error icon before a skip", "MBX.broken|t|16\nTST.Skip|later", 1, "broken"],
    ["an unread flag at the end", "LOF.gone.txt|$$I\nPRT.a", 1, "gone.txt"],
    ["an unread flag at the next load", "LOF.gone.txt|$$I\nLOF.main.mrl|$$I\nITO.\nEIF.", 1, "gone.txt"],
    ["an unread flag before a skip", "LOF.gone.txt|$$I\nTST.Skip|later", 1, "gone.txt"],
    ["an unread flag is the cause of what follows", "LOF.gone.txt|$$I\nLFT.$$I|1|$$R", 1, "gone.txt"],
    ["a flag that was set again after it was read", "LOF.a|$$I\nITO.\nEIF.\nLOF.b|$$I", 4, "cannot load"],
  ]);

  test("a check ends the script, and shows both values and the source", async () => {
    const result = await runSource("$$A=pear\n  TST.Equal|$$A|plum\nPRT.never");
    expect(result.output).toEqual([]);
    expect(result.failure).toMatchObject({ expected: "plum", actual: "pear", excerpt: { firstLine: 1 } });
    expect(result.failure.excerpt.lines[1]).toBe("  TST.Equal|$$A|plum");
  });

  test("a late difference between long values stays in sight", async () => {
    const { failure } = await runSource("ARR.Dim|1|100000\nARR.Join|1|x|$$T\nTST.Equal|$$T-got|$$T-wanted");
    expect(failure.expected).toMatch(/^…x{199}-wanted$/);
    expect(failure.actual).toMatch(/^…x{199}-got$/);
  });

  test("an error icon lets the script go on, and other icons pass", async () => {
    expect((await runSource("MBX.a|t|16\nPRT.b")).output).toEqual(["[MBX] a", "b"]);
    expect((await runSource("MBX.a|t|48\nMBX.b|t|64")).status).toBe("passed");
  });
});

describe("error", () => {
  ends("error", [
    ["text as a number", "$$A=1+1\nCAL.$$B=$$A*2", 2, '"1+1" is not a number'],
    ["division by zero", "CAL.$$A=1/$$Z", 1, "division by zero"],
    ["whole division by zero", "CAL.$$A=1\\0", 1, "division by zero"],
    ["a remainder by zero", "CAL.$$A=1 MOD 0", 1, "division by zero"],
    ["an overflow", "CAL.$$A=10^400", 1, "too large"],
    ["a root of a negative number", "CAL.$$A=SQR(-1)", 1, "SQR"],
    ["an empty stack", "POP.$$A", 1, "the stack is empty"],
    ["RET. alone", "PRT.a\nRET.", 2, "without a GSB."],
    ["a step of 0", "FOR.$$I|1|2|0\nNEX.", 1, "step"],
    ["a jump into a loop", "JMP.in\nFOR.$$I|1|2\n:in\nNEX.", 4, "past the FOR."],
    ["a bad array", "ARR.Get|33|0|$$R", 1, "numbered 0 to 32"],
    ["a bad slot", "TXT.gfl|128", 1, "numbered 0 to 127"],
    ["an unknown folder", "IFI.?desktp\\a\nEIF.", 1, "did you mean ?desktop?"],
    ["a missing file", "TXT.Load|gone.txt", 1, "gone.txt: no such file"],
    ["a missing attachment", "TST.Attach|gone.txt", 1, "cannot attach"],
    ["a missing program", "EXE.no-such-program --flag", 1, "arguments go after a |"],
    ["endless recursion", ":again\nGSB.again", 2, "100,000"],
    ["a value that doubles", "$$A=x\n:again\n$$A=$$A$$A\nJMP.again", 3, "256 Mi characters"],
    [
      "a value past V8's own limit",
      `$$A=x\nFOR.$$I|1|27\n$$A=$$A$$A\nNEX.\n$$B=${"$$A".repeat(9)}`,
      5,
      "256 Mi",
    ],
    ["a huge array", "ARR.Set|1|16777216|x", 1, "16 Mi elements"],
    ["a huge Dim", "ARR.Dim|1|99999999999", 1, "16 Mi elements"],
    [
      "popping past the kept entries",
      "FOR.$$I|0|1048576\nPUS.$$I\nNEX.\nFOR.$$I|0|1048576\nPOP.$$A\nNEX.",
      5,
      "1 Mi",
    ],
  ]);

  test("the stack keeps exactly its newest 1 Mi entries", async () => {
    const source = "FOR.$$I|1|3000000\nPUS.$$I\nNEX.\nFOR.$$I|1|1048576\nPOP.$$A\nNEX.\nPRT.$$A[$tos$]";
    expect((await runSource(source)).output).toEqual([`${3_000_000 - 1_048_575}[]`]);
  });
});

describe("timeout", () => {
  ends(
    "timeout",
    [
      ["a bare loop", "PRT.a\n:again\nJMP.again", 3, "0.3 s"],
      ["a long pause", "PAU.99999999999", 1, "0.3 s"],
      ["a program that does not end", "PRC.Run|$$O|node|-e|setInterval(() => {}, 99)", 1, "0.3 s"],
      ["the header's limit wins", "'@timeout 0.1\nPAU.9", 2, "0.1 s"],
    ],
    { timeout: 0.3 },
  );
});

test("a skip keeps its reason", async () => {
  expect(await runSource("TST.Skip|no printer\nEND.1")).toMatchObject({
    status: "skipped",
    skipReason: "no printer",
  });
});

test("a signal stops a busy script", async () => {
  expect((await runSource(":a\nJMP.a", { signal: AbortSignal.timeout(50) })).status).toBe("not-run");
});

test("stored output keeps its first and last 512 KiB, and says what is missing", async () => {
  const { output } = await runSource("FOR.$$I|100001|400000\nPRT.é$$I\nNEX.");
  const gap = output.findIndex((line) => line.includes("left out"));
  const kept = output.length - 1;
  expect([output[0], output.at(-1)]).toEqual(["é100001", "é400000"]);
  expect(gap).toBe(Math.floor((512 * 1024) / 9));
  expect(output.filter((line) => /^é\d{6}$/.test(line))).toHaveLength(kept);
  expect(output[gap].replace(/\D/g, "")).toBe(String((300_000 - kept) * 9));
});

test("one huge line is cut between characters", async () => {
  const { output } = await runSource("$$A=€\nFOR.$$I|1|21\n$$A=$$A$$A\nNEX.\nPRT.$$A");
  expect(output.map((line) => line.replace(/€+/, "€"))).toEqual([
    "€",
    expect.stringContaining("left out"),
    "€",
  ]);
});
