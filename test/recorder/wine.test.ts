// Records xdotool's input to Windows programs, with mrl for Windows under Wine, and replays it.
import path from "node:path";
import { expect, test } from "vitest";
import { parseRect } from "../../src/interpreter/commands/desktop/declarations/coordinates.js";
import { middleOf } from "../../src/native/geometry.js";
import { useWine } from "../desktop/support/systems.js";
import { compileForWindows } from "../desktop/wine-support/compile.js";
import { readText, tempFolder } from "../support/folder.js";
import { requireTools } from "../support/tools.js";
import { replay, SCRIPT, xdotoolUser } from "./support.js";

requireTools("xdotool");
const wine = useWine();
const REPLAYS = 20;
const TYPED = " a|b $$X 'c' ' $lf$ ";
/** In pixels, with Wine's fonts. */
const MENU_ROW = 18;
const TITLE_BAR = 18;

async function startRecording(folder, ...command) {
  const recorder = wine.startMrl(folder, ["record", "--out", SCRIPT, "--", ...command], {
    MRL_DEBUG: "record",
  });
  const user = xdotoolUser(recorder, folder, wine.env());
  /** Where the last of these searches finds something. */
  async function boundsOf(...searches) {
    const lines = [...searches, "WIN.Get|bounds", "PRT.$tos$"].flatMap((line) => ["-e", line]);
    const { stdout, stderr } = await wine.mrl(folder, ["exec", ...lines]);
    expect(stderr).toBe("");
    return parseRect(stdout.trim());
  }
  /** Clicks once the recorder has read the window, and found it as `wanted`. */
  async function click(point, wanted = { popups: 0 }, button = 1) {
    await user.look(wanted);
    await user.clickAt(point, button);
  }
  /** Clicks a row of the `depth`th open menu or list. The last is -1. */
  async function pick(depth, row, rowHeight = MENU_ROW) {
    await user.look({ popups: depth });
    const { left, top, bottom } = await boundsOf("STW.n|1");
    await user.clickAt({
      x: left + 30,
      y: (row < 0 ? bottom - 3 : top + 3) + Math.round((row + 0.5) * rowHeight),
    });
  }
  const openFileMenu = ({ left, top }) => click({ x: left + 18, y: top + TITLE_BAR + 12 });
  await user.look();
  return { ...user, boundsOf, click, pick, openFileMenu };
}

test("Notepad", { timeout: 600_000 }, async () => {
  const files = { "note.txt": "" };
  const folder = tempFolder(files);
  const user = await startRecording(folder, "notepad.exe", "note.txt");
  const window = await user.boundsOf("STW.c|Notepad");
  await user.click(middleOf(window));
  await user.look();
  await user.type(TYPED);
  await user.openFileMenu(window);
  await user.pick(1, -1);
  const save = await user.boundsOf("STW.wc|60|#32770", "SCW.ct|Button|Yes");
  await user.lookAgain();
  await user.click(middleOf(save));
  expect(await user.said()).toMatchObject({ code: 0 });

  expect(user.script()).toMatchInlineSnapshot(`
    "EXE.notepad.exe|note.txt
    STW.wpt|60|#pid#|Notepad
    SCW.c|Edit
    WIN.Click
    WIN.Type|$sp$a$pipe$b $dollar$$dollar$X $sq$c$sq$ $sq$ $dollar$lf$dollar$$sp$
    WIN.Menu|File|Exit

    STW.pct|#pid#|#32770|Notepad
    SCW.ct|Button|Yes
    WIN.Click
    TST.NoWindow|pt|#pid#|Notepad
    "
  `);
  expect(readText(folder, "note.txt")).toBe(TYPED);
  expect(await replay(user.script(), files, "note.txt", REPLAYS, {}, wine)).toEqual(
    Array(REPLAYS).fill(TYPED),
  );
});

test("a form with a password and the standard controls, beside another program", {
  timeout: 600_000,
}, async () => {
  const program = path.join(wine.bin.path, "account.exe");
  compileForWindows(program, ["account-form.c"], ["-mwindows", "-lcomctl32"]);
  const folder = tempFolder();
  const user = await startRecording(folder, program);
  const window = await user.boundsOf("STW.t|Account");
  const field = await user.boundsOf("STW.t|Account", "SCW.c|Edit");
  /** A point in the form's column of controls, `down` from the top of the first. */
  const at = (down) => ({ x: field.left + 50, y: field.top + down });

  await user.click(at(128), undefined, 3);
  await user.pick(1, 0);
  await user.click(at(12));
  await user.look();
  await user.type("Ann");
  await user.keys("Tab");
  await user.look();
  await user.type("hunter2");
  await user.click(at(72));
  await user.click(at(100));
  await user.pick(1, -1, 12);
  await user.click(at(142));
  await user.click(at(226));

  await user.look();
  const other = wine.run(folder, "notepad.exe", []);
  const { top, right } = await user.boundsOf("STW.wc|60|Notepad");
  await user.xdotool("mousemove", right - 60, top + 200, "click", 1, "key", "Home", "End");
  await user.xdotool("mousemove", right - 12, top + 12, "click", 1);
  await other;

  await user.lookAgain();
  await user.openFileMenu(window);
  await user.pick(1, 0);
  await user.pick(2, 0);
  await user.click({ x: window.right - 12, y: window.top + 12 });
  expect(await user.said()).toMatchObject({ code: 0 });

  expect(user.script().replace(/^EXE\..*(?=account)/m, "EXE.")).toMatchInlineSnapshot(`
    "' Run this with --secret PASSWORD, which reads the environment.
    EXE.account.exe
    STW.wpt|60|#pid#|Account
    SCW.ct|list item|{&EXACT:Basic}
    WIN.RightClick
    WIN.Menu|Clear the user
    SCW.ct|Edit|User:
    WIN.Click
    WIN.Type|Ann
    WIN.Keys|tab
    SCW.ct|Edit|Password:
    WIN.Type|$$PASSWORD
    SCW.ct|Button|Send news
    WIN.Check|1
    SCW.c|ComboBox
    WIN.Select|Denmark
    SCW.c|ListBox
    WIN.Select|Team
    SCW.c|SysTreeView32
    WIN.Select|Europe|Vienna
    WIN.Menu|File|Export|As text
    WIN.Close
    TST.NoWindow|pt|#pid#|Account
    "
  `);
  const saved = "Ann;hunter2;1;2;1;Vienna";
  expect(readText(folder, "account.txt")).toBe(saved);
  expect(await replay(user.script(), {}, "account.txt", 1, { PASSWORD: "hunter2" }, wine)).toEqual([saved]);
});
