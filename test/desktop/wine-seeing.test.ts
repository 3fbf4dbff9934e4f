import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { requireTools } from "../support/tools.js";
import { testScenarios } from "./support/scenarios.js";
import { useWine } from "./support/systems.js";
import { compileForWindows } from "./wine-support/compile.js";

const wine = useWine();
requireTools("tesseract");

const NOTEPAD = "EXE.notepad.exe\nSTW.p|#pid#\n";
/** The relay is where the installer puts tesseract, and not on PATH. */
const INSTALLED = "VAF.$$FOLDER=programs\nENV.Set|ProgramFiles|$$FOLDER\n";

testScenarios(
  wine,
  {
    "a menu, a dialog's field and its button are reached by their text": {
      source:
        `${INSTALLED}${NOTEPAD}WIN.Type|Order 1047 is due\nSEE.Text|Order * due\nSEE.Read|$$TEXT\nPRT.$$TEXT\n` +
        "SEE.Text|{&EXACT:Search}\nWIN.Click\nSEE.Text|Replace\nWIN.Click\nSTW.t|Replace\n" +
        "SEE.Text|Replace with|Right=120\nWIN.Type|paid\nSEE.Text|Find what|Right=120\nWIN.Type|due\n" +
        "SCW.nc|1|Edit\nTST.Control|text|due\nSCW.nc|2|Edit\nTST.Control|text|paid\n" +
        "SEE.Text|Cancel\nWIN.Click\nTST.NoWindow|t|Replace",
      output: ["Order 1047 is due"],
    },
    "the title bar is not searched": {
      source: `${INSTALLED}${NOTEPAD}SEE.Text|Help\nSEE.Text|Untitled|Wait=0`,
      status: "failed",
      message: /^did not see the text "Untitled"/,
    },
    "a button is found by its picture, after its window has moved": {
      source:
        `${NOTEPAD}WIN.Keys|ctrl+f\nSTW.t|Find\nSCW.ct|Button|Cancel\nCAP.Target=file|cancel.png\nWIN.Get|bounds\n` +
        "PRT.$tos$\nWIN.Move|500,600,1100,800\nSEE.Image|cancel.png\nWIN.Get|bounds\nPRT.$tos$\nWIN.Click\nTST.NoWindow|t|Find",
      check: ({ output: [before, after] }) => expect(after).not.toBe(before),
    },
    "without tesseract, the error says how to get it": {
      source: `${NOTEPAD}SEE.Text|File`,
      status: "error",
      message: /needs the program tesseract.*winget install/,
    },
  },
  (folder) => {
    const installed = path.join(folder, "programs/Tesseract-OCR");
    fs.mkdirSync(installed, { recursive: true });
    compileForWindows(path.join(installed, "tesseract.exe"), ["tesseract-relay.c"]);
  },
);
