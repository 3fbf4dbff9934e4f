import { describe, expect, test } from "vitest";
import { tempFolder, writeFiles } from "../support/folder.js";
import { useWine, useX11 } from "./support/systems.js";

/** Opens a program for good, and gives what `mrl inspect` prints and a way to run pasted lines. */
async function inspect(system, opening, title) {
  const folder = tempFolder();
  async function exec(source) {
    writeFiles(folder, { "script.mrl": source });
    const { code, stdout, stderr } = await system.mrl(folder, [
      "exec",
      "script.mrl",
      ...system.folderFlags(),
    ]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    return stdout.trimEnd().split("\n");
  }
  await exec(`'@keep-programs\n${opening}`);
  const { code, stdout } = await system.mrl(folder, ["inspect", ...title]);
  expect(code).toBe(0);
  return { lines: stdout.split("\n").filter(Boolean), exec };
}

describe("under Wine", () => {
  const wine = useWine();

  test("each line locates another window or control, whatever its title", async () => {
    const titles = [
      "TestApp",
      "TestApp",
      "TestApp 2",
      "a$pipe$b $sq$c $dollar$$dollar$X #$$EMPTYpid# \u001b[31m",
      "{&EXACT:x}$sp$",
    ];
    const opening = titles.map((title) => `EXE.?bin\\TestApp_01.exe\nSTW.p|#pid#\nWIN.SetText|${title}\n`);
    const { lines, exec } = await inspect(wine, `$$EMP=\n${opening.join("").replace("EMPTY", "EMP")}`, []);

    const windows = lines.filter((line) => line.startsWith("STW."));
    expect(windows).toHaveLength(titles.length);
    expect(lines.join("")).not.toContain("\u001b");
    expect(lines).toContainEqual(expect.stringMatching(/^ {2}SCW\.i\|1027 +' ComboBox "São Paulo"$/));
    const handles = await exec(lines.map((line) => `${line}\nWIN.GetHandle\nPRT.$tos$\n`).join(""));
    expect(new Set(handles).size).toBe(lines.length);
    for (const line of windows) expect(line).toContain(`' handle ${handles[lines.indexOf(line)]},`);
  });
});

describe("on Linux", () => {
  const x11 = useX11();

  test("says so if no window matches", async () => {
    expect(await x11.mrl(tempFolder(), ["inspect", "nothing"])).toEqual({
      code: 1,
      stdout: "",
      stderr: "No title matches nothing.\n",
    });
  });

  test("the lines of combo boxes locate what their comments say", async () => {
    const { lines, exec } = await inspect(x11, "EXE.gtk3-widget-factory\nSTW.p|#pid#\nSCW.c|Edit", [
      "factory",
    ]);
    const combos = lines.filter((line) => line.includes("ComboBox"));
    const texts = await exec(
      `${lines[0]}\n${combos.map((line) => `${line}\nWIN.GetText\nPRT.$tos$\n`).join("")}`,
    );
    expect(texts).toEqual(["comboboxentry", "comboboxentry", "Left", "Middle", "Right", "Andrea", "Otto"]);
    expect(combos.map((line) => /"(.*)"(, (disabled|focused))?$/.exec(line)[1])).toEqual(texts);
  });
});
