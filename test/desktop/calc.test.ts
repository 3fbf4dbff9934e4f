// LibreOffice Calc.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { mayBeFormattedNumber } from "../../src/interpreter/commands/desktop/search/formatted-numbers.js";
import { tempFolder, writeFiles } from "../support/folder.js";
import { testScenarios } from "./support/scenarios.js";
import { useX11 } from "./support/systems.js";
import { PROGRAMS, ROUNDS, runRounds, savedFiles } from "./support/tasks.js";

const x11 = useX11("localc");
const SETTINGS = fs.readFileSync(path.join(PROGRAMS, "calc-settings.xcu"), "utf8");
const PROFILE = { "home/libreoffice/4/user/registrymodifications.xcu": SETTINGS };
/** Commas, double quotes and UTF-8. Given here, they are not asked for. */
const FLAGS = "--norestore|--nologo|--nolockcheck|--infilter=CSV:44,34,76,1";
const open = (file) =>
  `VAF.$$HOME=home\nVAF.$$FILE=${file}\nEXE.env|XDG_CONFIG_HOME=$$HOME|localc|${FLAGS}|$$FILE\n` +
  `STW.wt|90|${file} - LibreOffice Calc\n`;
const TABLE = "SCW.wc|60|table\n";
const cell = (address) => `SCW.wct|60|table cell|{&EXACT:${address}}\n`;
const print = (command) => `${command}\nPRT.$tos$\n`;

test("a formula is entered and saved, 20 times of 20", { timeout: 1_200_000 }, async () => {
  const folder = tempFolder();
  const sheets = ROUNDS.map((round) => [`${round}.csv`, "Part,Price,Total\nBolt,3,\n"]);
  writeFiles(folder, { ...PROFILE, ...Object.fromEntries(sheets) });
  const task = (round) =>
    `${open(`${round}.csv`)}${cell("C2")}WIN.Click\nWIN.Type|=B2*${round}$lf$\nTST.Control|value|${3 * round}\n` +
    "WIN.Menu|File|{&EXACT:Save}\nSTW.wt|30|Confirm File Format\nSCW.t|Use Text CSV\nWIN.Click\n" +
    `TST.NoWindow|t|Confirm File Format\nSTW.t|${round}.csv\nWIN.Close\nTST.NoWindow|wt|30|${round}.csv`;
  // The rounds share a profile, which only one LibreOffice can use at a time.
  expect(await runRounds(x11, task, { folder, desktops: 1 })).toEqual(ROUNDS.map(() => []));
  expect(savedFiles(folder, "csv")).toEqual(
    ROUNDS.map((round) => `"Part","Price","Total"\n"Bolt",3,${3 * round}\n`),
  );
});

describe("cells", () => {
  const refused = (command) => `${command}\nITO.\n  PRT.refused\nEIF.\n`;
  test("may show numbers, dates and times in a format, but not other texts", () => {
    const numbers = [
      "12.00%",
      "{&EXACT:###}",
      "1.234,50 €",
      "USD 5",
      "1.2E+03",
      "1:30 PM",
      "Fri, Dec 25",
      "March",
    ];
    expect(numbers.filter(mayBeFormattedNumber)).toEqual(numbers);
    expect(["Row 20", "#DIV/0!", "{&EXACT:B2}", "OK", "Total", ""].filter(mayBeFormattedNumber)).toEqual([]);
  });
  const rows = Array.from({ length: 60 }, (_, index) => `Row ${index + 2}\n`).join("");
  testScenarios(
    x11,
    {
      "have their contents as text and value, and a sound sheet has no error": {
        source:
          `${open("sound.csv")}${TABLE}${print("WIN.Cell|2|4")}${cell("A2")}TST.Control|enabled|1\n` +
          `${print("WIN.GetText")}${print("WIN.Get|name")}${print("WIN.Get|value")}` +
          `${cell("B3")}${print("WIN.Get|value")}${cell("D3")}TST.Control|text|\nTST.NoControl|t|#DIV/0!`,
        output: ["2.5", "Bolt", "A2", "Bolt", "0"],
      },
      "an error is neither 0, nor empty, nor absent": {
        source:
          `${open("error.csv")}${TABLE}${print("WIN.Cell|2|1")}${refused("WIN.Cell|2|3")}${cell("C2")}` +
          `${refused("WIN.Get|value")}${refused("WIN.GetText")}TST.NoControl|wt|0|#DIV/0!`,
        output: ["5", "refused", "refused", "refused"],
        status: "error",
        message: /^cannot tell: the table cell "C2" cannot be read: its formula =A2\/B2 shows an error/,
      },
      "a formatted number is not absent, though other texts are": {
        source:
          `${open("price.csv")}${cell("A2")}STW.t|price.csv\nTST.NoControl|t|$1,234.50\nPRT.no number\n` +
          // The cursor leaves the cell, or the status bar would publish its sum as formatted.
          `${cell("A2")}WIN.Click\nWIN.Keys|ctrl+shift+4\nWIN.Type|1234.5$lf$\nTST.Control|value|1234.5\n` +
          "TST.NoControl|t|Row 20\nTST.NoControl|ct|Button|$1,234.50\nPRT.other texts\nTST.NoControl|wt|0|$1,234.50",
        output: ["no number", "other texts"],
        status: "error",
        message: /^cannot tell: the table cell "A2" cannot be read: .* not as formatted; compare/,
      },
      "rows are found after hidden ones, and in a frozen part": {
        source:
          `${open("long.csv")}${cell("A1")}STW.t|long.csv\nWIN.Keys|down shift+down shift+down shift+down shift+down\nWIN.Menu|Format|Rows|Hide\n` +
          "TST.NoControl|t|{&EXACT:Row 3}\nSCW.t|Heading\nSCW.t|Row 7\nSTW.t|long.csv\n" +
          "WIN.Menu|View|Freeze Cells|Freeze First Row\nWIN.Keys|ctrl+end\n" +
          "SCW.ct|table cell|Row 61\nTST.NoControl|t|Row 20\nTST.NoControl|wt|0|Heading",
        status: "failed",
        message: /there is still a control .* with text "Heading"/,
      },
    },
    (folder) =>
      writeFiles(folder, {
        ...PROFILE,
        "sound.csv": 'Part,Count,Price,Each\nBolt,4,10,=C2/B2\nNut,0,5,"=IF(B3;C3/B3;"""")"\n',
        "error.csv": "Price,Count,Each of the parts\n5,0,=A2/B2\n",
        "price.csv": "Price\nunknown\n",
        "long.csv": `Heading\n${rows}`,
      }),
  );
});
