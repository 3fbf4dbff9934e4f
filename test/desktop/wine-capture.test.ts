import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/folder.js";
import { readPicture } from "./support/pictures.js";
import { runSuite, testScenarios } from "./support/scenarios.js";
import { useWine } from "./support/systems.js";

const wine = useWine();

const APP = "EXE.?bin\\TestApp_01.exe\nSTW.ct|PBWindowClass:0|TestApp\n";
const STRIPES = ["FF0000", "00FF00", "0000FF", "123456"];
const WHITE = "FFFFFF";
const paste = (file) => `PRC.Run|$$OUT|?bin\\probe.exe|clipboard|${file}\nTST.Equal|$tos$|0\n`;

/** The test program's client area starts at `left`,`top` of the picture. Each edge is checked to the pixel. */
function expectClientAt(picture, left, top) {
  const at = (x, y) => picture.at(left + x, top + y);
  expect([0, 100, 200, 300].map((x) => at(x, 160))).toEqual(STRIPES);
  expect([99, 199, 299, 399].map((x) => at(x, 319))).toEqual(STRIPES);
  expect([at(0, 0), at(399, 159)]).toEqual([WHITE, WHITE]);
}

/** A scenario that leaves a picture in a file. */
const pictured = (file, source, size, check) => ({
  source: APP + source,
  check(_, folder) {
    const picture = readPicture(folder, file);
    expect(picture).toMatchObject({ format: path.extname(file).slice(1).toUpperCase(), size });
    check(picture);
  },
});

// Wine's frame is 4 pixels wide, and its title bar 19 high.
const [BORDER, TITLE] = [4, 19];
const FULL = `${400 + 2 * BORDER}x${320 + TITLE + 2 * BORDER}`;

describe("CAP.", () => {
  testScenarios(wine, {
    "the frame is as these tests assume": {
      source: `${APP}PRC.Run|$$OUT|?bin\\probe.exe|frame\nPRT.$$OUT`,
      output: [[100 - BORDER, 120 - TITLE - BORDER, 500 + BORDER, 440 + BORDER].join()],
    },
    "the desktop to the clipboard": pictured(
      "a.bmp",
      `CAP.Source=desktop;Target=clipboard\n${paste("a.bmp")}`,
      "1280x1024",
      (picture) => expectClientAt(picture, 100, 120),
    ),
    "the desktop to a file on the desktop": pictured(
      "b.bmp",
      "VAF.$$FIL=?desktop\\Screenshot.bmp\nCAP.Source=desktop;Target=file|$$FIL\nCOP.$$FIL|b.bmp\nFIL.Delete|$$FIL",
      "1280x1024",
      (picture) => expectClientAt(picture, 100, 120),
    ),
    "the desktop to a variable": {
      source: "CAP.Source=desktop;Target=var|$$VAR\nITO.\nDBP.failed\nEIF.\nLEN.$$VAR|$$RES\nDBP.$$RES",
      output: [`[DBP] ${8 + 1280 * 1024 * 4}`],
    },
    "a variable holds the size, then top-down BGRA": {
      source: `${APP}CAP.Source=sc;Target=Variable|398,279,401,281|$$VAR\nFIL.Write|c.txt|$$VAR`,
      check(_, folder) {
        const bytes = Buffer.from(fs.readFileSync(path.join(folder, "c.txt"), "utf8"), "latin1");
        expect(bytes.toString("hex")).toBe(`0300000002000000${"ffffffff".repeat(3)}ff0000ffff0000ff563412ff`);
      },
    },
    "by default, the client area to the clipboard": pictured(
      "d.bmp",
      `CAP.\n${paste("d.bmp")}`,
      "400x320",
      (picture) => expectClientAt(picture, 0, 0),
    ),
    "Frame=no border, as a PNG": pictured(
      "e.png",
      "CAP.Frame=no Border;Target=file|e.png",
      "400x320",
      (picture) => expectClientAt(picture, 0, 0),
    ),
    "Frame=full": pictured("f.bmp", `CAP.frame=full\n${paste("f.bmp")}`, FULL, (picture) =>
      expectClientAt(picture, BORDER, BORDER + TITLE),
    ),
    "Frame=Title": pictured("g.bmp", "CAP.Frame=Title;Target=File|g.bmp", `400x${320 + TITLE}`, (picture) =>
      expectClientAt(picture, 0, TITLE),
    ),
    "a control": pictured("h.bmp", "SCW.i|1001\nCAP.Frame=full;Target=file|h.bmp", "95x24", (picture) =>
      expect(picture.at(90, 12)).toBe(WHITE),
    ),
    "screen coordinates to the clipboard": pictured(
      "i.bmp",
      `CAP.Source=Screen-Coords|150,250,251,350\n${paste("i.bmp")}`,
      "101x100",
      (picture) =>
        expect([picture.at(0, 29), picture.at(49, 30), picture.at(50, 30)]).toEqual([
          WHITE,
          "FF0000",
          "00FF00",
        ]),
    ),
    "screen coordinates to a file": pictured(
      "j.bmp",
      "CAP.Source=Screen-Coords;Target=File|90,110,500,440|j.bmp",
      "410x330",
      (picture) => expectClientAt(picture, 10, 10),
    ),
    "window coordinates start at the outer frame": pictured(
      "k.bmp",
      `CAP.Source=Window-Coords|1,2,600,400\n${paste("k.bmp")}`,
      "599x398",
      (picture) => expectClientAt(picture, BORDER - 1, BORDER + TITLE - 2),
    ),
    "window coordinates to a file, which UCV.ldi attaches": {
      source: `${APP}CAP.Source=Window-Coords;Target=File|10,15,100,200|l.bmp\nUCV.ldi|l.bmp`,
      check({ artifacts }, folder) {
        expect(readPicture(folder, "l.bmp").size).toBe("90x185");
        expect(readPicture(folder, "l.bmp").at(0, 184)).toBe("FF0000");
        expect(artifacts.map(({ name, mediaType }) => `${name} ${mediaType}`)).toEqual([
          "capture-1.png image/png",
          "l.bmp image/bmp",
        ]);
      },
    },
    "a column of quadrants": pictured(
      "m.bmp",
      `CAP.Source=wc|{D1,D4}\n${paste("m.bmp")}`,
      "102x347",
      (picture) =>
        expect([picture.at(0, 182), picture.at(0, 183), picture.at(97, 342)]).toEqual([
          WHITE,
          "123456",
          "123456",
        ]),
    ),
    "quadrants of Source=window ignore the frame": pictured(
      "n.bmp",
      "CAP.Frame=Title;Target=file|{B4}|n.bmp",
      "102x87",
      (picture) =>
        expect([picture.at(1, 0), picture.at(2, 0), picture.at(101, 82)]).toEqual([
          "FF0000",
          "00FF00",
          "00FF00",
        ]),
    ),
    "a handle": pictured(
      "o.bmp",
      "WIN.GetHandle|$$WND\nSCW.i|1001\nCAP.Source=handle;Frame=full;Target=file|$$WND|o.bmp",
      FULL,
      (picture) => expectClientAt(picture, BORDER, BORDER + TITLE),
    ),
    "a covered window comes to the front": pictured(
      "p.bmp",
      "EXE.?bin\\TestApp_01.exe|Cover\nSTW.t|Cover\nSCW.t|Recolour\nWIN.Click\nSTW.t|TestApp\nCAP.Target=file|p.bmp",
      "400x320",
      (picture) => expectClientAt(picture, 0, 0),
    ),
    "a minimized window is restored": pictured(
      "q.bmp",
      "SCW.t|Minimize\nWIN.Click\nSTW.t|TestApp\nCAP.Target=file|q.bmp",
      "400x320",
      (picture) => expectClientAt(picture, 0, 0),
    ),
    "parts off the screen are black": pictured(
      "r.bmp",
      "CAP.Source=sc;Target=file|-7,-9,500,440|r.bmp",
      "507x449",
      (picture) => {
        expectClientAt(picture, 107, 129);
        expect(picture.at(6, 8)).toBe("000000");
      },
    ),
    "GPC., IPC. and NPC.": {
      source: `${APP}GPC.450,400|$$RGB\nPRT.$$RGB\nIPC.150,400|ff0000\nPRT.red\nEIF.\nNPC.150,400|FF0000\nELS.\nPRT.still red\nEIF.\nIPC.150,400|0000FF\nPRT.blue\nEIF.`,
      output: ["123456", "red", "still red"],
    },
    "a pixel off the screen is no other colour": {
      source: "NPC.1280,0|FF0000\nPRT.ran\nEIF.",
      status: "failed",
      output: [],
      message: /not on the screen/,
    },
    "an empty rectangle": {
      source: "CAP.Source=sc|50,50,50,90",
      status: "failed",
      message: /50,50,50,90 is empty/,
    },
    "a huge rectangle": {
      source: "CAP.Source=sc|0,0,99999999999,99999",
      status: "failed",
      message: /50 million pixels/,
    },
    "an unknown handle": {
      source: "CAP.Source=handle|&H7654321",
      status: "failed",
      message: /no window has the handle/,
    },
    "nothing located": { source: "CAP.", status: "failed", message: /no window or control is located/ },
    "an unwritable target still keeps the picture": {
      source: "CAP.Source=sc;Target=file|0,0,9,9|missing\\a.bmp",
      status: "failed",
      message: /cannot write .*a\.bmp: no such file.*FIL.MakeDir/,
      check: ({ artifacts }) =>
        expect(artifacts.map(({ name }) => name)).toEqual(["capture-1.png", "failure.png"]),
    },
  });
});

test("TST.Image writes, accepts and rejects a baseline", async () => {
  const recoloured = `${APP}SCW.t|Recolour\nWIN.Click\nSTW.t|TestApp\n`;
  const folder = tempFolder({
    "same.mrl": `${APP}TST.Image|baselines/app.png`,
    "changed.mrl": `${recoloured}TST.Image|baselines/app.png|12`,
    "tolerated.mrl": `${recoloured}TST.Image|baselines/app.png|14`,
    "resized.mrl": `${APP}SCW.i|1003\nTST.Image|baselines/app.png`,
    "missing.mrl": `${APP}TST.Image|baselines/other.png`,
    "blind.mrl": "TST.Image|baselines/app.png\nITO.\nEIF.",
  });
  await runSuite(wine, folder, ["same.mrl", "--update-baselines"]);
  expectClientAt(readPicture(folder, "baselines/app.png"), 0, 0);

  const results = await runSuite(wine, folder, ["."]);
  const verdicts = Object.fromEntries(
    [...results].map(([file, { status, failure }]) => [file, `${status} ${failure?.message ?? ""}`]),
  );
  expect(verdicts).toEqual({
    "same.mrl": "passed ",
    // An eighth of the pixels are off by one step of blue.
    "changed.mrl": expect.stringMatching(/^failed .* 16\d{3} of 128000 pixels differ/),
    "tolerated.mrl": "passed ",
    "resized.mrl": expect.stringMatching(/^failed .*baseline is 400x320, the window 95x24/),
    "missing.mrl": expect.stringMatching(/^failed .*no such baseline.*--update-baselines/),
    "blind.mrl": expect.stringMatching(/^failed no window or control is located/),
  });
  expect(results.get("changed.mrl").artifacts.map(({ name }) => name)).toEqual([
    "app-actual.png",
    "app-expected.png",
    "app-difference.png",
    "failure.png",
  ]);
  expect(fs.readdirSync(path.join(folder, "baselines"))).toEqual(["app.png"]);
});
