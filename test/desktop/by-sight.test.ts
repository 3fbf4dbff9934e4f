// Programs of Tk and Motif, which publish no controls, and so are driven by sight.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { PROJECT } from "../support/cli.js";
import { tempFolder } from "../support/folder.js";
import { readPicture } from "./support/pictures.js";
import { runSuite, testScenarios } from "./support/scenarios.js";
import { useX11 } from "./support/systems.js";

/** Debian's own, which has its packages. */
const PYTHON = "/usr/bin/python3";
const x11 = useX11("tesseract", "wish", "nedit");

const start = (args = "order.json") =>
  `EXE.${PYTHON}|${path.join(PROJECT, "test/fixtures/x11/orders.py")}|${args}\nSTW.p|#pid#\n`;
const ORDERS = start();
const click = (...texts) => texts.map((text) => `SEE.Text|${text}\nWIN.Click\n`).join("");
const READ = "SEE.Read|$$TEXT\nPRT.$$TEXT\n";
const fails = (source, message, status = "failed") => ({ source: ORDERS + source, status, message });
const warns = (pattern) => (result) => expect(result.warnings).toEqual([expect.stringMatching(pattern)]);

test("an order is entered and saved, 20 times of 20", async () => {
  const numbers = Array.from({ length: 20 }, (_, index) => 11 + index);
  const task = (number) =>
    `${start(`${number}.json`)}SEE.Text|Customer|Right=80\nWIN.Type|Müller ${number}\n` +
    `SEE.Text|Quantity|Right=80\nWIN.Keys|backspace\nWIN.Type|${number}\n` +
    `${click("Austria", "Denmark", "Express", "Black tea", "Save")}STW.t|Confirm\n${click("Yes")}` +
    "STW.t|Orders\nSEE.Text|Saved 1 order";
  const folder = tempFolder(Object.fromEntries(numbers.map((number) => [`${number}.mrl`, task(number)])));
  const results = await runSuite(x11, folder, [".", "--desktops", "2"]);
  expect([...results.values()].map(({ failure, status }) => failure ?? status)).toEqual(
    Array(20).fill("passed"),
  );
  for (const number of numbers) {
    expect(JSON.parse(fs.readFileSync(path.join(folder, `${number}.json`), "utf8"))).toEqual({
      customer: `Müller ${number}`,
      quantity: String(number),
      country: "Denmark",
      express: true,
      payment: "invoice",
      articles: ["Black tea"],
    });
  }
}, 900_000);

describe("windows and dialogs", () => {
  const behind = (title) => `STW.t|${title}\nSTW.wt|1|Orders\nWIN.Type|lost`;
  const DISABLED = /is disabled; is a dialog waiting/;
  testScenarios(x11, {
    "input behind a message box fails": fails(click("Save") + behind("Problem"), DISABLED),
    "so it does behind a window that only Tk knows to be modal": fails(
      click("Tools", "Settings") + behind("Settings"),
      DISABLED,
    ),
    "and if Tk cannot be asked": {
      source: start("order.json|--no-send") + click("Save") + behind("Problem"),
      status: "failed",
      message: DISABLED,
    },
    "a window that is not modal blocks nothing, nor does a message box once it is answered": {
      source:
        `${ORDERS}${click("Tools", "Palette")}STW.t|Palette\nSTW.t|Orders\n${click("Save")}STW.t|Problem\n${click("OK")}` +
        `STW.t|Orders\nSEE.Text|Customer|Right=80\nWIN.Type|Baker\n${click("Express")}SEE.Text|Baker`,
    },
    "TST.NoWindow knows the process": fails(
      "TST.NoWindow|wp|0|#pid#",
      /^there is still a window with process id/,
    ),
    "python-xlib may connect to a private desktop": {
      source: `PRC.Check|$$OUT|${PYTHON}|-c|from Xlib.display import Display; print(Display().screen().width_in_pixels, end="")\nPRT.$$OUT`,
      output: ["1920"],
    },
  });
});

describe("SEE.Text and SEE.Read", () => {
  const LABELS = [
    "File",
    "Tools",
    "New order",
    "Customer:",
    "Quantity:",
    "Country:",
    "Austria",
    "Express delivery",
    "Invoice",
    "Credit card",
    "Green tea",
    "Black tea",
    "Coffee",
    "OK",
    "Save",
    "Clear all",
    "Delete",
    "Ready",
  ];
  testScenarios(x11, {
    "every enabled label is reached": {
      source: ORDERS + LABELS.map((label) => `SEE.Text|{&EXACT:${label}}\n${READ}`).join(""),
      output: LABELS,
    },
    "a window is read line by line, and a pattern may run from a label to its value": {
      source: `${ORDERS}${READ}SEE.Text|Country: Austria`,
      check: ({ output }) =>
        expect(output.join("\n")).toMatch(/^File Tools\nNew order\n.*\nOK Save Clear all Delete.*\nReady$/s),
    },
    "Right= and Below= lead to what is read or checked": {
      source: `${ORDERS}SEE.Text|Country|Right=60\n${READ}SEE.Text|Green|Below=18\nTST.Control|text|Black tea`,
      output: ["Austria"],
    },
    "Nth= counts in the order of reading": {
      source: `${ORDERS}SEE.Text|tea|Nth=2\n${READ}`,
      output: ["Black tea"],
    },
    "several matches set the flag, and are listed": fails(
      "SEE.Text|Ready\nSEE.Text|tea|Wait=0",
      /2 times: "Green tea" at .*, "Black tea" at .*Nth=/,
    ),
    "a miss names the nearest texts": fails(
      "SEE.Text|Ready\nSEE.Text|Custmer|Wait=0",
      /^did not see .* the nearest are "Customer:"/,
    ),
    "a miss does not prove absence": {
      source: `${ORDERS}SEE.Text|Error|Wait=0\nNTO.\n  TST.Fail|an error is shown\nEIF.`,
      check: warns(/:4: .* mrl cannot see/),
    },
    "an empty field is not read as empty text": fails(
      "SEE.Text|Customer|Right=80\nSEE.Read|$$TEXT|Wait=0",
      /does not prove that there is none/,
    ),
    "the text of a dialog is not that of the window below it": fails(
      `${click("Save")}STW.t|Problem\nSEE.Text|is missing\nSTW.t|Orders\nSEE.Text|is missing|Wait=0`,
      /^did not see/,
    ),
    "a text that has gone since the search is not clicked": fails(
      `${click("File")}SEE.Text|Quit|Wait=3\nWIN.Keys|esc\nWIN.Click`,
      /^did not see the text "Quit"/,
    ),
    "a target outside the window": fails("SEE.Text|Ready|Below=900", /out of the window/),
    "a greyed-out button does not count as enabled": fails(
      "SEE.Text|Delete|Right=75\nTST.Control|enabled|1",
      /^cannot tell/,
      "error",
    ),
    "WIN.SetText is refused": fails(
      "SEE.Text|Customer|Right=80\nWIN.SetText|Baker",
      /only the mouse and keys/,
    ),
    "a caret is not read": {
      source: `${ORDERS}SEE.Text|Customer|Right=80\n${["12", " Baker", " buying"].map((text) => `WIN.Type|${text}\n${READ}`).join("")}`,
      output: ["12", "12 Baker", "12 Baker buying"],
    },
    "a doubtful number gives a warning": {
      source:
        "PRC.Check|$$OUT|convert|-size|200x60|xc:white|-font|Liberation-Sans|-pointsize|8|-annotate|+20+30|4896 5308 6098|-blur|0x0.7|blurred.png\nEXE.display|-title|Blurred|blurred.png\nSTW.t|Blurred\nSEE.Read|$$TEXT\nPRT.$$TEXT",
      check: warns(/may be misread/),
    },
    "another language": {
      source: `${ORDERS}SEE.Text|Customer|Right=80\nWIN.Type|Größe für\n${click("Express")}SEE.Text|Größe|Language=deu\n${READ}`,
      output: ["Größe für"],
    },
    "a language that is not installed": fails(
      "SEE.Text|Ready|Language=eng+qaa",
      /lacks the language qaa; .*tesseract-ocr-qaa/,
      "error",
    ),
    "without tesseract, the error says how to get it": fails(
      "ENV.Set|PATH|?temp\nSEE.Text|Ready",
      /needs the program tesseract.*apt install tesseract-ocr/,
      "error",
    ),
  });
});

describe("SEE.Image", () => {
  const picture = (text, file) => `SEE.Text|${text}\nCAP.Target=file|${file}\n`;
  const made = (options) =>
    `PRC.Check|$$OUT|convert|-size|20x20|${options}\nSEE.Image|${options.split("|").at(-1)}`;
  testScenarios(x11, {
    "a button is found again, although the pointer was left on it": {
      source: `${ORDERS}${picture("Save", "save.png")}${`SEE.Image|save.png\nWIN.Click\nSTW.t|Problem\nWIN.Keys|enter\nTST.NoWindow|t|Problem\nSTW.t|Orders\n`.repeat(2)}`,
    },
    "several matches set the flag": fails(
      `${picture("tea|Nth=1", "tea.png")}SEE.Image|tea.png|Similar=0.9;Wait=0`,
      /2 times: 1 alike at/,
    ),
    "Similar= decides about a changed picture": fails(
      `${picture("Delete", "a.png")}PRC.Check|$$OUT|convert|a.png|-blur|0x0.4|b.png\nSEE.Image|b.png|Similar=0.8\nSEE.Image|b.png|Similar=1;Wait=0`,
      /nothing is 1 alike/,
    ),
    "a missing file": fails("SEE.Image|none.png", /^cannot look for .*none.png/, "error"),
    "a file that is no PNG": fails(made("gradient:|c.bmp"), /it is no PNG/, "error"),
    "a picture of one colour": fails(made("xc:red|d.png"), /only one colour/, "error"),
    "a transparent picture": fails(made("gradient:red-none|e.png"), /transparent parts/, "error"),
  });
});

describe("NEdit", () => {
  const edit = (file) =>
    `FIL.Write|${file}|Status: unpaid$lf$\nVAF.$$HOME=?temp\nENV.Set|NEDIT_HOME|$$HOME\nEXE.nedit|${file}\nSTW.p|#pid#\nSEE.Text|unpaid\n`;
  testScenarios(x11, {
    "a button is told from the label beside it": {
      source:
        `${edit("a.txt")}${click("Search", "Replace...")}STW.t|Replace/Find\nSEE.Text|String to Find|Below=30\nWIN.Type|unpaid\n` +
        `SEE.Text|Replace With|Below=30\nWIN.Type|closed\n${click("{&EXACT:Window}")}STW.t|a.txt\nSEE.Text|closed`,
    },
    "input behind a modal dialog fails": {
      source: `${edit("b.txt")}WIN.Type|x\nWIN.Keys|ctrl+w\nSTW.t|Save File\nSTW.wt|1|b.txt\nWIN.Type|lost`,
      status: "failed",
      message: /is disabled; is a dialog waiting/,
    },
  });
});

test("the trace frames the text that was found, and the target beside it", async () => {
  const folder = tempFolder({
    "a.mrl": `${ORDERS}SEE.Text|Customer|Right=120\nWIN.Get|bounds\nPRT.$tos$\nSTW.t|Orders\nWIN.Get|bounds\nPRT.$tos$`,
  });
  const { output } = (await runSuite(x11, folder, ["a.mrl", "--trace", "on"])).get("a.mrl");
  const [[left, top], [windowLeft, windowTop]] = output.map((line) => line.split(",").map(Number));
  await x11.mrl(folder, ["artifacts", "--out", "out"]);
  const { at } = readPicture(folder, "out/a.mrl/trace-step-3.png");
  const margin = 40;
  const above = (x) => at(x - windowLeft + margin, top - 1 - windowTop + margin) === "FF0090";
  expect([left - 115, left - 10, left + 5].map(above)).toEqual([true, false, true]);
});
