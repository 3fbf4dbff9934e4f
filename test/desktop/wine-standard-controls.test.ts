import path from "node:path";
import { beforeAll, describe, expect } from "vitest";
import { readPicture } from "./support/pictures.js";
import { testScenarios } from "./support/scenarios.js";
import { useWine } from "./support/systems.js";
import { compileForWindows } from "./wine-support/compile.js";

const wine = useWine();
beforeAll(() => {
  if (!wine.available) return;
  // uuid comes first, as MinGW's oleacc has a function by the name of IID_IAccessible.
  const libraries = ["-mwindows", "-luuid", "-lcomctl32", "-loleacc", "-lole32", "-loleaut32"];
  const sources = ["controls-app.c", "accessible-panel.c"];
  compileForWindows(path.join(wine.bin.path, "Controls.exe"), sources, libraries);
});

const script = (...lines) => ["EXE.?bin\\Controls.exe", "STW.p|#pid#", ...lines].join("\n");
const print = (property) => `WIN.Get|${property}\nPRT.$tos$`;
const TEXT = "WIN.GetText\nPRT.$tos$";
const COUNT = "WIN.Items|1\nPRT.$tos$";
const ITEMS = "WIN.Items|1\nSTS.CLEAR\nFOR.Items|1|$$X\nPRT.$$X\nNEX.";
const cell = (row, column) => `WIN.Cell|${row}|${column}\nPRT.$tos$`;
/** The program itself says so in its status bar. */
const told = (text) => `SCW.i|116\nTST.Control|text|${text}`;
const ARM = "SCW.t|Arm\nWIN.Click";
const fails = (message, ...lines) => ({ source: script(...lines), status: "failed", message });

describe("standard controls", () => {
  testScenarios(wine, {
    "check boxes and radio buttons": {
      source: script(
        ...[
          "SCW.ct|check box|Bold",
          print("checked"),
          "WIN.Check|1",
          "WIN.Check|1",
          print("checked"),
          print("focused"),
        ],
        ...["SCW.t|Maybe", "WIN.Check|1", "WIN.Click", print("checked"), "WIN.Check|0", print("checked")],
        ...["SCW.t|Tea", "WIN.Check|1", "SCW.t|Coffee", "WIN.Check|1", "SCW.t|Tea", print("checked")],
      ),
      output: ["0", "1", "1", "2", "0", "0"],
    },
    "a click waits until its button is enabled": {
      source: script("SCW.t|Late", print("enabled"), ARM, "SCW.t|Late", "WIN.Click", told("Late")),
      output: ["0"],
    },
    "a button has no tick, and takes no text": {
      ...fails(
        /"Button" is no edit control/,
        "SCW.t|Arm",
        "WIN.Get|checked\nITO.\nPRT.none\nEIF.",
        "WIN.SetText|x",
      ),
      output: ["none"],
    },
    "numbers, a label's field, and the parts of a status bar": {
      source: script(
        ...["SCW.c|spin button", print("value"), "SCW.c|progress bar", TEXT, "SCW.ct|Edit|Surname", TEXT],
        ...["SCW.c|status bar", ITEMS, "SCW.t|Zeile", TEXT],
      ),
      output: ["-3", "42", "Meier", "Ready", "Zeile 1", "Zeile 1"],
    },
    "a slider is dragged": {
      source: script("SCW.c|slider", print("value"), "WIN.Drag|12,10|199,10", print("value")),
      output: ["0", "10"],
    },
    ...Object.fromEntries(
      Object.entries({ plain: 107, "multiple-choice": 108, derived: 117 }).map(([kind, id]) => [
        `a ${kind} list box`,
        {
          source: script(
            ...[`SCW.i|${id}`, COUNT, "WIN.Select|äpfel", TEXT, "WIN.Select|Fruit 33", TEXT, told("List 33")],
          ),
          output: ["40", "Äpfel 🍎", "Fruit 33"],
        },
      ]),
    ),
    "a row out of sight is double-clicked": {
      source: script("SCW.ct|list item|Fruit 40", "WIN.DoubleClick", print("selected"), told("Opened 40")),
      output: ["1"],
    },
    "the wheel scrolls what is under it": {
      // Each click has its own place: two quick ones on the same are a double click.
      source: script(
        ...["SCW.i|107", "WIN.Click|10,8", told("List 1"), "SCW.i|107", "WIN.Scroll|3", "WIN.Click|25,8"],
        ...[told("List 10"), "SCW.i|107", "WIN.Scroll|-1", "WIN.Click|40,8", told("List 7")],
      ),
    },
    "a table gives the columns that the user sees, in their order": {
      source: script(
        ...["SCW.i|110", COUNT, cell(2, 1), cell(2, 2), cell(60, 3), cell(3, 2)],
        ...["WIN.Select|Row 005", "WIN.Select|Row 059", TEXT, told("Row 59")],
        ...["SCW.t|Row 005", print("selected"), "SCW.t|東京", TEXT],
      ),
      output: ["60", "Row 002", "東京", "60 kB", "x".repeat(5000), "Row 059", "0", "Row 002"],
    },
    "a row is ticked": {
      source: script("SCW.t|Row 040", print("checked"), "WIN.Check|1", print("checked"), told("Ticked 40")),
      output: ["0", "1"],
    },
    "a row that is there is not taken for gone": fails(/still a control/, "TST.NoControl|wt|0|Row 060"),
    "a deleted row is gone, and its neighbour does not take its place": {
      ...fails(
        /the item has gone/,
        ...[
          "SCW.t|Row 050",
          "WIN.RightClick",
          "WIN.Menu|Delete",
          "TST.NoControl|t|Row 050",
          "PRT.gone",
          "WIN.Click",
        ],
      ),
      output: ["gone"],
    },
    "a virtual list of a million rows is read, but not searched": {
      source: script(ARM, "SCW.i|111", cell(999_999, 1), "TST.NoControl|wt|0|No. 5"),
      status: "error",
      output: ["No. 999999"],
      message: /cannot tell/,
    },
    "a list box without texts": fails(/draws its own items/, ARM, "SCW.i|109", COUNT),
    "a tree that fills a branch when it opens": {
      source: script(
        ...[
          "SCW.t|Hidden caption",
          "WIN.GetText\nPRT.[$tos$]",
          "SCW.t|Europe",
          print("expanded"),
          "SCW.c|tree",
        ],
        ...["WIN.Select|Europe|Schweiz|Zürich", TEXT, ITEMS, told("Tree"), "SCW.t|Europe", print("expanded")],
        ...["SCW.t|Asia", "WIN.Click", "SCW.c|tree", TEXT],
      ),
      output: ["[]", "0", "Zürich", "Europe", "France", "Schweiz", "Zürich", "Asia", "1", "Asia"],
    },
    tabs: {
      source: script(
        ...[
          "SCW.i|113",
          ITEMS,
          "WIN.Select|Größe",
          TEXT,
          told("Page 2"),
          "SCW.t|Other",
          "WIN.Click",
          told("Page 3"),
        ],
      ),
      output: ["General", "Größe", "Other", "Größe"],
    },
    "the menu bar, with a submenu that is filled as it opens": {
      source: script(
        ...["WIN.Menu|File|Save", told("Menu 900"), "WIN.Menu|File|Save As", told("Menu 901")],
        ...["WIN.Menu|File|Recent|größe", told("Menu 903"), "WIN.Menu|About", told("Menu 904")],
      ),
    },
    "a context menu": {
      source: script("SCW.t|Row 003", "WIN.RightClick", "WIN.Menu|Sort|Ascending", told("Menu 907 on row 3")),
    },
    "a menu is closed again after a disabled item": {
      ...fails(
        /"Print" is disabled/,
        ...[
          "STW.wp|0|#pid#",
          "WIN.Menu|File|Print\nITO.\nEIF.",
          "TST.NoWindow|c|#32768",
          "WIN.Menu|File|Print",
        ],
      ),
    },
    "the clipboard, both ways": {
      source: script(
        ...[
          "CLP.Set|Zoë 東京 🚀",
          "SCW.i|118",
          "WIN.Keys|end ctrl+v home shift+end ctrl+c",
          "CLP.Get\nPRT.$tos$",
        ],
        ...["CAP.Target=clipboard", "CLP.Get|$$R|no text\nPRT.$$R"],
      ),
      output: ["MeierZoë 東京 🚀", "no text"],
    },
    "a window is moved, maximized, minimized and restored": {
      source: script(
        ...["WIN.Move|100,110,800,700", print("bounds"), "WIN.Show|maximized", "WIN.Get|bounds|$$B"],
        ...["TST.NotEqual|$$B|100,110,800,700", "WIN.Show|minimized", print("focused"), "WIN.Show|normal"],
        ...["TST.Control|bounds|100,110,800,700", "WIN.Show|maximized", "WIN.Move|0,0,700,600"],
      ),
      output: ["100,110,800,700", "0"],
    },
    "a window without controls is not taken for an empty one": {
      source: "EXE.?bin\\Controls.exe|bare\nSTW.c|ControlsApp\nSCW.Xwc|0|Button\nTST.NoControl|wc|0|Button",
      status: "error",
      message: /cannot tell: the program draws its own controls/,
    },
    "the ghost of a hung window is not located": {
      source: "EXE.?bin\\Controls.exe|ghost\nSTW.t|Shown\nSTW.wt|0|Controls",
      status: "failed",
      message: /found no window with text "Controls"/,
    },
  });
});

describe("SAO.", () => {
  testScenarios(wine, {
    "GCI., WIN.Select and CAP. work on a combo box that only MSAA knows": {
      source: script(
        ...[
          "SCW.Xwc|0|ComboBox",
          "SAO.ct|ComboBox|Colour",
          "GCI.a|,\nPRT.$tos$",
          "GCI.s|$$T|$$N\nPRT.$$N $$T",
        ],
        ...["WIN.Select|青", TEXT, "CAP.Target=file|combo.png", told("Chose 青")],
      ),
      output: ["Red,Grün,青", "2 Grün", "青"],
      check(_, folder) {
        const { size, at } = readPicture(folder, "combo.png");
        expect([size, at(0, 0), at(99, 23)]).toEqual(["100x24", "008000", "008000"]);
      },
    },
    "buttons, fields and states": {
      source: script(
        ...[
          "SAO.ct|push button|Send",
          "WIN.Click",
          told("Sent"),
          "SAO.t|I agree",
          "WIN.Check|1",
          print("checked"),
        ],
        ...[
          "SAO.t|Remark",
          TEXT,
          "WIN.SetText|Grüße",
          told("Remark is Grüße"),
          "SAO.t|Volume",
          print("value"),
        ],
        ...["SAO.ct|push button|Off", print("enabled")],
      ),
      output: ["1", "none", "7.5", "0"],
    },
    "a tree": {
      source: script("SAO.ct|tree|Life", ITEMS, "WIN.Select|Animals|Cat", TEXT, COUNT, told("Chose Cat")),
      output: ["Animals", "Plants", "Cat", "3"],
    },
    "standard controls go by their roles": {
      source: script("SAO.ct|check box|Bold", "WIN.Check|1", "SAO.ct|Edit|Surname", TEXT),
      output: ["Meier"],
    },
    "what is invisible is not found": fails(/found no control/, "SAO.wct|0|Button|Secret"),
    "a hung program is named": fails(/has not responded/, "SCW.t|Hang", "WIN.Click", "SAO.wt|0|Send"),
  });
});

describe("text that a program draws itself is not taken for absent", () => {
  beforeAll(() => {
    if (!wine.available) return;
    compileForWindows(
      path.join(wine.bin.path, "Drawing.exe"),
      ["drawing-app.c"],
      ["-mwindows", "-lcomctl32"],
    );
  });
  const check = (place) => `EXE.?bin\\Drawing.exe|${place}\nSTW.p|#pid#\nTST.NoControl|wt|0|Overdue`;
  const unseen = (place, noun) => ({
    source: check(place),
    status: "error",
    message: new RegExp(
      `^cannot tell: the ${noun} at [\\d,]+ shows something that its program does not publish`,
    ),
  });
  testScenarios(wine, {
    "in a control of its own": unseen("child", "Drawing"),
    "between controls": unseen("window", "window"),
    "on the page of a tab": unseen("page", "Drawing"),
    "frames, group boxes and tabs hide nothing": { source: check("nowhere") },
  });
});
