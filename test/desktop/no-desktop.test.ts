import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { ProcessTree } from "../../src/native/process-tree.js";
import { mrl, startMrl } from "../support/cli.js";
import { findTool } from "../support/find-tool.mjs";
import { readText, tempFolder } from "../support/folder.js";
import { needsLinux } from "../support/platform.js";
import { requireTools } from "../support/tools.js";
import { PATIENTLY, processesMarked } from "./support/processes.js";
import { runSuite } from "./support/scenarios.js";
import { LINUX_TOOLS, useWine, useX11 } from "./support/systems.js";

const NO_DISPLAY = { DISPLAY: "", WAYLAND_DISPLAY: "" };
const MIXED = { "desktop.mrl": "PRT.ran\nGPC.0,0", "pool.mrl": "PRT.plain" };
const server = {
  folderFlags: () => [],
  mrl: (cwd, args, env) => mrl(cwd, args, { env: { ...NO_DISPLAY, ...env } }),
};

/** A PATH that holds these programs and no others. */
function pathWithOnly(...programs) {
  const folder = tempFolder();
  for (const name of programs) fs.symlinkSync(findTool(name), path.join(folder, name));
  return { PATH: folder };
}

const serverAmong = (processes) =>
  Number.parseInt(
    processes.find((line) => line.includes(" Xvfb ")),
    10,
  );

async function expectNoDesktop(system, env, message) {
  const results = await runSuite(system, tempFolder(MIXED), ["."], env);
  expect(results.get("desktop.mrl")).toMatchObject({
    status: "error",
    output: [],
    failure: { line: 2, message: expect.stringMatching(message) },
  });
  expect(results.get("pool.mrl").status).toBe("passed");
}

describe("without a desktop", () => {
  test.each([
    ["no display", {}, /DISPLAY is not set.*--desktops 1/],
    ["Wayland only", { WAYLAND_DISPLAY: "wayland-0" }, /Wayland.*X11 session/],
    [
      "a display that is none",
      { DISPLAY: "nonsense" },
      /cannot connect to the display "nonsense"; check DISPLAY/,
    ],
  ])("%s is an error before the script's first line, and the others run", (_, env, message) =>
    expectNoDesktop(server, env, message),
  );

  test("--no-desktop skips such scripts", async () => {
    const results = await runSuite(server, tempFolder(MIXED), [".", "--no-desktop"]);
    expect([...results.values()].map(({ status }) => status)).toEqual(["skipped", "passed"]);
  });

  test("mrl inspect gives the cause in one line", async () => {
    expect(await server.mrl(tempFolder(), ["inspect"])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/^mrl: there is no display.*\n$/),
    });
  });
});

describe("with a part missing or broken", () => {
  const x11 = useX11();

  test("a display that refuses us", () =>
    expectNoDesktop(x11, { XAUTHORITY: "/dev/null" }, /check DISPLAY and XAUTHORITY/));

  test("a frozen display is given up, before and during a script", async () => {
    const folder = tempFolder({ "a.mrl": "GPC.0,0\nFIL.Write|started|\n:again\nGPC.0,0\nJMP.again" });
    const during = x11.mrl(folder, ["exec", "a.mrl"]);
    await expect.poll(() => fs.existsSync(path.join(folder, "started")), PATIENTLY).toBe(true);
    const xvfb = serverAmong(processesMarked(x11.env().XAUTHORITY));
    process.kill(xvfb, "SIGSTOP");
    onTestFinished(() => void process.kill(xvfb, "SIGCONT"));
    const frozen = { code: 1, stderr: expect.stringMatching(/has not answered for 10 s; restart it/) };
    expect(await Promise.all([during, x11.mrl(folder, ["exec", "a.mrl"])])).toMatchObject([frozen, frozen]);
  });

  test("no xclip", async () => {
    const { code, stderr } = await x11.mrl(
      tempFolder({ "a.mrl": "CAP.Source=desktop" }),
      ["exec", "a.mrl"],
      pathWithOnly(),
    );
    expect([code, stderr]).toEqual([1, expect.stringMatching(/needs xclip.*apt install xclip/)]);
  });

  test("no accessibility bus still leaves windows and pixels", async () => {
    const folder = tempFolder({
      "a.mrl": "EXE.gtk3-widget-factory\nSTW.p|#pid#\nCAP.Target=var|$$PIC\nPRT.captured\nSCW.c|Edit",
    });
    const noBus = { AT_SPI_BUS_ADDRESS: `unix:path=${folder}/none` };
    const { stdout, stderr } = await x11.mrl(folder, ["exec", "a.mrl"], noBus);
    expect([stdout, stderr]).toEqual([
      "captured\n",
      expect.stringMatching(/a\.mrl:5.*AT-SPI.*apt install at-spi2-core/),
    ]);
  });
});

describe("in a Wayland session", () => {
  requireTools("weston", "Xwayland");

  test("Xwayland is refused", async () => {
    const folder = tempFolder({ "weston.log": "" });
    const compositor = new ProcessTree(() => {});
    onTestFinished(() => compositor.end());
    const flags = [
      "--backend=headless-backend.so",
      "--use-pixman",
      "--xwayland",
      "--no-config",
      "--log=weston.log",
    ];
    await compositor.start("weston", flags, {
      cwd: folder,
      env: { ...process.env, XDG_RUNTIME_DIR: folder },
      captureOutput: false,
    });
    const display = () => /listening on display (:\d+)/.exec(readText(folder, "weston.log"))?.[1];
    await expect.poll(display, PATIENTLY).toBeDefined();
    await expectNoDesktop(server, { DISPLAY: display() }, /is Xwayland.*X11 session/);
  });
});

describe("Wine without a display", () => {
  const wine = useWine({ display: "nonsense" });

  test("is no desktop", () => expectNoDesktop(wine, {}, /Windows gives mrl no desktop/));

  test("--desktops is refused", async () => {
    expect(await wine.mrl(tempFolder(MIXED), ["run", ".", "--desktops", "1"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Linux only"),
    });
  });
});

describe("--desktops", () => {
  requireTools(...LINUX_TOOLS);
  const marked = () => {
    const mark = crypto.randomUUID();
    return { env: { TEST_MARK: mark, TMPDIR: tempFolder() }, left: () => processesMarked(mark) };
  };

  test("runs scripts side by side on desktops of their own, and leaves nothing behind", async () => {
    needsLinux("/proc");
    // Each waits for the other's window to be open, and must still see only its own.
    const script = (own, other) =>
      `EXE.gtk3-widget-factory\nSTW.p|#pid#\nSCW.c|ComboBox\nCAP.\nFIL.Write|${own}|\n:wait\nNEF.${other}\nPAU.0.02\nJMP.wait\nEIF.\nSTW.wn|0|2\nNTO.\nTST.Fail|two windows\nEIF.`;
    const { env, left } = marked();
    const results = await runSuite(
      server,
      tempFolder({ "a.mrl": script("a", "b"), "b.mrl": script("b", "a") }),
      [".", "--desktops", "2"],
      env,
    );
    expect([...results.values()].map(({ status, failure }) => failure ?? status)).toEqual([
      "passed",
      "passed",
    ]);
    await expect.poll(left, PATIENTLY).toEqual([]);
    expect(fs.readdirSync(env.TMPDIR)).toEqual([]);
  });

  test.each(["SIGINT", "SIGKILL"])("ends the desktops after %s", async (signal) => {
    needsLinux("/proc");
    const folder = tempFolder({ "a.mrl": "GPC.0,0\nFIL.Write|started|\nPAU.600" });
    const { env, left } = marked();
    const { child } = startMrl(folder, ["run", ".", "--no-html", "--desktops", "1"], { env });
    await expect.poll(() => fs.existsSync(path.join(folder, "started")), PATIENTLY).toBe(true);
    expect(left().join()).toMatch(/Xvfb.*openbox/);
    child.kill(signal);
    await expect.poll(left, PATIENTLY).toEqual([]);
  });

  test("a missing package is named, and what had started is ended", async () => {
    needsLinux("/proc");
    const { env, left } = marked();
    const run = await server.mrl(tempFolder(MIXED), ["run", ".", "--desktops", "2"], {
      ...env,
      ...pathWithOnly("Xvfb", "dbus-daemon"),
    });
    expect([run.code, run.stderr]).toEqual([2, expect.stringMatching(/openbox.*apt install openbox/)]);
    await expect.poll(left, PATIENTLY).toEqual([]);
  });

  test("a display that dies is restarted, and its scripts run on the new one", async () => {
    needsLinux("/proc");
    const probing =
      "STW.Xwt|0|anything\nIEF.started\nENR.\nEIF.\nFIL.Write|started|\n:again\nSTW.Xwt|0|anything\nITO.\nEIF.\nJMP.again";
    const folder = tempFolder({ "a.mrl": probing, "b.mrl": probing, "pool.mrl": "PRT.plain" });
    const { env, left } = marked();
    const running = runSuite(server, folder, [".", "--desktops", "1"], env);
    await expect.poll(() => fs.existsSync(path.join(folder, "started")), PATIENTLY).toBe(true);
    process.kill(serverAmong(left()));
    expect([...(await running).values()]).toMatchObject(Array(3).fill({ status: "passed", attempts: 1 }));
  });
});
