// What Swing and Firefox show is read, or else is not taken for absent.
import { describe } from "vitest";
import { testScenarios } from "./support/scenarios.js";
import { useX11 } from "./support/systems.js";
import { JAVA, PROGRAMS, startFirefox } from "./support/tasks.js";

const x11 = useX11("java", "firefox-esr", "featherpad", "tesseract");
const print = (command) => `${command}\nPRT.$tos$\n`;
const unseen = (noun) => new RegExp(`^cannot tell: the ${noun} at [\\d,]+ shows something`);

describe("Swing", () => {
  const open = (...args) =>
    `EXE.${[JAVA, `${PROGRAMS}/Stock.java`, ...args].join("|")}\nSTW.wt|90|Stock\nSCW.wt|60|Ready\n`;
  testScenarios(x11, {
    "lists and trees have their rows, and a combo box does not keep a text from being absent": {
      source:
        `${open()}SCW.c|list\n${print("WIN.Items|1")}${print("WIN.GetText")}${print("WIN.Cell|60|1")}` +
        `SCW.c|tree\n${print("WIN.Items|1")}SCW.c|ComboBox\n${print("WIN.GetText")}TST.NoControl|t|Overdue`,
      output: ["60", "Part 03", "Part 60", "4", "Vienna"],
    },
    "a painted text is not absent": {
      source: `${open("Overdue")}SEE.Text|Overdue\nTST.NoControl|wt|0|Overdue`,
      status: "error",
      message: unseen("panel"),
    },
    "without the bridge, the message says how to get it": {
      source: `EXE.java|${PROGRAMS}/Stock.java\nSTW.wt|90|Stock\nTST.NoControl|wt|0|Ready`,
      status: "error",
      message: /install libatk-wrapper-java-jni, and start java with -Xbootclasspath/,
    },
  });
});

describe("Firefox", () => {
  const OPEN = `${startFirefox("alerts.html")}\nSTW.wt|90|Alerts\nSCW.wct|60|Button|Draw\n`;
  const found = (search) => `SCW.${search}\n${print("WIN.GetText")}`;
  testScenarios(x11, {
    "every text of a page is found, and an alert is not absent": {
      source:
        OPEN +
        ["c|alert", "t|Discard", "t|Street", "t|Nothing due", "t|see why", "t|Dismiss all"]
          .map(found)
          .join("") +
        "SCW.t|Loose words\nSCW.ct|notification|Card expired\nTST.NoControl|t|Secret\nTST.NoControl|wt|0|Payment refused",
      output: [
        "Payment refused",
        "Discard changes?",
        "Street missing",
        "Nothing due, see why",
        "see why",
        "Close",
      ],
      status: "failed",
      message: /there is still a control .* with text "Payment refused"/,
    },
    "a text on a canvas is not absent": {
      source: `${OPEN}TST.NoControl|t|Overdue\nPRT.blank\nWIN.Click\nSEE.Text|Overdue\nTST.NoControl|wt|0|Overdue`,
      output: ["blank"],
      status: "error",
      message: unseen("canvas"),
    },
  });
});

describe("Qt", () => {
  testScenarios(x11, {
    "a text is absent from a window that has a dialog in front of it": {
      source:
        "VAF.$$HOME=?temp\nEXE.env|XDG_CONFIG_HOME=$$HOME|featherpad|--standalone\nSTW.wt|30|Untitled\n" +
        "WIN.Menu|Options|Preferences\nSTW.t|Preferences\nTST.NoControl|t|Overdue\nSTW.t|Untitled\nTST.NoControl|t|Overdue",
    },
  });
});
