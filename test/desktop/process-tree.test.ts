import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { endProcessTree, ProcessTree } from "../../src/native/process-tree.js";
import { mrl, startMrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { requireTools } from "../support/tools.js";
import { isRunning, PATIENTLY } from "./support/processes.js";
import { useWine } from "./support/systems.js";

describe("on Linux", () => {
  requireTools("setsid");

  // Each line leaves a process that is hard to find or to end, and notes its id.
  const STAY = "sh -c 'echo $$ >> pids; exec sleep 600'";
  const FAMILY = [
    `(${STAY} &)`,
    `(setsid ${STAY} &)`,
    `(env -i ${STAY} &)`,
    `setsid env -i ${STAY} &`,
    `(trap '' TERM; ${STAY}) &`,
    "wait",
  ].join("\n");

  async function family(folder) {
    const pids = () => readText(folder, "pids").split("\n").filter(Boolean).map(Number);
    await expect.poll(() => pids().length, PATIENTLY).toBe(5);
    const members = pids();
    onTestFinished(() => {
      for (const pid of members.filter(isRunning)) process.kill(pid, "SIGKILL");
    });
    return () => members.filter(isRunning);
  }

  test("a copy of the handle ends orphans, daemons and the stubborn, and no other tree", async () => {
    const cwd = tempFolder({ pids: "" });
    const handles = [];
    const tree = new ProcessTree((changed) => {
      handles.push(structuredClone(changed));
    });
    const other = new ProcessTree(() => {});
    onTestFinished(() => other.end());
    const bystander = await other.start("sleep", ["600"], { cwd, captureOutput: false });
    await tree.start("sh", ["-c", FAMILY], { cwd, captureOutput: false });
    const running = await family(cwd);

    await endProcessTree(handles.at(-1));
    expect(running()).toEqual([]);
    expect(isRunning(bystander.pid)).toBe(true);
  });

  test("a program that cannot start is refused", async () => {
    const start = new ProcessTree(() => {}).start("no-such-program", [], { cwd: "/", captureOutput: true });
    await expect(start).rejects.toMatchObject({ code: "ENOENT" });
  });

  test("a timeout ends them all", async () => {
    const folder = tempFolder({
      pids: "",
      "family.sh": FAMILY,
      "a.mrl": "'@timeout 3\nEXE.sh|family.sh\nPAU.600",
    });
    const { done } = startMrl(folder, ["run", "a.mrl", "--no-html"]);
    const running = await family(folder);
    expect((await done).code).toBe(1);
    expect(running()).toEqual([]);
  });

  test.each(["SIGINT", "SIGKILL"])("programs end when mrl gets %s", async (signal) => {
    // Without its environment and outside the session, only mrl itself could find a process.
    const script = FAMILY.replace("setsid env -i", "setsid");
    const folder = tempFolder({ pids: "", "family.sh": script, "a.mrl": "EXE.sh|family.sh\nPAU.600" });
    const { child } = startMrl(folder, ["run", "a.mrl", "--no-html"]);
    const running = await family(folder);
    child.kill(signal);
    await expect.poll(running, PATIENTLY).toEqual([]);
  });

  test("kept programs outlive mrl", async () => {
    const folder = tempFolder({
      pids: "",
      "family.sh": FAMILY,
      "a.mrl": "'@keep-programs\nEXE.sh|family.sh",
    });
    expect((await mrl(folder, ["run", "a.mrl", "--no-html"])).code).toBe(0);
    const running = await family(folder);
    await new Promise((resolve) => setTimeout(resolve, 500));
    expect(running()).toHaveLength(5);
  });
});

describe("under Wine", () => {
  const wine = useWine();
  const ORPHAN = "EXE.?bin\\probe.exe|family|.\n:wait\nNEF.lingering\nPAU.0.02\nJMP.wait\nEIF.\n";
  // The probe counts itself.
  const orphans = async () =>
    Number((await wine.run("/", path.join(wine.bin.path, "probe.exe"), ["count", "probe.exe"])).stdout) - 1;

  async function startWithOrphan(source) {
    const folder = tempFolder({ "a.mrl": source });
    const run = wine.startMrl(folder, ["run", "a.mrl", "--no-html", ...wine.folderFlags()]);
    await expect.poll(() => fs.existsSync(path.join(folder, "lingering")), PATIENTLY).toBe(true);
    return run;
  }

  test("a timeout ends an orphaned grandchild before the next script starts", async () => {
    const count = "PRC.Run|$$OUT|?bin\\probe.exe|count|probe.exe\n";
    const folder = tempFolder({
      "a.mrl": `'@timeout 10\n${ORPHAN}${count}FIL.Write|during|$$OUT\nPAU.600`,
      "b.mrl": `${count}FIL.Write|after|$$OUT`,
    });
    const { stdout } = await wine.mrl(folder, [
      "run",
      ".",
      "--workers",
      "1",
      "--no-html",
      ...wine.folderFlags(),
    ]);
    expect(stdout).toContain("time limit");
    expect(Number(readText(folder, "during"))).toBeGreaterThan(1);
    expect(readText(folder, "after")).toBe("1");
  });

  test.each([
    ["Ctrl+C", "SIGINT", 130],
    ["killing mrl", "SIGKILL", 137],
  ])("%s ends it too", async (_, signal, code) => {
    const { child, done } = await startWithOrphan(`${ORPHAN}PAU.600`);
    child.kill(signal);
    expect((await done).code).toBe(code);
    await expect.poll(orphans, PATIENTLY).toBe(0);
  });

  test("kept programs outlive mrl", async () => {
    const { done } = await startWithOrphan(`'@keep-programs\n${ORPHAN}`);
    expect((await done).code).toBe(0);
    await expect.poll(orphans, PATIENTLY).toBe(1);
  });
});
