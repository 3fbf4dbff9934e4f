// Records xdotool's input to real editors, and replays it.
import { expect, test } from "vitest";
import { useX11 } from "../desktop/support/systems.js";
import { readText, tempFolder } from "../support/folder.js";
import { replay, startRecording } from "./support.js";

const x11 = useX11("xdotool", "mousepad", "featherpad");
const REPLAYS = 20;
const TYPED = " a|b $$X 'c' ' $lf$ ";

/** Gives the program a home in the script's folder, where it saves too. */
const launcher = (program) => ({
  "start.sh": `export HOME=$PWD XDG_CONFIG_HOME=$PWD XDG_DATA_HOME=$PWD GSETTINGS_BACKEND=memory\nexec ${program}\n`,
});

test("GTK: Mousepad", async () => {
  const files = launcher("mousepad --disable-server");
  const folder = tempFolder(files);
  const user = await startRecording(x11, folder, ["sh", "start.sh"]);
  await user.moveWindow(700, 400);
  await user.click("Edit");
  await user.type(TYPED);
  await user.menu("File", "Save As...");
  await user.find("Edit", "Name");
  await user.type("note.txt");
  await user.click("Button", "Save");
  await user.menu("File", "Quit");
  expect(await user.said()).toMatchObject({ code: 0 });

  expect(user.script()).toMatchInlineSnapshot(`
    "EXE.sh|start.sh
    STW.wpt|60|#pid#|Mousepad
    SCW.c|Edit
    WIN.Click
    WIN.Type|$sp$a$pipe$b $dollar$$dollar$X $sq$c$sq$ $sq$ $dollar$lf$dollar$$sp$
    WIN.Menu|File|Save As

    STW.pt|#pid#|Save As
    SCW.ct|Edit|Name:
    WIN.Type|note.txt
    SCW.ct|Button|Save
    WIN.Click
    TST.NoWindow|pt|#pid#|Save As

    STW.pt|#pid#|Mousepad
    WIN.Menu|File|Quit
    TST.NoWindow|pt|#pid#|Mousepad
    "
  `);
  expect(readText(folder, "note.txt")).toBe(TYPED);
  expect(await replay(user.script(), files, "note.txt", REPLAYS)).toEqual(Array(REPLAYS).fill(TYPED));
});

test("Qt: FeatherPad, until Ctrl+C", async () => {
  const files = { ...launcher("featherpad --standalone note.txt"), "note.txt": "old" };
  const folder = tempFolder(files);
  const user = await startRecording(x11, folder, ["sh", "start.sh"]);
  await user.moveWindow(700, 400);
  await user.menu("Edit", "Select All");
  await user.look({ popups: 0 });
  await user.type(TYPED);
  await user.check("Edit");
  await user.click("Button", "{&EXACT:Save}");
  await user.look({ title: expect.not.stringContaining("*") });
  user.child.kill("SIGINT");
  expect(await user.said()).toMatchObject({ code: 0 });

  expect(user.script()).toMatchInlineSnapshot(`
    "EXE.sh|start.sh
    STW.wpt|60|#pid#|note.txt
    WIN.Menu|Edit|Select All
    SCW.nc|1|Edit
    WIN.Type|$sp$a$pipe$b $dollar$$dollar$X $sq$c$sq$ $sq$ $dollar$lf$dollar$$sp$
    TST.Control|text|$sp$a$pipe$b $dollar$$dollar$X $sq$c$sq$ $sq$ $dollar$lf$dollar$$sp$
    SCW.ct|Button|{&EXACT:Save}
    WIN.Click
    "
  `);
  const saved = `${TYPED}\n`;
  expect(readText(folder, "note.txt")).toBe(saved);
  expect(await replay(user.script(), files, "note.txt", REPLAYS)).toEqual(Array(REPLAYS).fill(saved));
});
