import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { requireTools } from "../support/tools.js";
import { runSuite, testScenarios } from "./support/scenarios.js";
import { useWine } from "./support/systems.js";

const wine = useWine();

const SCRIPTS = [
  "test/fixtures/win32/scripts/regedit.mrl",
  "test/fixtures/win32/scripts/wordpad.mrl",
  "examples/desktop/windows/notepad.mrl",
  "examples/desktop/windows/open-dialog.mrl",
];

testScenarios(wine, {
  ...Object.fromEntries(SCRIPTS.map((file) => [file, { source: readText(PROJECT, file) }])),
  "Edit finds a rich edit control, after the plain ones": {
    source:
      "EXE.C:\\Program Files\\Windows NT\\Accessories\\wordpad.exe\nSTW.p|#pid#\n" +
      "SCW.nc|3|Edit\nWIN.Type|rich\nSCW.c|RichEdit20W\nTST.Control|text|rich",
  },
});

// Last, as the layout stays.
describe("with a Russian keyboard", () => {
  requireTools("setxkbmap");

  test("shortcuts and single letters still work", async () => {
    const { stdout: display } = await wine.run("/", "cmd", ["/c", "echo %DISPLAY%"]);
    execFileSync("setxkbmap", ["-display", display.trim(), "ru"]);
    const folder = tempFolder({
      "a.mrl":
        "EXE.?bin\\TestApp_01.exe\nSTW.p|#pid#\nSCW.i|1001\nWIN.Keys|end f\nTST.Control|text|Worldf\n" +
        "WIN.Keys|ctrl+s\nSCW.i|1003\nTST.Control|text|Saved\nPRT.saved\nWIN.Keys|shift+f",
    });
    const { output, failure } = (await runSuite(wine, folder, ["a.mrl"])).get("a.mrl");
    // The last line shows that the layout really lacks the letter.
    expect([output, failure?.message]).toEqual([["saved"], expect.stringContaining('has no key "f"')]);
  });
});
