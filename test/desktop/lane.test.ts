import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { describe, expect, test } from "vitest";
import { PROJECT } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { readPicture } from "./support/pictures.js";
import { runSuite } from "./support/scenarios.js";
import { useWine, useX11 } from "./support/systems.js";

const SYSTEMS = [
  { name: "Linux", use: useX11, examples: "linux", open: "EXE.gtk3-widget-factory\nSTW.p|#pid#\n" },
  { name: "Wine", use: useWine, examples: "windows", open: "EXE.?bin\\TestApp_01.exe\nSTW.p|#pid#\n" },
];

const preload = (name) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(path.join(PROJECT, "test/fixtures", name))}`,
});
const waitFor = (file) => `:wait\nNEF.${file}\nPAU.0.02\nJMP.wait\nEIF.\n`;

describe.each(SYSTEMS)("$name", ({ use, examples, open }) => {
  const system = use();

  test("a mixed run uses one desktop thread, one script at a time, while the pool goes on", async () => {
    const desktopScript = (width) => `${open}CAP.Source=sc;Target=var|0,0,${width},7|$$PIC\n`;
    const folder = tempFolder({
      // These two can end only if they run at the same time.
      "desktop-1.mrl": `${desktopScript(11)}FIL.Write|desktop-runs|\n${waitFor("pool-ran")}`,
      "pool-1.mrl": `${waitFor("desktop-runs")}FIL.Write|pool-ran|`,
      "desktop-2.mrl": desktopScript(12),
      "desktop-3.mrl": desktopScript(13),
      "pool-2.mrl": "PRT.plain",
    });
    const results = await runSuite(
      system,
      folder,
      [".", "--workers", "3"],
      preload("log-native-threads.cjs"),
    );

    for (const [file, { status, lane }] of results)
      expect([file, status, lane]).toEqual([file, "passed", file.split("-")[0]]);
    const threads = [...new Set(readText(folder, "threads.log").trim().split("\n"))];
    expect(threads).toEqual([expect.stringMatching(/^[1-9]/)]);

    const db = new Database(path.join(folder, ".mrl/results.db"), { readonly: true });
    const spans = db
      .prepare("SELECT started_at, started_at + duration_ms FROM attempts WHERE lane = 'desktop' ORDER BY 1")
      .raw()
      .all();
    const captures = db
      .prepare(
        "SELECT path, data FROM artifacts JOIN blobs USING (sha256) JOIN scripts ON scripts.id = script_id ORDER BY 1",
      )
      .all();
    db.close();
    expect(spans).toHaveLength(3);
    expect(spans.flat()).toEqual(spans.flat().sort((a, b) => a - b));
    const stored = captures.map(({ path: script, data }) => {
      fs.writeFileSync(path.join(folder, "stored.png"), data);
      return `${script} ${readPicture(folder, "stored.png").size}`;
    });
    expect(stored).toEqual(["desktop-1.mrl 11x7", "desktop-2.mrl 12x7", "desktop-3.mrl 13x7"]);
  });

  test("a failure is photographed before its program ends, and mrl artifacts exports that", async () => {
    const look = "CAP.Source=desktop;Target=file|open.png\n";
    const folder = tempFolder({ "fails.mrl": `${open}${look}TST.Fail|on purpose` });
    await runSuite(system, folder, ["."]);
    const { stdout } = await system.mrl(folder, ["artifacts", "--out", "shots"]);

    const exported = /^.*failure\.png/m.exec(stdout)[0].replaceAll("\\", "/");
    const [shot, whileOpen] = [readPicture(folder, exported), readPicture(folder, "open.png")];
    expect([shot.at(450, 400), shot.size]).toEqual([whileOpen.at(450, 400), whileOpen.size]);
    expect(shot.at(450, 400)).not.toBe(shot.at(0, shot.height - 1));
  });

  test("the desktop examples pass", async () => {
    const folder = tempFolder();
    fs.cpSync(path.join(PROJECT, "examples/desktop", examples), folder, { recursive: true });
    const results = await runSuite(system, folder, ["."]);
    expect([...results.values()].map(({ status, failure }) => failure ?? status)).toEqual([
      "passed",
      "passed",
    ]);
  });

  test("2,000 captures leak no handles or memory", async () => {
    async function resourcesAfter(hundreds) {
      const capture = "CAP.Source=wc;Target=var|0,0,250,200|$$PIC\n";
      const others = "CAP.Source=wc|{A1}\nCAP.Source=wc;Target=file|{A1}|a.bmp\n";
      const folder = tempFolder({
        "many.mrl": `${open}FOR.$$A|1|${hundreds * 2}\nFOR.$$B|1|48\n${capture}NEX.\n${others}NEX.`,
      });
      const run = await system.mrl(
        folder,
        ["exec", "many.mrl", ...system.folderFlags()],
        preload("log-resources.cjs"),
      );
      expect(run).toMatchObject({ code: 0, stderr: "" });
      return JSON.parse(readText(folder, "resources.json"));
    }
    const [few, many] = [await resourcesAfter(3), await resourcesAfter(23)];
    for (const [kind, count] of Object.entries(many.handles))
      expect(count - few.handles[kind], kind).toBeLessThan(20);
    // Keeping the pictures would take 380 MB. The garbage collector's leeway is some tens.
    expect(many.megabytes - few.megabytes).toBeLessThan(120);
  });
});
