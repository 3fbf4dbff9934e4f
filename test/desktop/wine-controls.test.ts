import fs from "node:fs";
import path from "node:path";
import { describe, expect } from "vitest";
import { testScenarios } from "./support/scenarios.js";
import { useWine } from "./support/systems.js";

const wine = useWine();

const CITIES =
  "Amsterdam,Berlin,Zürich,São Paulo,Москва,東京,New York,New Delhi,Newcastle,a|b,Who? *Me*,Kraków,Rocket 🚀".split(
    ",",
  );
const APP = "EXE.?bin\\TestApp_01.exe\nSTW.p|#pid#\n";
const STATUS = "SCW.i|1003\nWIN.GetText\nPRT.$tos$\n";

describe("the five samples of the manual's GCI. page", () => {
  const sample = (lines) =>
    `STW.Xwtg|0|TestApp|over\nEXE.?exepath\\Sample Apps\\TestApp_01.exe\nSTW.p|#pid#\n:over\nSCW.i|1027\n${lines}\nENR.`;
  testScenarios(
    wine,
    {
      "the selected item": {
        source: sample("GCI.\nSTS.DUMP\nMBX.Ready"),
        output: ["[STS 1] 4", "[STS 2] São Paulo", "[MBX] Ready"],
      },
      "all items, by lines": {
        source: sample("GCI.a\nSTS.DUMP\nMBX.Ready $$TXT"),
        output: [`[STS 1] ${CITIES[0]}`, ...CITIES.slice(1), "[MBX] Ready $$TXT"],
      },
      "all items, delimited": {
        source: sample('GCI.a|"."|$$TXT\nVAR.$$FIN="$$TXT"\nMBX.$$FIN'),
        output: [`[MBX] "${CITIES.join('"."')}"`],
      },
      "item 12": { source: sample("GCI.t|12|$$TXT\nMBX.$$TXT"), output: ["[MBX] Kraków"] },
      "the selected index": { source: sample("GCI.s||$$TXT\nMBX.$$TXT"), output: ["[MBX] 4"] },
      "a program that is open already is not started again": {
        source: APP + sample("STW.wnt|0|2|TestApp\nITO.\nPRT.only one\nEIF."),
        output: ["only one"],
      },
    },
    (folder) => fs.cpSync(wine.bin.path, path.join(folder, "Sample Apps"), { recursive: true }),
  );
});

describe("GCI.", () => {
  // A line, then what it leaves in $$RES and on the stack, top first.
  const forms = [
    ["GCI.c", "-", 13],
    ["GCI.c|$$RES", 13],
    ["GCI.s", "-", 4, "São Paulo"],
    ["GCI.s|$$RES", "São Paulo", 4],
    ["GCI.s||$$RES", 4, "São Paulo"],
    ["GCI.S|$$TXT|$$NUM\n$$RES=$$NUM $$TXT", "4 São Paulo"],
    ["PUS.6\nGCI.t", "-", "東京"],
    ["$$NUM=13\nGCI.t|$$NUM", "-", "Rocket 🚀"],
    ["PUS.5\nGCI.t||$$RES", "Москва"],
    ["GCI.t|14|$$RES", ""],
    ["GCI.t|0|$$RES", ""],
    ["PUS.new\nGCI.n", "-", 7],
    ["$$TXT=ZÜR\nGCI.n|$$TXT", "-", 3],
    ["GCI.n|new|2", "-", 8],
    ["GCI.n|new|3|$$RES", 9],
    ["GCI.n|new|4|$$RES", 0],
    ["PUS.new\nGCI.n||2|$$RES", 8],
    ["GCI.n|{&EXACT:New}||$$RES", 0],
    ["PUS.b*n\nGCI.f", "-", "Berlin"],
    ["GCN.f|a$pipe$b", "-", "a|b"],
    ["GCN.f|new ?|2", "-", "New Delhi"],
    ["GCN.f|{&EXACT:Who? *Me*}|1|$$RES", "Who? *Me*"],
    ["GCN.f|Paris|1|$$RES", ""],
    ["GCI.a|;", "-", CITIES.join(";")],
    ["GCI.a||$$RES", CITIES.join("")],
    ['GCI.a|","|$$RES', `"${CITIES.join('","')}"`],
  ];
  const printed = ([, result, ...stack]) => [
    `=${result}`,
    ...stack.map((value, n) => `[STS ${n + 1}] ${value}`),
    `[STS ${stack.length + 1}] end`,
  ];
  testScenarios(wine, {
    "every parameter form": {
      source: `${APP}STW.ct|PBWindowClass:0|TestApp\nSCW.nc|3|ComboBox\n${forms.map(([line]) => `STS.CLEAR\nPUS.end\n$$RES=-\n${line}\nPRT.=$$RES\nSTS.DUMP\n`).join("")}`,
      output: forms.flatMap(printed),
    },
    "no selection, and no items": {
      source: `${APP}SCW.i|1026\nGCI.s|$$TXT|$$NUM\nPRT.[$$TXT] $$NUM\nSCW.i|1030\nGCI.c|$$NUM\nGCI.a|","|$$TXT\nPRT.[$$TXT] $$NUM`,
      output: ["[] 0", "[] 0"],
    },
    "a ComboBoxEx32, and the combo box inside it": {
      source: `${APP}SCW.c|ComboBoxEx32\nGCI.a|,\nPRT.$tos$\nSCW.nc|5|ComboBox\nWIN.Select|large\nGCI.s||$$NUM\nPRT.$tos$ $$NUM`,
      output: ["Small,Medium,Large", "Large 3"],
    },
    "Wine's own winecfg": {
      source:
        "EXE.?ws\\winecfg.exe\nSTW.t|Wine configuration\nSCW.c|ComboBox\nGCI.s|$$TXT|$$NUM\nPRT.$$TXT\nGCI.f|windows xp\nPRT.$tos$",
      output: ["Windows 10", "Windows XP"],
    },
    "a combo box without texts can only be counted": {
      source: `${APP}SCW.i|1028\nGCI.c\nPRT.$tos$\nGCI.t|1`,
      status: "failed",
      output: ["3"],
      message: /draws its own items/,
    },
    "a control that is no combo box": {
      source: `${APP}SCW.c|Button\nGCI.c`,
      status: "failed",
      message: /"Button" is no combo box/,
    },
    "a program that ends in the middle of the command": {
      source: `${APP}SCW.i|1031\nGCI.a`,
      status: "failed",
      message: /has closed/,
    },
  });
});

describe("locating", () => {
  testScenarios(wine, {
    "waits for a window that opens late": {
      source: "EXE.?bin\\TestApp_01.exe|late\nSTW.c|pbwindowclass:0\nWIN.GetText\nPRT.$tos$",
      output: ["TestApp"],
    },
    "a miss that nobody reads fails the script": {
      source: "STW.wct|0.2|Edit|Nothing\nPRT.went on",
      status: "failed",
      output: [],
      message: /found no window with class "Edit" and text "Nothing" within 0.2 s/,
    },
    "a class matches only whole": {
      source: `${APP}STW.wc|0|PBWindow`,
      status: "failed",
      message: /found no window/,
    },
    "a hidden control is not found": {
      source: `${APP}SCW.wi|0|1032`,
      status: "failed",
      message: /found no control in "TestApp"/,
    },
    "a miss clears what was located": {
      source: `${APP}SCW.i|1027\nSCW.Xwi|0|9\nGCI.c\nITO.\nPRT.cleared\nEIF.\nSCW.i|1025\nSTW.Xwt|0|Nothing\nSCW.i|1025`,
      status: "failed",
      output: ["cleared"],
      message: /no window is located/,
    },
  });
});

describe("operating", () => {
  testScenarios(wine, {
    "types, clicks, and reads the answer without a pause": {
      source: `${APP}SCW.c|Edit\nWIN.Keys|home shift+end\nWIN.Type|Zoë 東京 🚀\nSCW.t|Say hello\nWIN.Click\n${STATUS}`,
      output: ["Hello, Zoë 東京 🚀"],
    },
    "sets and replaces text": {
      source: `${APP}SCW.i|1001\nWIN.SetText|Grüß dich\nWIN.Keys|home delete end shift+left shift+left\nRST.r\nWIN.GetText\nPRT.$tos$`,
      output: ["rüß dir"],
    },
    "presses a shortcut": { source: `${APP}WIN.Keys|Ctrl + S\n${STATUS}`, output: ["Saved"] },
    "tells the program of a selection": {
      source: `${APP}SCW.i|1027\nWIN.Select|krak\n${STATUS}`,
      output: ["Chose 12"],
    },
    "types into a window that another one covers, and not into that": {
      source: `${APP}EXE.?bin\\TestApp_01.exe|Cover\nSTW.t|Cover\nWIN.Click|200,250\nSTW.t|TestApp\nSCW.i|1001\nWIN.Keys|end\nWIN.Type|!\nWIN.GetText\nPRT.$tos$\nSTW.t|Cover\nSCW.i|1001\nWIN.GetText\nPRT.$tos$`,
      output: ["World!", "World"],
    },
    "answers a dialog, whose owner is disabled meanwhile": {
      source: `${APP}SCW.t|Ask\nWIN.Click\nWIN.Click\nITO.\nPRT.blocked\nEIF.\nSTW.ct|#32770|Question\nSCW.t|OK\nWIN.Click\nSTW.t|TestApp\nWIN.Close\nSTW.wp|0|#pid#\nITO.\nPRT.closed\nEIF.`,
      output: ["blocked", "closed"],
    },
    "a disabled button": {
      source: `${APP}SCW.t|Disabled\nWIN.Click`,
      status: "failed",
      message: /is disabled/,
    },
    "a read-only edit": { source: `${APP}SCW.t|Locked\nRST.x`, status: "failed", message: /read-only/ },
    "RST. on a button": { source: `${APP}SCW.t|Hang\nRST.x`, status: "failed", message: /no edit control/ },
    "a click outside the control": {
      source: `${APP}SCW.i|1001\nWIN.Click|95,0`,
      status: "failed",
      message: /outside.*95x24/,
    },
    "an item that is not there": {
      source: `${APP}SCW.i|1027\nWIN.Select|Paris`,
      status: "failed",
      message: /no item matches "Paris"/,
    },
    "a window that has closed": {
      source: `${APP}SCW.t|Vanish\nWIN.Click\nWIN.GetText`,
      status: "failed",
      message: /has closed/,
    },
    "a hung program is named, also to a probe": {
      source: `${APP}SCW.t|Hang\nWIN.Click\nSCW.Xwt|0|Ready`,
      status: "failed",
      message: /has not responded/,
    },
    "the time limit ends a wait for a hung program": {
      source: `'@timeout 4\n${APP}SCW.t|Hang\nWIN.Click\n:again\nGCI.c\nITO.\nEIF.\nJMP.again`,
      status: "timeout",
      message: /ran out$/,
      check: ({ artifacts }) => expect(artifacts.map(({ name }) => name)).toEqual(["failure.png"]),
    },
    "the lane goes on afterwards": { source: `${APP}${STATUS}`, output: ["Ready"] },
  });
});
