// Real programs of each toolkit, on a private desktop, without a pause.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { PROJECT } from "../support/cli.js";
import { tempFolder, writeFiles } from "../support/folder.js";
import { runSuite, testScenarios } from "./support/scenarios.js";
import { useX11 } from "./support/systems.js";

const x11 = useX11(
  ...[
    "mousepad",
    "gnome-calculator",
    "gtk4-widget-factory",
    "featherpad",
    "qt6ct",
    "sqlitebrowser",
    "chromium",
  ],
);

const FIXTURES = path.join(PROJECT, "test/fixtures/x11");
const SETTINGS = "XDG_CONFIG_HOME=$$HOME|XDG_DATA_HOME=$$HOME|GSETTINGS_BACKEND=memory|GSK_RENDERER=cairo";
const open = (program) => `VAF.$$HOME=?temp\nEXE.env|${SETTINGS}|${program}\nSTW.wp|30|#pid#\n`;
const print = (command) => `${command}\nPRT.$tos$\n`;

function openChromium(...flags) {
  const quiet =
    "--disable-background-networking|--disable-component-update|--disable-sync|--no-first-run|--disable-quic";
  const sandbox = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const page = path.join(FIXTURES, "controls.html");
  const args = [quiet, ...sandbox, ...flags, "--user-data-dir=$$HOME", page].join("|");
  return `VAF.$$HOME=?temp\nEXE.chromium|${args}\nSTW.wt|30|Controls\n`;
}

/** More cells than are ever listed whole. */
function writeManyFiles(folder) {
  const names = Array.from({ length: 200 }, (_, n) => `many/f${String(n).padStart(3, "0")}.txt`);
  writeFiles(folder, Object.fromEntries([...names, "many/last.txt"].map((name) => [name, ""])));
}

test("the example of each toolkit passes", { timeout: 240_000 }, async () => {
  const folder = tempFolder();
  fs.cpSync(path.join(PROJECT, "examples/desktop/toolkits"), folder, { recursive: true });
  const results = [...(await runSuite(x11, folder, ["."])).values()];
  expect(results.map(({ status, failure }) => failure ?? status)).toEqual(Array(5).fill("passed"));
});

describe("GTK 3", () => {
  const DIALOG = `EXE.${process.execPath}|${path.join(FIXTURES, "modal-dialog.cjs")}\nSTW.t|Question\n`;
  testScenarios(
    x11,
    {
      "a typed path arrives whole, and a large table shows its rows": {
        source:
          `${open("mousepad|--disable-server")}VAF.$$MANY=many\nWIN.Menu|File|Open\nSTW.t|Open File\n` +
          "WIN.Type|$$MANY/\nSCW.c|Edit\nTST.Control|text|$$MANY/\nWIN.Keys|enter\nSCW.ct|table cell|f003\n" +
          `SCW.ct|table|Files\n${print("WIN.Items|1")}WIN.Select|f190\n${print("WIN.GetText")}${print("WIN.Cell|2|1")}` +
          "TST.NoControl|t|f003\nTST.NoControl|wt|0|f189",
        output: ["201", "f190.txt", "f001.txt"],
        status: "failed",
        message: /there is still a control in "Open File" with text "f189"/,
      },
      "keys arrive in a field that the first of them opens": {
        source:
          `${open("mousepad|--disable-server")}WIN.Menu|File|Open\nSTW.t|Open File\n` +
          "WIN.Keys|/ q w x\nSCW.c|Edit\nTST.Control|text|/qwx",
      },
      "a tree is expanded on the way to an item": {
        source:
          `${open("gtk3-demo")}SCW.c|tree table\nWIN.Select|Tree View|List Store\n${print("WIN.GetText")}` +
          "SCW.wc|2|tree table\nWIN.Select|Tree View|Spinner",
        output: ["List Store"],
        status: "failed",
        message:
          'no item matches "Spinner"; the items are "Editable Cells", "Filter Model", "List Store", "Tree Store"',
      },
      "a modal dialog without a parent blocks its program until it closes": {
        source:
          `${DIALOG}STW.t|Main\nSCW.t|Tick\nSCW.wt|1|Tick\nWIN.Click\nITO.\n  PRT.blocked\nEIF.\n` +
          `STW.t|Question\nSCW.t|Done\nWIN.Click\nSTW.t|Main\nSCW.t|Tick\nWIN.Check|1\n${print("WIN.Get|checked")}`,
        output: ["blocked", "1"],
      },
      "a click beside the modal dialog of another window gets a warning": {
        source:
          DIALOG.replace("\n", "|owned\n") +
          `STW.t|Main\nSCW.t|Tick\nWIN.Click\n${print("WIN.Get|checked")}STW.t|Question\nSCW.t|Done\nWIN.Click\n` +
          `TST.NoWindow|t|Question\nSTW.t|Main\nSCW.t|Tick\nWIN.Click\n${print("WIN.Get|checked")}`,
        output: ["0", "1"],
        check: ({ warnings }) => expect(warnings).toEqual([expect.stringMatching(/:5: .*modal dialog open/)]),
      },
      "an open menu takes no click away, and a failed pick closes it": {
        source:
          `${open("mousepad|--disable-server")}SCW.c|Edit\nSCW.wc|2|Edit\nWIN.RightClick|500,350\nWIN.Click\nITO.\n  PRT.menu\nEIF.\n` +
          "WIN.Menu|Undo\nITO.\n  PRT.disabled\nEIF.\nTST.NoControl|c|menu item\nWIN.Menu|Document|Tab Size",
        output: ["menu", "disabled"],
        status: "failed",
        message: /"Tab Size" only opens a submenu/,
      },
    },
    writeManyFiles,
  );
});

describe("GTK 4", () => {
  testScenarios(x11, {
    "fields, boxes, tabs and pages": {
      source:
        `${open("gtk4-widget-factory")}SCW.nc|5|Edit\nWIN.SetText|Zürich\nWIN.Keys|end\nRST.$sp$東京\n${print("WIN.GetText")}` +
        `SCW.nct|2|Button|checkbutton\nWIN.Keys|space\nTST.Control|checked|1\nWIN.Check|0\nSCW.c|spin button\n${print("WIN.Get|value")}` +
        `SCW.ct|page tab list|Sunset\nWIN.Select|Beach\n${print("WIN.GetText")}` +
        "STW.p|#pid#\nWIN.Keys|alt+2\nSCW.ct|menu item|File\nWIN.Menu|View|Dark\nSCW.c|list\nWIN.Cell|2|1\nPRT.$tos$\nSCW.Xwt|0|checkbutton\nWIN.GetText\nITO.\n  PRT.hidden\nEIF.",
      output: ["Zürich 東京", "50", "Beach", "Row 2", "hidden"],
    },
    "a spin box passes its number on, and a password is read back": {
      source:
        `${open("gtk4-widget-factory")}SCW.c|spin button\nWIN.SetText|42\n${print("WIN.Get|value")}` +
        "SCW.c|password text\nWIN.SetText|abc\nRST.d",
      output: ["42"],
    },
    "rows that it does not publish are not taken for absent": {
      source: `${open("gtk4-widget-factory")}SCW.c|Edit\nTST.NoControl|wt|0|Andrea`,
      status: "error",
      message: "cannot tell: GTK 4 does not publish the items of a GtkTreeView",
    },
  });
});

describe("Qt", () => {
  const FEATHERPAD = open("featherpad|--standalone");
  testScenarios(
    x11,
    {
      "RST. writes its text and nothing more": {
        source: `${FEATHERPAD}SCW.c|Edit\nRST.Zürich 東京🚀\nRST.!\nWIN.Keys|ctrl+a ctrl+c\n${print("CLP.Get")}`,
        output: ["Zürich 東京🚀!"],
      },
      "a context menu that opened before any control was read": {
        source: `${FEATHERPAD}WIN.Type|one\nWIN.RightClick\nWIN.Menu|Select All\nWIN.Type|two\nSCW.c|Edit\n${print("WIN.GetText")}`,
        output: ["two"],
      },
      "a control far down in a dialog is scrolled into sight": {
        source:
          `${FEATHERPAD}WIN.Menu|Options|Preferences\nSTW.t|Preferences\nSCW.c|page tab list\nWIN.Select|Text\n` +
          `SCW.ct|Button|Inertial\nWIN.Check|1\n${print("WIN.Get|checked")}`,
        output: ["1"],
      },
      "a large table is scrolled to its row": {
        source:
          `${FEATHERPAD}VAF.$$MANY=many\nWIN.Menu|File|Open\nSTW.t|Open file\nSCW.ct|Edit|File name\nWIN.SetText|$$MANY\n` +
          `WIN.Keys|enter\nSCW.t|f003\nSCW.c|tree\nWIN.Select|f190\n${print("WIN.GetText")}SCW.t|f189\nTST.NoControl|t|f003`,
        output: ["f190.txt"],
      },
      "spin boxes and progress bars have a text, and closed combo boxes no controls": {
        source:
          `${open("qt6ct")}WIN.Click|100,75\nSCW.c|spin box\n${print("WIN.GetText")}SCW.c|progress bar\n${print("WIN.GetText")}` +
          "TST.NoControl|wc|0|list\nTST.NoControl|wc|0|list item",
        output: ["0", "24"],
      },
      "a dock behind a tab and a hidden column do not count, and a tree is expanded": {
        source:
          `${open("sqlitebrowser|-s|tables.sql|new.db")}STW.wt|30|DB Browser for SQLite -\nSCW.ct|Static|Identity\nSCW.ct|page tab list|Remote\n` +
          "WIN.Select|SQL Log\nTST.NoControl|ct|Static|Identity\nSCW.ct|table cell|parts\n" +
          `SCW.c|tree\nWIN.Select|Tables|parts|weight\n${print("WIN.GetText")}` +
          `SCW.ct|page tab list|Structure\nWIN.Select|Browse Data\nSCW.c|table\n${print("WIN.Cell|2|1")}`,
        output: ["weight", "nut"],
      },
    },
    (folder) => {
      writeManyFiles(folder);
      writeFiles(folder, {
        "new.db": "",
        "tables.sql":
          "CREATE TABLE parts (name TEXT, weight REAL); INSERT INTO parts VALUES ('bolt', 1), ('nut', 2);",
      });
    },
  );
});

describe("Chromium", () => {
  const refused = (command) => `${command}\nITO.\n  PRT.refused\nEIF.\n`;
  const says = (text) => `SCW.c|statusbar\nTST.Control|text|${text}\n`;
  testScenarios(x11, {
    "texts, lists, tables, and what is far down": {
      source:
        `${openChromium("--force-renderer-accessibility")}SCW.c|paragraph\n${print("WIN.GetText")}` +
        `SCW.t|please\nWIN.Click\n${says("followed")}TST.NoControl|t|Secret\n` +
        `SCW.t|City\nGCI.s|$$TXT|$$NUM\nPRT.$$NUM $$TXT\nWIN.Select|Osaka\n${says("Osaka")}` +
        `SCW.t|Volume\n${print("WIN.Get|value")}SCW.t|Notes\nWIN.SetText|a$lf$東京\n${print("WIN.GetText")}` +
        `SCW.t|Code\n${refused("WIN.SetText|toolong")}SCW.t|Fruit\nWIN.Select|apple\n${print("WIN.GetText")}` +
        `SCW.c|table\n${print("WIN.Items|1")}${print("WIN.Cell|2|1")}` +
        `SCW.t|Far down\nWIN.Click\n${says("reached")}` +
        `SCW.t|Code\nWIN.SetText|ab\nWIN.Keys|shift+left\nRST.é\nTST.Control|text|aé\nWIN.RightClick\nWIN.Menu|Select all\n` +
        "WIN.Type|x\nTST.Control|text|x",
      output: ["Read every word, please.", "2 Kyoto", "0.3", "a", "東京", "refused", "Apple", "2", "Nut"],
    },
    "a click under an overlay is refused": {
      source:
        `${openChromium("--force-renderer-accessibility")}SCW.t|Far down\nWIN.Click\n${says("reached")}` +
        `SCW.wt|2|Covered\n${refused("WIN.Click")}SCW.t|please\nWIN.Click\n${says("followed")}` +
        `SCW.wt|2|Covered\n${refused("WIN.Click")}${says("followed")}`,
      output: ["refused", "refused"],
    },
    "without its flag, the message names it": {
      source: `${openChromium()}TST.NoControl|wt|0.5|Covered`,
      status: "error",
      message: /^cannot tell: .*start it with --force-renderer-accessibility and ACCESSIBILITY_ENABLED=1/,
    },
  });
});
