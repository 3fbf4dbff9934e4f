import { describe, expect, test } from "vitest";
import { FAMILIES } from "../../src/interpreter/commands/index.js";
import { tempFolder } from "../support/folder.js";
import { readPicture } from "./support/pictures.js";
import { processesMarked } from "./support/processes.js";
import { testScenarios } from "./support/scenarios.js";
import { useX11 } from "./support/systems.js";

const x11 = useX11();

const FACTORY = "EXE.gtk3-widget-factory\nSTW.p|#pid#\n";
const UNPUBLISHED = "EXE.env|NO_AT_BRIDGE=1|gtk3-widget-factory\nSTW.p|#pid#\n";
const GREEK = "αβγδεζηθικλμνξοπρστυφχψωΑΒΓΔ";
/** The colour of the widget factory's colour button. */
const BUTTON_BLUE = "3168A0";
/** ImageMagick's viewer: a plain Xlib program in the window manager's frame, with pixels that we chose. */
const VIEWER =
  "PRC.Run|$$OUT|convert|-size|100x160|xc:#FF0000|xc:#123456|+append|stripes.png\n" +
  "EXE.display|-title|Stripes|-geometry|+100+100|-borderwidth|0|stripes.png\nSTW.t|Stripes\n";

describe("the examples of the desktop commands", () => {
  const commands = FAMILIES.flatMap((family) => family.commands).filter(({ desktop }) => desktop);
  const scenario = ({ source, output, status }) => ({
    source,
    status,
    output: output ? output.split("\n") : [],
  });
  testScenarios(x11, Object.fromEntries(commands.map(({ names, example }) => [names[0], scenario(example)])));
});

describe("gtk3-widget-factory", () => {
  testScenarios(x11, {
    "GCI. in all six modes": {
      source: `${FACTORY}SCW.nc|4|ComboBox\nGCI.c\nGCI.s\nGCI.t|3\nGCI.n|i|2\nGCI.f|l*t\nGCI.a|,\nSTS.DUMP`,
      output: ["Left,Middle,Right", "Left", "3", "Right", "2", "Middle", "3"].map(
        (value, n) => `[STS ${n + 1}] ${value}`,
      ),
    },
    "a combo box with a text field and no selection": {
      source: `${FACTORY}SCW.c|combo box\nGCI.s|$$TXT|$$NUM\nPRT.[$$TXT] $$NUM\nWIN.Select|Mickey\nWIN.GetText\nPRT.$tos$`,
      output: ["[] 0", "Mickey Mouse"],
    },
    "separators are no items": {
      source: `${FACTORY}SCW.t|Page 3\nWIN.Click\nSCW.ct|Static|Pages\nWIN.Click\nSCW.ct|ComboBox|Range\nWIN.Select|None\nGCI.s\nGCI.a|,\nSTS.DUMP`,
      output: ["[STS 1] Range,All,Current,None", "[STS 2] 4", "[STS 3] None"],
    },
    "typing adds to a text, in any script": {
      source: `${FACTORY}SCW.nc|5|Edit\nWIN.Keys|end\nSCW.nc|3|Edit\nWIN.Click|20,10\nSCW.nc|5|Edit\nWIN.Type| É<東京🚀>\nWIN.GetText\nPRT.$tos$`,
      output: ["entry É<東京🚀>"],
    },
    "a control to a BMP and to the clipboard": {
      source: `${FACTORY}SCW.nc|26|Button\nCAP.Target=file|a.bmp\nCAP.\nPRC.Run|$$OUT|sh|-c|xclip -o -selection clipboard -t image/png > a.png`,
      check(_, folder) {
        const [file, pasted] = [readPicture(folder, "a.bmp"), readPicture(folder, "a.png")];
        expect(file.at(file.width >> 1, file.height >> 1)).toBe(BUTTON_BLUE);
        expect([file.format, pasted.format, pasted.size]).toEqual(["BMP", "PNG", file.size]);
        expect(pasted.rgb.equals(file.rgb)).toBe(true);
      },
    },
    "a window under its modal dialog can be captured, but is disabled": {
      source: `${FACTORY}SCW.t|Page 2\nWIN.Click\nSCW.ct|Button|Inform\nWIN.Click\nSTW.pn|#pid#|2\nCAP.Target=var|$$PIC\nSCW.t|Page 1\nWIN.Click`,
      status: "failed",
      message: /is disabled; is a dialog waiting/,
    },
    "SCW.i points to SCW.nc": {
      source: `${FACTORY}SCW.i|1027`,
      status: "error",
      message: /no ids on Linux.*SCW\.nc/,
    },
    "a control that is no combo box": {
      source: `${FACTORY}SCW.c|Edit\nGCI.c`,
      status: "failed",
      message: /"Edit" is no combo box/,
    },
    "a disabled control": {
      source: `${FACTORY}SCW.nc|4|Edit\nWIN.SetText|x`,
      status: "failed",
      message: /is disabled/,
    },
    "a program that has ended": {
      source: `${FACTORY}SCW.c|ComboBox\nPRC.Run|$$OUT|sh|-c|kill -KILL #pid#\nGCI.a`,
      status: "failed",
      message: /has closed/,
    },
    "a hung program": {
      source: `${FACTORY}SCW.c|ComboBox\nPRC.Run|$$OUT|sh|-c|kill -STOP #pid#\nGCI.a`,
      status: "failed",
      message: /has not responded/,
    },
    "the time limit ends a wait for a hung program": {
      source: `'@timeout 4\n${FACTORY}PRC.Run|$$OUT|sh|-c|kill -STOP #pid#\nSCW.wc|60|ComboBox`,
      status: "timeout",
      message: /ran out$/,
      check: ({ artifacts }) => expect(artifacts.map(({ name }) => name)).toEqual(["failure.png"]),
    },
    "a flag that means that mrl cannot see warns when it is read": {
      source: `${UNPUBLISHED}SCW.wc|0.2|ComboBox\nITO.\n  PRT.taken for absent\nEIF.`,
      output: ["taken for absent"],
      check: ({ warnings }) =>
        expect(warnings).toEqual([expect.stringMatching(/:4: .* mrl cannot see: the program does not/)]),
    },
    "a flag that means that a control is absent does not": {
      source: `${FACTORY}SCW.c|ComboBox\nSCW.wt|0|No such control\nITO.\n  PRT.absent\nEIF.`,
      output: ["absent"],
      check: ({ warnings = [] }) => expect(warnings).toEqual([]),
    },
    "TST.NoControl does not pass unseen": {
      source: `${UNPUBLISHED}TST.NoControl|wc|0.2|ComboBox`,
      status: "error",
      message: /^cannot tell: the program does not publish its controls/,
    },
    "TST.NoControl does not pass because the program has ended": {
      source: `${FACTORY}WIN.Close\nTST.NoWindow|p|#pid#\nTST.NoControl|c|ComboBox`,
      status: "failed",
      message: /has closed/,
    },
    "TST.NoWindow fails with its message": {
      source: `${FACTORY}TST.NoWindow|wp|0|#pid#|still open`,
      status: "failed",
      message: /^still open$/,
    },
    "TST.Control shows both values": {
      source: `${FACTORY}SCW.c|ComboBox\nSCW.wct|0|ComboBox|Left\nTST.Control|text|Right`,
      status: "failed",
      check: ({ failure }) => expect(failure).toMatchObject({ expected: "Right", actual: "Left" }),
    },
    "states, and one that a control does not have": {
      source: `${FACTORY}SCW.nc|2|page tab\n${["selected", "enabled"].map((name) => `WIN.Get|${name}\nPRT.$tos$\n`).join("")}SCW.c|page tab list\nWIN.Select|page 2\nSCW.nc|2|page tab\nTST.Control|selected|1\nWIN.Get|checked`,
      output: ["0", "1"],
      status: "failed",
      message: /"page tab" has no "checked"/,
    },
    "the text of a selected tab finds the tab, not its notebook": {
      source: `${FACTORY}SCW.t|{&EXACT:page 1}\nWIN.Get|selected\nPRT.$tos$`,
      output: ["1"],
    },
    "an expander is clicked on its arrow, however large it is": {
      source: `${FACTORY}SCW.t|Page 2\nWIN.Click\nSCW.ct|toggle button|Expander\nTST.Control|expanded|1\nWIN.Click\nTST.Control|expanded|0`,
    },
    "more foreign characters than there are unused keys": {
      source: `${FACTORY}SCW.nc|5|Edit\nWIN.Keys|ctrl+a\nWIN.Type|${GREEK}${GREEK}\nWIN.GetText\nPRT.$tos$`,
      output: [GREEK + GREEK],
    },
    "a picture on the clipboard is no text": {
      source:
        "CLP.Set|\nCLP.Get|$$TXT|none\nPRT.[$$TXT]\nCAP.Source=sc|0,0,9,9\nCLP.Get|$$TXT|none\nPRT.[$$TXT]",
      output: ["[]", "[none]"],
    },
    "a window that draws its own frame is moved, maximized and restored": {
      source:
        "EXE.gtk3-demo\nSTW.p|#pid#\nWIN.Move|50,60,950,760\nWIN.Show|maximized\nTST.Control|bounds|0,0,1920,1080\n" +
        "WIN.Show|minimized\nWIN.Show|normal\nTST.Control|bounds|50,60,950,760\nSTW.wp|0|#pid#\nWIN.Move|0,0,5,5",
      status: "failed",
      message: /^the window went to .* instead/,
    },
    "a program without accessibility": {
      source: "EXE.env|NO_AT_BRIDGE=1|gtk3-widget-factory\nSTW.p|#pid#\nSCW.Xwc|0.2|ComboBox",
      status: "failed",
      message: /does not publish its controls.*NO_AT_BRIDGE/,
    },
  });
});

describe("a window in the window manager's frame", () => {
  testScenarios(x11, {
    "frames, coordinates and quadrants": {
      source: `${VIEWER}${["", ";Frame=title", ";Frame=full"].map((frame, n) => `CAP.Target=file${frame}|f${n}.bmp\n`).join("")}CAP.Source=wc;Target=file|{D3}|q.png\nCAP.Source=sc;Target=file|-5,0,1925,300|s.png`,
      check(_, folder) {
        const [client, title, full] = [0, 1, 2].map((n) => readPicture(folder, `f${n}.bmp`));
        expect([
          client.size,
          client.at(0, 0),
          client.at(99, 0),
          client.at(100, 0),
          client.at(199, 159),
        ]).toEqual(["200x160", "FF0000", "FF0000", "123456", "123456"]);
        const titleHeight = title.height - 160;
        expect(titleHeight).toBeGreaterThan(10);
        expect(title.rgb.subarray(titleHeight * 200 * 3).equals(client.rgb)).toBe(true);
        const border = (full.width - 200) / 2;
        expect(border).toBeGreaterThan(0);
        expect(full.at(border, border + titleHeight)).toBe("FF0000");
        expect(full.at(border, border + titleHeight - 1)).not.toBe("FF0000");
        expect(readPicture(folder, "q.png").at(0, 0)).toBe("123456");
        const screen = readPicture(folder, "s.png");
        expect([screen.size, screen.at(5 + 150, 200), screen.at(5 + 250, 200)]).toEqual([
          "1930x300",
          "FF0000",
          "123456",
        ]);
      },
    },
  });
});

test("TST.Image does not depend on where an earlier script left the pointer", async () => {
  const combo = `${FACTORY}SCW.nc|3|ComboBox\n`;
  const folder = tempFolder({ "check.mrl": `${combo}TST.Image|combo.png`, "click.mrl": `${combo}WIN.Click` });
  for (const args of [["check.mrl", "--update-baselines"], ["click.mrl"], ["check.mrl"]]) {
    expect(await x11.mrl(folder, ["exec", ...args])).toMatchObject({ code: 0, stderr: "" });
  }
});

test("a trace pictures each command, with its target and the place of a click marked", async () => {
  const folder = tempFolder({ "a.mrl": `${VIEWER}WIN.Click|150,100\nWIN.Keys|esc\nSTW.wt|0|No such window` });
  await x11.mrl(folder, ["run", "a.mrl", "--trace", "on", "--no-html"]);
  await x11.mrl(folder, ["artifacts", "--out", "out"]);
  const [found, clicked, missed] = [3, 4, 6].map((step) =>
    readPicture(folder, `out/a.mrl/trace-step-${step}.png`),
  );
  const margin = 40;
  expect([found.at(margin - 1, 100), found.at(margin + 150, margin + 100)]).toEqual(["FF0090", "123456"]);
  expect(clicked.at(margin + 150, margin + 100)).toBe("FF0090");
  expect(missed.size).toBe("960x540");
});

describe("when the window manager fails", () => {
  const [frozen, crashed] = [useX11(), useX11()];
  function signalManager(desktop, signal) {
    const manager = processesMarked(desktop.env().XAUTHORITY).find((line) => line.includes(" openbox "));
    process.kill(Number.parseInt(manager, 10), signal);
  }

  test("what covers a window is not captured in its place", async () => {
    const folder = tempFolder({
      "cover.mrl": `'@keep-programs\n${VIEWER.replace("+100+100", "+800+400")}${FACTORY}CAP.Target=var|$$PIC`,
      "capture.mrl": "STW.t|Stripes\nCAP.Target=var|$$PIC",
    });
    expect((await frozen.mrl(folder, ["exec", "cover.mrl"])).code).toBe(0);
    signalManager(frozen, "SIGSTOP");
    expect((await frozen.mrl(folder, ["exec", "capture.mrl"])).stderr).toMatch(
      /capture.mrl:2.*does not come to the front/,
    );
  });

  test("without it, windows are still found and take keys", async () => {
    signalManager(crashed, "SIGKILL");
    const folder = tempFolder({
      "a.mrl": `${FACTORY}SCW.nc|5|Edit\nWIN.Keys|ctrl+a\nWIN.Type|bare\nWIN.GetText\nPRT.$tos$`,
    });
    expect(await crashed.mrl(folder, ["exec", "a.mrl"])).toEqual({ code: 0, stdout: "bare\n", stderr: "" });
  });
});
