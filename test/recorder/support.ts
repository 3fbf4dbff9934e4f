// A user for `mrl record`, played by xdotool, and the replay of what was recorded.
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, vi } from "vitest";
import { parseRect } from "../../src/interpreter/commands/desktop/declarations/coordinates.js";
import { matching } from "../../src/interpreter/commands/desktop/search/matching.js";
import { middleOf } from "../../src/native/geometry.js";
import { openDesktop } from "../../src/native/open-desktop.js";
import { runSuite } from "../desktop/support/scenarios.js";
import { mrl, startMrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";

export const SCRIPT = "recorded.mrl";
export const until = (condition) => vi.waitFor(condition, { timeout: 90_000, interval: 25 });

/** The user of a `recorder` that runs with MRL_DEBUG=record, on the display of `env`. */
export function xdotoolUser(recorder, folder, env) {
  const xdotool = (...args) => promisify(execFile)("xdotool", args.map(String), { env });
  const readings = () =>
    Array.from(recorder.output.stderr.matchAll(/mrl:record \S+ read (.*)\n/g), ([, json]) =>
      JSON.parse(json),
    );
  let inputs = 0;

  const user = {
    ...recorder,
    xdotool,
    readings,
    /** Without the longer waits that a slow machine adds after the first window. */
    script: () =>
      readText(folder, SCRIPT).replace(/(?<=\nSTW\..*\n[\s\S]*\n(?:STW|SCW)\.)w(\w+)\|\d+/g, "$1"),

    /** A person looks before the next step. This waits until the recorder has too, with all input so far. */
    async look(wanted = {}, known = 0) {
      await until(() => expect(readings().slice(known).at(-1)).toMatchObject({ inputs, ...wanted }));
    },
    lookAgain: (wanted) => user.look(wanted, readings().length),
    /** `count` is the number of inputs that the recorder hears of it. */
    async does(count, ...args) {
      await xdotool(...args);
      inputs += count;
    },
    clickAt: ({ x, y }, button = 1) => user.does(button > 3 ? 1 : 2, "mousemove", x, y, "click", button),
    type: (text) => user.does([...text].length, "type", "--delay", 20, "--", text),
    keys: (...chords) => user.does(chords.length, "key", ...chords),
    /** What the recorder said to its user. */
    async said() {
      const { code, stderr } = await recorder.done;
      return { code, lines: stderr.split("\n").filter((line) => line && !line.includes(" mrl:record ")) };
    },
  };
  return user;
}

/** Starts a recording on the desktop of `x11`, and gives its user. */
export async function startRecording(x11, folder, command, flags = []) {
  const env = { ...x11.env(), MRL_DEBUG: "record" };
  const recorder = startMrl(folder, ["record", "--out", SCRIPT, ...flags, "--", ...command], { env });
  const desktop = await openDesktop(env);
  onTestFinished(() => desktop.close());
  const user = {
    ...xdotoolUser(recorder, folder, env),
    window: () => desktop.windows()[0],

    /** Waits until a control is there and at rest, and the recorder has read it. Gives its middle. */
    async find(className, pattern, nth = 1) {
      const search = { className, pattern, nth };
      const place = async () => {
        const window = user.window();
        const { widgets } = await matching(await window.controls(), search);
        return [middleOf((await widgets[nth - 1].bounds()).outer), window.title];
      };
      return until(async () => {
        const [point, title] = await place();
        await user.lookAgain();
        expect(await place()).toEqual([point, title]);
        expect(user.readings().at(-1).title).toBe(title);
        return point;
      });
    },
    /** Like `find`, by sight. Gives a point `right` of the text's middle. */
    async see(pattern, right = 0) {
      const lines = ["STW.n|1", `SEE.Text|${pattern}|Wait=60`, "WIN.Get|bounds", "PRT.$tos$"];
      const { stdout, stderr } = await x11.mrl(folder, ["exec", ...lines.flatMap((line) => ["-e", line])]);
      expect(stderr).toBe("");
      await user.lookAgain();
      const { x, y } = middleOf(parseRect(stdout));
      return { x: x + right, y };
    },
    click: async (...search) => user.clickAt(await user.find(...search)),
    async check(...search) {
      const { x, y } = await user.find(...search);
      await user.does(1, "mousemove", x, y, "key", "ctrl+shift+F12");
    },
    async menu(...texts) {
      for (const text of texts) await user.click(undefined, `{&EXACT:${text}}`);
    },
    async moveWindow(x, y) {
      await user.look();
      await user.xdotool("windowmove", "--sync", user.window().handle, x, y);
      await user.lookAgain();
    },
  };
  return user;
}

/**
 * Runs the script in `count` folders, each with `files`, and gives what each saved as `savedName`. Every fourth has its
 * window moved first. They run on private desktops, or else under `wine`.
 */
export async function replay(script, files, savedName, count, env = {}, wine = undefined) {
  const folder = tempFolder();
  const names = Array.from({ length: count }, (_, index) => `replay-${index}`);
  for (const [index, name] of names.entries()) {
    const [left, top] = [30 * index, 20 * index];
    const move = `$&WIN.Move|${left},${top},${left + 900},${top + 600}\n`;
    const source = index % 4 === 3 ? script.replace(/^STW\..*\n/m, move) : script;
    writeFiles(path.join(folder, name), { ...files, [SCRIPT]: source });
  }
  const secrets = Object.keys(env).flatMap((name) => ["--secret", name]);
  const check = await mrl(folder, ["check", ".", "--strict-level", "2", ...secrets], { env });
  expect(check, script).toMatchObject({ code: 0, stdout: expect.not.stringContaining("warning:") });
  const system = {
    folderFlags: () => [],
    mrl: (cwd, args) => mrl(cwd, args, { env: { ...env, LC_ALL: "C.UTF-8" } }),
  };
  const results = await (wine
    ? runSuite(wine, folder, [".", ...secrets], env)
    : runSuite(system, folder, [".", "--desktops", count > 1 ? "2" : "1", ...secrets]));
  return names.map((name) => {
    const { status, failure, warnings = [] } = results.get(`${name}/${SCRIPT}`);
    expect({ status, failure, warnings }, script).toEqual({ status: "passed", warnings: [] });
    return fs.readFileSync(path.join(folder, name, savedName), "utf8");
  });
}
