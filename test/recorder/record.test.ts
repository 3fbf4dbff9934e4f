import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stripComment } from "../../src/interpreter/syntax/comments.js";
import { asParameter, canBeParameter } from "../../src/interpreter/syntax/spelling.js";
import { parseTemplate } from "../../src/interpreter/syntax/template.js";
import { useX11 } from "../desktop/support/systems.js";
import { mrl, PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { replay, SCRIPT, startRecording, until } from "./support.js";

const PYTHON = "/usr/bin/python3";
const fixture = (name) => path.join(PROJECT, "test/fixtures/x11", name);

test("a spelled text is that text again", () => {
  const pieces = fc.constantFrom(..."|$' \t\n\r\u00a0#aé", "$$A", "$lf$", "lf", "pid#", "tos", " ' ");
  const texts = fc.array(pieces).map((parts) => parts.join(""));
  const isKept = (text) => {
    const [, ...parameters] = stripComment(`WIN.Type|${asParameter(text)}`.trim()).split(/[|\r\n]/);
    expect(parameters.map((each) => parseTemplate(each, expect.unreachable))).toEqual([text ? [text] : []]);
  };
  fc.assert(fc.property(texts.filter(canBeParameter), isKept), { seed: 29, numRuns: 2000 });
});

test.each([
  [["--", "true"], "record needs --out FILE"],
  [["--out", "new.mrl"], "too few arguments"],
  [["--out", "old.mrl", "--", "true"], "old.mrl exists; add --force"],
  [["--out", ".", "--", "true"], ". is a folder"],
  [["--out", "missing/new.mrl", "--", "true"], "cannot write missing/new.mrl"],
  [["--out", "new.mrl", "--", "echo", "#pid#"], "cannot spell the argument #pid#"],
])("record %j is refused", async (args, message) => {
  const folder = tempFolder({ "old.mrl": "PRT.mine" });
  expect(await mrl(folder, ["record", ...args])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
  expect(fs.readdirSync(folder)).toEqual(["old.mrl"]);
  expect(readText(folder, "old.mrl")).toBe("PRT.mine");
});

describe("on a desktop", () => {
  const x11 = useX11("xdotool", "tesseract", "display");

  test.each([
    [["no-such-program"], "cannot start no-such-program"],
    [
      ["sh", "-c", "echo no licence >&2; exit 3"],
      "sh ended with exit code 3, and opened no window: no licence",
    ],
  ])("even --force keeps the file if %j gives nothing to record", async (command, message) => {
    const folder = tempFolder({ "old.mrl": "PRT.mine" });
    const result = await mrl(folder, [
      "record",
      "--out",
      "old.mrl",
      "--force",
      "--desktops",
      "1",
      "--",
      ...command,
    ]);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(readText(folder, "old.mrl")).toBe("PRT.mine");
  });

  test("a form: what each click means, a password, a check, and what is left out", async () => {
    const folder = tempFolder();
    const user = await startRecording(x11, folder, [PYTHON, fixture("account.py")]);
    await user.click("Edit");
    await user.look();
    await user.type("C:\\new ammx");
    await user.keys("BackSpace", "BackSpace", "BackSpace");
    await user.look();
    await user.type("nn");
    await user.look();
    await user.keys("Tab");
    await user.look();
    await user.type("hunter2x");
    await user.keys("BackSpace");
    await user.check("password text");
    await user.click("page tab", "Options");
    await user.click("check box", "Send news");
    await user.click("ComboBox");
    await user.click("menu item", "{&EXACT:Austria}");
    await user.click("table cell", "{&EXACT:Team}");
    await user.click("Button", "Delete");
    await user.clickAt(await user.find("Static", "Not saved"), 2);
    await user.click("Button", "{&EXACT:Save}");
    await user.check("Static", "Stored");
    await user.look();
    const { outer, client } = await user.window().bounds();
    await user.does(1, "mousemove", outer.right - 10, (outer.top + client.top) >> 1, "mousedown", 1);
    await user.look();
    await user.xdotool("mouseup", 1);
    const { code, lines } = await user.said();

    expect(code).toBe(0);
    expect(lines.slice(1)).toMatchInlineSnapshot(`
      [
        "warning: not recorded: a check of a password field",
        "warning: not recorded: a click on a control that was disabled",
        "warning: not recorded: use of the middle mouse button",
        "Added a check.",
        "Wrote 26 lines to recorded.mrl.",
        "It has 3 comments on what is missing or in doubt.",
        "To replay it, with its secrets in the environment: mrl exec recorded.mrl --secret PASSWORD",
      ]
    `);
    expect(user.script().replace(PROJECT, "…")).toMatchInlineSnapshot(`
      "' Run this with --secret PASSWORD, which reads the environment.
      EXE./usr/bin/python3|…/test/fixtures/x11/account.py
      STW.wpt|60|#pid#|Account
      SCW.c|text
      WIN.Click
      WIN.Type|C:\\new ann
      WIN.Keys|tab
      SCW.c|password text
      WIN.Type|$$PASSWORD
      ' not recorded: a check of a password field
      SCW.c|page tab list
      WIN.Select|Options
      SCW.ct|Button|Send news
      WIN.Check|1
      SCW.c|ComboBox
      WIN.Select|{&EXACT:Austria}
      SCW.c|table
      WIN.Select|Team
      ' not recorded: a click on a control that was disabled
      ' not recorded: use of the middle mouse button
      SCW.ct|Button|{&EXACT:Save}
      WIN.Click
      SCW.ct|Static|Stored
      TST.Control|text|Stored
      WIN.Close
      TST.NoWindow|pt|#pid#|Account
      "
    `);
    const saved = readText(folder, "account.json");
    expect(JSON.parse(saved)).toMatchObject({ user: "C:\\new ann", password: "hunter2", country: "Austria" });
    expect(await replay(user.script(), {}, "account.json", 1, { PASSWORD: "hunter2" })).toEqual([saved]);
  });

  test("a program that publishes no controls is recorded by sight", async () => {
    const folder = tempFolder();
    const user = await startRecording(x11, folder, [PYTHON, fixture("orders.py"), "order.json"]);
    await user.moveWindow(900, 500);
    await user.clickAt(await user.see("Customer", 120));
    await user.look();
    await user.type("Ann");
    await user.clickAt(await user.see("Express delivery"));
    await user.clickAt(await user.see("{&EXACT:Save}"));
    await user.look({ title: "Confirm" });
    await user.keys("Return");
    await user.look({ title: "Orders" });
    const { x, y } = await user.see("Saved 1 order");
    await user.does(1, "mousemove", x, y, "key", "ctrl+shift+F12");
    await user.look();
    user.child.kill("SIGINT");
    expect(await user.said()).toMatchObject({
      code: 0,
      lines: expect.arrayContaining([expect.stringMatching(/^warning: .*password/)]),
    });

    expect(user.script()).toMatch(/^SEE\.Text\|Customer:?\|Right=.*\nWIN\.Click$/m);
    expect(user.script()).not.toContain("pixels");
    const saved = readText(folder, "order.json");
    expect(JSON.parse(saved)).toMatchObject({ customer: "Ann", express: true });
    expect(await replay(user.script(), {}, "order.json", 1)).toEqual([saved]);
  });

  test("a password that follows a Tab at once is not written", async () => {
    const folder = tempFolder();
    const user = await startRecording(x11, folder, [PYTHON, fixture("account.py")]);
    const { x, y } = await user.find("Edit");
    await user.does(
      14,
      "mousemove",
      x,
      y,
      "click",
      1,
      "key",
      "--delay",
      0,
      ..."ann",
      "Tab",
      ..."hunter2",
      "Tab",
    );
    await user.look();
    user.child.kill("SIGINT");
    const { stderr } = await user.done;
    expect(
      user
        .script()
        .match(/(?<=^WIN\.Type\|).*/gm)
        .join(""),
    ).toBe("ann$$PASSWORD");
    expect(stderr).not.toContain("hunter");
  });

  test("input to another program is not recorded, and a kill loses nothing", async () => {
    const folder = tempFolder({ [SCRIPT]: "PRT.old" });
    const user = await startRecording(x11, folder, [PYTHON, fixture("account.py")], ["--force"]);
    await user.click("Edit");
    await user.type("own");
    await user.look();
    const own = user.window().handle;
    const other = x11.run(folder, "display", ["-title", "Other", "rose:"]);
    await until(async () =>
      expect((await user.window().state("focused")) && user.window().title).toBe("Other"),
    );
    await user.xdotool("type", "777", "q");
    await other;
    await user.xdotool("windowactivate", "--sync", own);
    await user.look({ title: "Account" });
    await user.type(" text");
    await until(() => expect(user.script()).toContain("WIN.Type|own text\n"));
    user.child.kill("SIGKILL");
    await user.done;
    expect(user.script()).toMatch(/^EXE.*\nSTW.*\nSCW.*\nWIN.Click\nWIN.Type\|own text\n$/);
  });

  test("the wheel sideways gets one comment and one warning", async () => {
    const user = await startRecording(x11, tempFolder(), [PYTHON, fixture("account.py")]);
    const { x, y } = await user.find("Edit");
    await user.does(4, "mousemove", x, y, "click", "--repeat", 2, 6);
    await user.look();
    user.child.kill("SIGINT");
    const problem = "not recorded: a further mouse button, or the wheel sideways";
    expect((await user.said()).lines.filter((line) => line.startsWith("warning"))).toEqual([
      `warning: ${problem}`,
    ]);
    expect(user.script().split("\n").slice(1)).toEqual([`' ${problem}`, ""]);
  });

  test("a file that appears meanwhile is kept, and the script is printed", async () => {
    const folder = tempFolder();
    const user = await startRecording(x11, folder, [PYTHON, fixture("account.py")]);
    const field = await user.find("Edit");
    fs.writeFileSync(path.join(folder, SCRIPT), "PRT.mine");
    await user.clickAt(field);
    expect(await user.done).toMatchObject({ code: 2, stdout: expect.stringContaining("WIN.Click") });
    expect(user.script()).toBe("PRT.mine");
  });
});
