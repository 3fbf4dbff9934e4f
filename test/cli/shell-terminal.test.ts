// `mrl shell` on a pseudo-terminal.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { isRunning, PATIENTLY, processesMarked } from "../desktop/support/processes.js";
import { LINUX_TOOLS } from "../desktop/support/systems.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { KEYS, startInTerminal } from "../support/terminal.js";
import { requireTools } from "../support/tools.js";

requireTools("script");

const PROMPT = "mrl> ";
const HISTORY = "state/mrl/history";

async function openShell(folder = tempFolder(), flags = [], env = {}) {
  const terminal = startInTerminal(folder, ["shell", ...flags], {
    XDG_STATE_HOME: path.join(folder, "state"),
    ...env,
  });
  await terminal.waitFor(PROMPT);
  return {
    ...terminal,
    /** Presses the keys and Enter, and gives what is shown between that line and the next prompt. */
    async enter(keys, prompt = PROMPT) {
      terminal.type(`${keys}\r`);
      await terminal.waitFor("\n");
      return terminal.waitFor(prompt);
    },
    leave() {
      terminal.type(KEYS.ctrlD);
      return terminal.exitCode;
    },
  };
}

test("a block runs when it is closed, and failures do not change the exit code", async () => {
  const shell = await openShell();
  expect(await shell.enter("FOR.$$I|1|2", "...> ")).toBe("");
  expect(await shell.enter("PRT.round $$I", "...> ")).toBe("");
  expect(await shell.enter("NEX.")).toBe("round 1\nround 2\n");
  expect(await shell.enter("TST.Equal|$$I|9")).toContain("failed: the values differ");
  expect(await shell.enter("ENR.")).toContain("The shell goes on");
  expect(await shell.enter(".help STR.Trim")).toContain("Example:");
  expect(await shell.leave()).toBe(0);
});

test("pasted lines take turns with their output", async () => {
  const shell = await openShell();
  shell.type("PAU.0.1\r\nIVV.1=1\r\n\tPRT.é\r\nEIF.\r\n.exit\r\n");
  expect(await shell.exitCode).toBe(0);
  expect(shell.screen()).toContain("mrl> PAU.0.1\nmrl> IVV.1=1\n...> \tPRT.é\n...> EIF.\né\nmrl> .exit\n");
});

test.each([
  ["a pause", "PAU.600"],
  ["a busy loop", "FOR.While|1=1\rNEX."],
  ["a program", "PRC.Run|$$O|sleep|600"],
])("Ctrl+C stops %s and what was typed ahead, but no program in the background", async (_, statement) => {
  const shell = await openShell();
  await shell.enter("EXE.sleep|600");
  const pid = Number(await shell.enter("PRT.#pid#"));
  shell.type(`IVV.1=1\rPRT.$$X$$X\r${statement}\rEIF.\rPRT.ahead\r`);
  await shell.waitFor("\n$$X$$X\n");
  shell.type(KEYS.ctrlC);
  expect(await shell.waitFor(PROMPT)).toBe("stopped\n");
  expect(await shell.enter(".list")).toBe("EXE.sleep|600\nPRT.#pid#\n");
  expect(await shell.enter("PAU.0.05")).toBe("");
  expect(isRunning(pid)).toBe(true);
  expect(await shell.leave()).toBe(0);
  expect(isRunning(pid)).toBe(false);
});

test("Ctrl+C at the prompt discards the line and the open block", async () => {
  const shell = await openShell();
  await shell.enter("IVV.1=2", "...> ");
  shell.type(`PRT.half${KEYS.ctrlC}`);
  await shell.waitFor("The open block is discarded.\n");
  expect(await shell.enter("PRT.whole")).toBe("whole\n");
});

test.each([
  ["tst.equ", "TST.Equal"],
  ["PRT.$$gre", "PRT.$$GREETING"],
  ["SUB.Call|sh", "SUB.Call|shout"],
  ["#INC:_l", "#INC:_lib.mrl"],
  [".sa", ".save"],
  [".help ARR.Pars", ".help ARR.Parse"],
])("Tab completes %s", async (typed, completed) => {
  const folder = tempFolder({ "_lib.mrl": "$$GREETING=hi\nSUB.Define|shout\nSUB.End\n" });
  const shell = await openShell(folder);
  await shell.enter("#INC:_lib.mrl");
  await shell.enter("PRT.");
  shell.type(typed);
  await shell.waitFor(typed);
  const shown = shell.screen().length;
  shell.type("\t");
  await expect.poll(() => shell.screen().length, PATIENTLY).toBeGreaterThan(shown);
  await shell.enter("");
  await shell.leave();
  expect(readText(folder, HISTORY).trimEnd().split("\n").at(-1)).toBe(completed);
});

test("the history comes back in the next shell, without secrets, and only its owner reads it", async () => {
  const folder = tempFolder();
  const first = await openShell(folder, ["--secret", "KEY"], { KEY: "given-k3y" });
  for (const line of [
    "$$A=late$pipe$k3y",
    "TST.Secret|$$A",
    "$$B=given-k3y",
    "HTP.Options|Password=k3y",
    "PRT.kept",
  ])
    await first.enter(line);
  expect(await first.enter("PRT.$$A $$KEY")).toBe("*** ***\n");
  await first.leave();
  expect(readText(folder, HISTORY)).toBe("PRT.kept\nPRT.$$A $$KEY\n");
  expect(fs.statSync(path.join(folder, HISTORY)).mode & 0o777).toBe(0o600);

  const second = await openShell(folder);
  expect(await second.enter(KEYS.up + KEYS.up)).toBe("kept\n");
});

test("a closed terminal ends the shell and its programs, and keeps the history", async () => {
  const [folder, mark] = [tempFolder(), randomUUID()];
  const shell = await openShell(folder, [], { MARK: mark });
  await shell.enter("EXE.sleep|600");
  expect(processesMarked(mark).join()).toContain("sleep 600");
  shell.child.kill("SIGKILL");
  await expect.poll(() => processesMarked(mark), PATIENTLY).toEqual([]);
  expect(readText(folder, HISTORY)).toBe("EXE.sleep|600\n");
});

test("a program's output cannot steer the terminal", async () => {
  const shell = await openShell(tempFolder({ "a.txt": "\x1b]0;title\x07" }));
  await shell.enter("PRC.Check|$$T|cat|a.txt");
  expect(await shell.enter("PRT.$$T")).toBe("\\x1b]0;title\\x07\n");
  await shell.enter(".vars");
  expect(shell.raw()).not.toContain("\x1b]");
});

describe("on a private desktop", () => {
  requireTools(...LINUX_TOOLS, "mousepad");

  test("a script is found by trying, and then passes alone", async () => {
    const [folder, mark] = [tempFolder({ "note.txt": "" }), randomUUID()];
    const env = {
      MARK: mark,
      HOME: folder,
      DISPLAY: "",
      WAYLAND_DISPLAY: "",
      LC_ALL: "C.UTF-8",
      KEY: `k3y-${randomUUID()}-${randomUUID()}`,
    };
    const flags = ["--desktops", "1", "--secret", "KEY"];
    const shell = await openShell(folder, flags, env);
    const worked = [
      "ENV.Set|GSETTINGS_BACKEND|memory",
      "EXE.mousepad|--disable-server|note.txt",
      "STW.tw|note.txt|100",
    ];
    for (const line of worked) expect(await shell.enter(line)).toBe("");

    shell.type("SCW.tw|no such control|600\r");
    await shell.waitFor("600\n");
    shell.type(KEYS.ctrlC);
    expect(await shell.waitFor(PROMPT)).toBe("stopped\n");
    expect(await shell.enter("SCW.tw|no such control|0")).toContain("timeout flag:");
    expect(await shell.enter("SCW.c|Edit")).toBe("");
    await shell.enter(".drop");
    const [locator] = /SCW\.\S+(?= +' text\b)/.exec(await shell.enter(".inspect note.txt"));
    const rest = [locator, "WIN.SetText|$$KEY", "WIN.GetText|$$T", "TST.Equal|$$T|$$KEY"];
    for (const line of rest) expect(await shell.enter(line)).toBe("");
    expect(await shell.enter(".inspect")).toContain('"***"');
    await shell.enter(".screenshot seen.png");
    expect(fs.readFileSync(path.join(folder, "seen.png")).toString("latin1", 1, 4)).toBe("PNG");
    expect(await shell.enter(".save tried.mrl")).toBe("Saved 7 lines to tried.mrl.\n");
    expect(await shell.leave()).toBe(0);
    expect(shell.screen()).not.toContain("k3y");
    await expect.poll(() => processesMarked(mark), PATIENTLY).toEqual([]);

    expect(readText(folder, "tried.mrl")).toBe(`${[...worked, ...rest].join("\n")}\n`);
    const replay = await mrl(folder, ["exec", "tried.mrl", ...flags], {
      env: { ...env, HOME: tempFolder() },
    });
    expect(replay).toMatchObject({ code: 0, stderr: "" });
    await expect.poll(() => processesMarked(mark), PATIENTLY).toEqual([]);
  });
});
