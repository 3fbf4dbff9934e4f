// wxPython, which leaves some controls to GTK and draws the others itself.
import path from "node:path";
import { describe, expect, test } from "vitest";
import { MRL } from "../support/cli.js";
import { tempFolder, writeFiles } from "../support/folder.js";
import { testScenarios } from "./support/scenarios.js";
import { useX11 } from "./support/systems.js";
import { PROGRAMS, ROUNDS, runRounds, savedFiles } from "./support/tasks.js";

const x11 = useX11("python3");
// Debian's packages are installed for its own Python.
const start = (name, ...args) =>
  `EXE.${["/usr/bin/python3", path.join(PROGRAMS, name), ...args].join("|")}\n`;
const show = (...parts) =>
  start("stock.py", ...parts) + parts.map((part) => `STW.wt|60|${part}\nSCW.t|Refresh\n`).join("");

test("a form is filled in and saved, 20 times of 20", { timeout: 900_000 }, async () => {
  const folder = tempFolder();
  const task = (round) =>
    `VAF.$$OUT=${round}.json\n${start("delivery.py", "$$OUT")}STW.wt|60|Delivery\n` +
    `SCW.c|text\nWIN.SetText|Customer ${round}\nSCW.c|ComboBox\nWIN.Select|Graz\n` +
    `SCW.c|spin button\nWIN.SetText|${round}\nSCW.t|Express\nWIN.Check|${round % 2}\n` +
    `SCW.c|table\nWIN.Select|Part ${round + 15}\nWIN.Menu|File|Save\nSTW.t|Question\nSCW.t|Yes\nWIN.Click\n` +
    "STW.t|Delivery\nSCW.t|Saved\nTST.NoControl|t|Draft";
  expect(await runRounds(x11, task, { folder })).toEqual(ROUNDS.map(() => []));
  expect(savedFiles(folder, "json").map((text) => JSON.parse(text))).toEqual(
    ROUNDS.map((round) => ({
      customer: `Customer ${round}`,
      city: "Graz",
      count: round,
      express: round % 2 === 1,
      part: `Part ${round + 15}`,
    })),
  );
});

describe("text that wx draws itself is not taken for absent", () => {
  const UNSEEN = /^cannot tell: the panel at [\d,]+ shows something that its program does not publish/;
  const unseen = (part, check = "wt|0|Overdue") => ({
    source: `${show(part)}TST.NoControl|${check}`,
    status: "error",
    message: UNSEEN,
  });
  testScenarios(x11, {
    "in a list": unseen("list_control"),
    "in a grid": unseen("grid", "wct|0|table cell|Overdue"),
    "in a tree": unseen("tree"),
    "in a status bar": unseen("status_bar"),
    "between controls": unseen("painted"),
    "nor for empty": {
      source: `${show("status_bar")}SCW.nc|3|panel\nTST.Control|text|\nPRT.empty\nSCW.nc|4|panel\nTST.Control|text|`,
      output: ["empty"],
      status: "error",
      message: UNSEEN,
    },
    "behind another window": {
      source: `${show("tree", "native")}WIN.Click\nSTW.t|tree\nTST.NoControl|wt|0|Overdue`,
      status: "error",
      message: UNSEEN,
    },
    "frames, lines and empty room hide nothing, and the active window stays so": {
      source: `${show("native", "tree")}WIN.Click\nSTW.t|native\nTST.NoControl|t|Overdue\nSTW.t|tree\nTST.Control|focused|1`,
    },
    "a button can still be absent, and a probe for a text gets a warning": {
      source: `${show("tree")}TST.NoControl|ct|Button|Pay\nSCW.Xwct|0|Button|Pay\nSCW.Xwt|0|Overdue`,
      check: ({ warnings }) => expect(warnings).toEqual([expect.stringMatching(/:6: .*does not publish/)]),
    },
  });
});

describe("a missed search names what is nearest", () => {
  const missed = (search, message) => ({
    source: `${show("native")}SCW.${search}`,
    status: "failed",
    message,
  });
  testScenarios(x11, {
    "by text": missed("wt|0|Refersh", /within 0 s; the nearest is Button "Refresh"; mrl inspect/),
    "of another class": missed("wct|0|Edit|Nut", /; the nearest is table cell "Nut";/),
    "by class": missed("wc|0|Buton", /; the nearest class is "Button";/),
  });
});

test("mrl inspect --tree gives nesting and places, and says what it cannot list", async () => {
  const folder = tempFolder();
  writeFiles(folder, {
    "script.mrl": `${show("grid")}PRC.Check|$$OUT|${process.execPath}|${MRL}|inspect|--tree|grid\nPRT.$$OUT`,
  });
  const { stdout } = await x11.mrl(folder, ["exec", "script.mrl"]);
  const lines = stdout.trimEnd().split("\n");
  const outline = lines
    .filter((line) => line.includes("SCW."))
    .map((line) => line.replace(/SCW.* ' /, "").replace(/(, focused)?, at \d+,\d+,\d+,\d+$/, ""));
  expect(outline).toEqual([
    "  panel",
    '    push button "Refresh"',
    "    panel",
    ...Array(4).fill("      panel"),
  ]);
  expect(lines.at(-1)).toMatch(/' there may be more: the panel at/);
});
