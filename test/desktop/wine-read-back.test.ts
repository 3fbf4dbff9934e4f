import path from "node:path";
import { beforeAll } from "vitest";
import { testScenarios } from "./support/scenarios.js";
import { useWine } from "./support/systems.js";
import { compileForWindows } from "./wine-support/compile.js";

const wine = useWine();
beforeAll(() => {
  const program = path.join(wine.bin.path, "Limited.exe");
  if (wine.available) compileForWindows(program, ["limited-fields.c"], ["-mwindows", "-lcomctl32"]);
});

const OPEN = "EXE.?bin\\Limited.exe\nSTW.p|#pid#\n";
const TEXT = "WIN.GetText\nPRT.$tos$\n";
const fails = (message, steps) => ({ source: OPEN + steps, status: "failed", message });

testScenarios(wine, {
  "texts that are taken, if only in capitals": {
    source:
      `${OPEN}SCW.i|2\nWIN.SetText|ab\n${TEXT}SCW.i|4\nWIN.SetText|12\nRST.34\nSCW.i|5\nWIN.SetText|42\nSCW.c|spin button\n${TEXT}` +
      `SCW.i|6\nWIN.Select|Rail\nSCW.i|7\nWIN.SetText|a$crlf$b\nWIN.Keys|ctrl+end shift+left\nRST.🚀\n${TEXT}`,
    output: ["AB", "42", "a", "🚀"],
  },
  "a text that is cut": fails(
    /did not take the text as it is, and holds 5 characters/,
    "SCW.i|1\nRST.123456",
  ),
  "a text that the program removes": fails(
    /did not take the text as it is, and is empty/,
    "SCW.i|3\nWIN.SetText|1a",
  ),
  "a password that is cut": fails(/holds 4 characters/, "SCW.i|4\nRST.12345"),
  "a number out of range": fails(/did not take the number/, "SCW.i|5\nWIN.SetText|250"),
  "an item that the program takes back": fails(
    /does not keep "Ship"/,
    "SCW.i|6\nSCW.wi|2|6\nWIN.Select|Ship",
  ),
});
