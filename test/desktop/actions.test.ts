// Actions in Swing, Firefox and wxPython, judged by what the program itself says that it got.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { testScenarios } from "./support/scenarios.js";
import { sharedFolder, useX11 } from "./support/systems.js";
import { JAVA, PROGRAMS, ROUNDS, runRounds, startFirefox } from "./support/tasks.js";

const x11 = useX11("java", "javac", "firefox-esr", "python3");

const lines = (...parts) => `${parts.join("\n")}\n`;
const refused = (command) => `${command}\nITO.\n  PRT.refused\nEIF.`;
/** The second search makes the commands on the control give up soon. */
const briefly = (letters, search) => `SCW.${letters}|${search}\nSCW.w${letters}|2|${search}`;
const TEXT = "WIN.GetText\nPRT.$tos$";

describe("Swing", () => {
  const classes = sharedFolder();
  beforeAll(() => {
    if (x11.available) execFileSync("javac", ["-d", classes.path, path.join(PROGRAMS, "OrderDesk.java")]);
  });
  const swing = { ...x11, folderFlags: () => ["--folder", `classes=${classes.path}`] };
  const ORDER = "SCW.ct|Button|Order\nWIN.Click";
  /** Its output ends with all that the program reported. */
  const task = (...steps) =>
    lines(
      `VAF.$$LOG=?temp/log\nVAF.$$APP=?classes\nEXE.${JAVA}|-cp|$$APP|OrderDesk|$$LOG\nSTW.wt|60|Order desk\nSCW.wt|30|Express`,
      ...steps,
      "STW.t|Order desk\nWIN.Menu|File|Quit\nTST.NoWindow|t|Order desk\nFIL.Read|$$LOG|$$TXT\nSTR.Trim|$$TXT|$$TXT\nPRT.$$TXT",
    );

  test("an order is entered 20 times of 20", { timeout: 900_000 }, async () => {
    const outputs = await runRounds(swing, (round) =>
      task(
        `SCW.ct|Edit|Customer\nWIN.SetText|Zoë ${round}\nSCW.c|ComboBox\nWIN.Select|Japan`,
        `SCW.ct|table|Parts\nWIN.Select|Part ${round * 4}\n${ORDER}`,
      ),
    );
    expect(outputs).toEqual(ROUNDS.map((round) => [`Zoë ${round};;;1;Japan;false;row ${round * 4};null;`]));
  });

  testScenarios(swing, {
    "a menu item is hit, wherever its window and its menu are": {
      source: task(
        "SCW.t|File\nWIN.Click\nSCW.t|Export\nWIN.Click\nSCW.ct|Edit|Customer\nWIN.RightClick\nWIN.Menu|Forget",
        "WIN.Move|300,200,1000,700\nWIN.Menu|File|Send|By fax\nWIN.Move|50,50,300,150\nWIN.Menu|File|Send|By mail",
      ),
      output: ["Export", "Forget", "By fax", "By mail"],
    },
    "an open menu takes no click away, and a failed pick closes it": {
      source: task(
        `SCW.ct|Edit|Customer\nWIN.RightClick|140,10\nSCW.t|Forget\n${briefly("ct", "Edit|Code")}\n${refused("WIN.Click")}`,
        `${refused("WIN.Menu|Print")}\nTST.NoControl|c|menu item\nSTW.t|Order desk\nWIN.Menu|File|New`,
      ),
      output: ["refused", "refused", "New"],
    },
    "a window behind its modal dialog takes no click": {
      source: task(
        `WIN.Menu|File|Clear\nSTW.t|Question\nSTW.t|Order desk\n${briefly("t", "Express")}\n${refused("WIN.Click")}`,
        "STW.t|Question\nSCW.t|Yes\nWIN.Click",
      ),
      output: ["refused", "clear 0"],
    },
    "rows out of sight, a branch, a tab, and fields of each kind": {
      source: task(
        "SCW.ct|list|Depots\nWIN.Select|Depot 55\nSCW.c|tree\nWIN.Select|World|Asia|Osaka\nSCW.ct|Edit|PIN\nWIN.SetText|1234",
        "SCW.ct|Edit|Quantity\nWIN.SetText|42\nSCW.t|Express\nWIN.Check|1\nSCW.c|page tab list\nWIN.Select|Remarks",
        `SCW.t|Notes\nWIN.SetText|a$lf$b\nWIN.Keys|ctrl+end shift+left\nRST.東京\n${ORDER}`,
      ),
      output: [
        "region [World, Asia]",
        "region [World, Asia, Osaka]",
        ";;1234;42;Austria;true;row 0;Depot 55;a",
        "東京",
      ],
    },
    "what the program does not take sets the flag": {
      source: task(
        `SCW.ct|Edit|Code\n${refused("WIN.SetText|123456")}\nSCW.ct|Edit|Quantity\n${refused("WIN.SetText|250")}`,
        `${briefly("nc", "2|ComboBox")}\n${refused("WIN.Select|Ship")}`,
      ),
      output: ["refused", "refused", "refused", "carrier Ship"],
    },
  });
});

describe("Firefox", () => {
  /** Its output ends with all that the page's handlers were told. */
  const task = (...steps) =>
    lines(
      startFirefox("order-form.html"),
      "STW.wt|90|Order form\nSCW.wct|60|Edit|Customer",
      ...steps,
      `SCW.ct|Button|Order\nWIN.Click\nSTW.t|Ordered\n${TEXT}`,
    );
  const ordered = (values) => `Ordered ${JSON.stringify(values)} — Mozilla Firefox`;

  test("an order is entered 20 times of 20", { timeout: 900_000 }, async () => {
    const outputs = await runRounds(x11, (round) =>
      task(`WIN.SetText|Zoë ${round}\nSCW.ct|ComboBox|Depot\nWIN.Select|Depot ${round * 3}`),
    );
    expect(outputs).toEqual(
      ROUNDS.map((round) => [ordered({ customer: `Zoë ${round}`, depot: `Depot ${round * 3}` })]),
    );
  });

  testScenarios(x11, {
    "the page is told of each text and choice": {
      source: task(
        "WIN.RightClick\nWIN.Menu|Select All\nRST.Zoë 🚀x\nWIN.Keys|shift+left\nRST.!\nSCW.ct|Edit|Quantity\nWIN.SetText|42",
        "SCW.ct|Edit|Notes\nWIN.SetText|a$lf$b\nSCW.ct|ComboBox|Country\nWIN.Select|Japan",
        "SCW.ct|list box|Part\nWIN.Select|Part 44\nSCW.ct|Button|Express\nWIN.Check|1",
      ),
      output: [
        ordered({
          customer: "Zoë 🚀!",
          quantity: "42",
          notes: "a\nb",
          country: "Japan",
          part: "Part 44",
          express: true,
        }),
      ],
    },
    "what the page does not take sets the flag": {
      source: task(
        `SCW.ct|Edit|Code\nWIN.SetText|1234\n${refused("RST.56")}\nSCW.ct|Edit|PIN\n${refused("WIN.SetText|12345")}`,
        `SCW.ct|ComboBox|Country\n${refused("WIN.Select|Belgium")}\n${briefly("ct", "Button|Covered")}\n${refused("WIN.Click")}`,
      ),
      output: [...Array(4).fill("refused"), ordered({ code: "12345", pin: "1234" })],
    },
  });
});

describe("wxPython", () => {
  const task = (...steps) =>
    lines(
      `VAF.$$OUT=?temp/saved\nEXE./usr/bin/python3|${PROGRAMS}/limited-fields.py|$$OUT\nSTW.wt|60|Limited fields`,
      ...steps,
      "SCW.t|Save\nWIN.Click\nTST.NoWindow|t|Limited fields\nFIL.Read|$$OUT|$$TXT\nPRT.$$TXT",
    );
  const fails = (message, steps) => ({ source: task(steps), status: "failed", message });
  testScenarios(x11, {
    "the program gets what was set": {
      source: task(
        "SCW.c|Edit\nWIN.SetText|12345\nSCW.c|spin button\nWIN.SetText|42\nTST.Control|value|42",
        "SCW.nc|2|spin button\nWIN.SetText|2.5\nSCW.c|password text\nWIN.SetText|12\nRST.34\nSCW.c|ComboBox\nWIN.Select|Rail",
      ),
      output: [expect.stringMatching(/^12345;42;2.5;(1234|3412);Rail$/)],
    },
    "a text that is too long": fails(
      /^the field did not take the text as it is/,
      "SCW.c|Edit\nWIN.SetText|123456",
    ),
    "a number out of range": fails(
      /did not take the number, and stands at 100/,
      "SCW.c|spin button\nWIN.SetText|250",
    ),
    "an item that the program takes back": fails(
      /does not keep "Ship"/,
      `${briefly("c", "ComboBox")}\nWIN.Select|Ship`,
    ),
  });
});
