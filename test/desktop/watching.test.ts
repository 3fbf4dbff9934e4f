// What the watcher of input hears on X11. test/recorder/ tests the scripts that are made of it.
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { openDesktop } from "../../src/native/open-desktop.js";
import { ProcessTree } from "../../src/native/process-tree.js";
import { watchInput } from "../../src/native/watching/watch-input.js";
import { PROJECT } from "../support/cli.js";
import { tempFolder } from "../support/folder.js";
import { useX11 } from "./support/systems.js";

const x11 = useX11("xdotool", "setxkbmap", "mousepad", "gtk4-widget-factory", "python3");
const until = (condition) => vi.waitFor(condition, { timeout: 90_000, interval: 25 });

async function watch(program, ...args) {
  const cwd = tempFolder();
  const env = { ...x11.env(), HOME: cwd, GSETTINGS_BACKEND: "memory", GSK_RENDERER: "cairo" };
  const [desktop, programs] = [await openDesktop(env), new ProcessTree(() => {})];
  const heard = { inputs: [], view: undefined, inputsAtView: 0 };
  const watching = await watchInput(desktop, env, {
    owns: (pid) => programs.owns(pid),
    onInput: (input) => void heard.inputs.push(input),
    onView: (view) => void Object.assign(heard, { view, inputsAtView: heard.inputs.length }),
  });
  onTestFinished(async () => {
    await watching.stop();
    await programs.end();
    await desktop.close();
  });
  await programs.start(program, args, { cwd, env, captureOutput: false });
  await until(async () => {
    expect(heard.view.controls.some(({ classNames }) => classNames[0] === "Edit")).toBe(true);
    expect(await heard.view.window.state("focused")).toBe(true);
  });
  const run = async (tool, ...words) =>
    expect(await x11.run(cwd, tool, words.map(String))).toMatchObject({ code: 0 });
  /** Gives the `count` inputs that xdotool causes, once the window has been read after them. */
  async function xdotool(count, ...words) {
    const known = heard.inputs.length;
    await run("xdotool", ...words);
    await until(() => expect(heard.inputsAtView).toBe(known + count));
    return heard.inputs.slice(known);
  }
  return { heard, run, xdotool };
}

const textOf = (inputs) => inputs.map(({ text }) => text).join("");
const chordsOf = (inputs) => inputs.map(({ modifiers, key, text }) => [...modifiers, key].join("+") + text);

test("keys give the text of the layout at their time", async () => {
  const { heard, run, xdotool } = await watch("mousepad", "--disable-server");
  const [Y, Q, E, EQUALS, ALT_GR] = [29, 24, 26, 21, 108];
  await xdotool(1, "key", Y);
  await run("setxkbmap", "de");
  await xdotool(3, "key", Y, `${ALT_GR}+${Q}`, EQUALS, E);
  await xdotool(2, "key", "Caps_Lock", E, "Caps_Lock", E);
  await run("setxkbmap", "ru");
  await xdotool(1, "key", Y);
  expect(textOf(heard.inputs)).toBe("yz@éEeн");
  const field = heard.view.controls.find(({ classNames }) => classNames[0] === "Edit");
  expect(await field.text()).toBe("yz@éEeн");

  await run("setxkbmap", "us");
  // xdotool gives a spare key each of these characters, and takes it back at once.
  expect(textOf(await xdotool(2, "type", "東ü"))).toBe("東ü");
  const shortcuts = await xdotool(3, "key", "ctrl+a", "shift+Tab", "KP_Enter");
  expect(chordsOf(shortcuts)).toEqual(["ctrl+a", "shift+tab", "enter"]);
});

test("a field of GTK 4 that only shows dots is a password field", async () => {
  const { heard, xdotool } = await watch("python3", path.join(PROJECT, "test/fixtures/x11/hidden-entry.py"));
  expect(await xdotool(1, "type", "a")).toMatchObject([{ isPassword: false }]);
  await xdotool(1, "key", "Tab");
  expect(await xdotool(1, "type", "b")).toMatchObject([{ isPassword: true }]);
  const texts = await Promise.all(heard.view.controls.map((control) => control.text()));
  expect(texts.filter(Boolean)).toEqual(["a"]);
});

test("a click on the close button is heard, though the window goes at once", async () => {
  const { heard, run } = await watch("mousepad", "--disable-server");
  const { bounds, window } = heard.view;
  await run("xdotool", "mousemove", bounds.outer.right - 10, bounds.outer.top + 10, "click", 1);
  await until(() => expect(heard.inputs.map(({ kind }) => kind)).toEqual(["press", "release"]));
  expect(heard.inputs[0].view.window.handle).toBe(window.handle);
});
