// The orders of input that a real desktop does not give at will, such as keys that outrun the reading of a window.
import path from "node:path";
import { expect, test } from "vitest";
import { rectAt } from "../../src/native/geometry.js";
import { Recording } from "../../src/recorder/recording.js";
import { scriptText } from "../../src/recorder/script-text.js";

const windowOf = (handle, title, pid = 1) => ({ handle, title, pid, classNames: ["App"] });
const MAIN = windowOf(1, "App");

function controlOf(className, name, { text = "", isPassword = false } = {}) {
  const control = {
    classNames: [className],
    identity: Symbol(name),
    isPassword,
    rect: rectAt(110, 140, 100, 20),
    name: async () => name,
    text: async () => text,
    isEnabled: async () => true,
    state: async () => undefined,
  };
  return Object.assign(control, { live: { ...control } });
}

function viewOf(controls, window = MAIN) {
  const bounds = { outer: rectAt(100, 100, 400, 300), client: rectAt(100, 120, 400, 280) };
  return { window, bounds, controls, surfaces: [bounds.client] };
}

function start() {
  const recording = new Recording(async () => undefined);
  let time = 0;
  const add = (view, input) => {
    time += input.after ?? 1000;
    const usual = { point: { x: 120, y: 150 }, modifiers: [], isViewCurrent: true, isInPopup: false };
    return recording.add({ ...usual, time, view, windows: [view.window], ...input });
  };
  const lines = () =>
    scriptText({ command: ["app"], programId: 1, steps: recording.steps }, path.resolve("a.mrl"))
      .split("\n")
      .slice(1, -1);
  return {
    recording,
    add,
    lines,
    async type(view, text, input) {
      const key = (character) => (character === "\b" ? { key: "backspace", text: "" } : { text: character });
      for (const character of text)
        await add(view, { kind: "key", isPassword: false, ...key(character), ...input });
    },
    async click(view, input, release) {
      await add(view, { kind: "press", button: "left", ...input });
      await add(view, { kind: "release", button: "left", ...input, after: 50, ...release });
    },
  };
}

const OUTRUN = { isPassword: "unknown", isViewCurrent: false };
const password = () => controlOf("Edit", "Password", { isPassword: true });

test.each([
  ["has a password field", (recording) => recording.review(viewOf([password()])), "WIN.Type|$$PASSWORD"],
  ["has moved on", (recording) => recording.review(viewOf([controlOf("Edit", "")])), "WIN.Type|$$PASSWORD"],
  [
    "shows it",
    (recording) => recording.review(viewOf([controlOf("Edit", "", { text: "hunter2" })])),
    "WIN.Type|hunter2",
  ],
  [
    "turns out to publish nothing",
    (recording) => recording.review({ ...viewOf([]), picture: {} }),
    "WIN.Type|hunter2",
  ],
  ["closes unread", (recording) => recording.finish([]), "WIN.Type|$$PASSWORD"],
])("text for an unread window is held back until that %s", async (_, goOn, line) => {
  const { recording, type, lines } = start();
  await type(viewOf([]), "huntx\ber2", OUTRUN);
  expect(lines().join()).not.toContain("hunter");
  await goOn(recording);
  expect(lines().filter((each) => each.startsWith("WIN."))).toEqual([line]);
});

test.each([
  ["shows it", "hunter2", "WIN.Type|hunter2"],
  ["hides it", "", "WIN.Type|$$PASSWORD"],
])("text for a field that may hide its input is held back until that %s", async (_, text, line) => {
  const { recording, type, lines } = start();
  const field = controlOf("Edit", "Key");
  await type(viewOf([field]), "hunter2", { focused: field, isPassword: "unknown" });
  expect(lines().join()).not.toContain("hunter");
  await recording.review(viewOf([controlOf("Edit", "Key", { text })]));
  expect(lines().filter((each) => each.startsWith("WIN."))).toEqual([line]);
});

test("each password field has its own secret", async () => {
  const { type, lines } = start();
  const view = viewOf([password(), password()]);
  for (const index of [0, 1, 0])
    await type(view, "ab\bc", { focused: view.controls[index], isPassword: true });
  expect(lines().filter((line) => line.startsWith("WIN."))).toEqual(
    ["PASSWORD", "PASSWORD_2", "PASSWORD"].map((name) => `WIN.Type|$$${name}`),
  );
});

test.each([
  ["nx", ["WIN.Type|nx"]],
  ["nox", ["WIN.Type|no", "WIN.Keys|backspace", "WIN.Type|x"]],
])("Backspace is folded in only if the field agrees: %s", async (shown, expected) => {
  const { recording, type, lines } = start();
  const field = controlOf("Edit", "File");
  await type(viewOf([field]), "no\bx", { focused: field });
  field.live.text = async () => shown;
  await recording.review(viewOf([field]));
  expect(lines().slice(1)).toEqual(["SCW.ct|Edit|File", ...expected]);
});

test("an argument that looks like a slip is allowed", () => {
  const script = scriptText({ command: ["app", '"a b"'], steps: [] }, path.resolve("a.mrl"));
  expect(script).toBe(`EXE.app|"a b" '@allow quoted-argument\n`);
});

test("text that a line cannot spell", async () => {
  const { type, lines } = start();
  await type(viewOf([]), "#pid# a\u00a0");
  expect(lines().slice(1)).toMatchInlineSnapshot(`
    [
      "WIN.Type|#",
      "WIN.Type|pid# a $sp$",
      "WIN.Keys|backspace",
    ]
  `);
});

test("two quick clicks are a double click, and a slipping hand still clicks", async () => {
  const { click, lines } = start();
  const view = viewOf([controlOf("icon", "Bin"), controlOf("Button", "OK", { text: "OK" })]);
  const [icon, button] = view.controls;
  await click(view, { control: icon });
  await click(view, { control: undefined, after: 100, isViewCurrent: false });
  await click(view, { control: button }, { point: { x: 150, y: 150 } });
  expect(lines().slice(1)).toEqual(["SCW.ct|icon|Bin", "WIN.DoubleClick", "SCW.ct|Button|OK", "WIN.Click"]);
});

test.each([
  ["a click on the bar", false, ["WIN.Menu|File|Save As"]],
  ["keys", true, ["WIN.Keys|alt+f", "SCW.ct|menu item|Save As...", "WIN.Click"]],
])("a pick from a menu that %s opened", async (_, byKeys, expected) => {
  const { add, click, lines } = start();
  const view = viewOf([controlOf("menu", "File"), controlOf("menu item", "Save As...")]);
  const [file, save] = view.controls;
  if (byKeys) await add(view, { kind: "key", key: "f", text: "", modifiers: ["alt"] });
  else await click(view, { control: file, menuEntry: { path: ["File"], hasSubmenu: true, isEnabled: true } });
  await click(view, {
    control: save,
    isInPopup: true,
    menuEntry: { path: ["File", "Save As..."], isEnabled: true },
  });
  expect(lines().slice(1)).toEqual(expected);
});

test("a click counts beside a tooltip, and on a button that typing may have enabled", async () => {
  const { type, click, lines } = start();
  const button = { ...controlOf("Button", "OK", { text: "OK" }), isEnabled: async () => false };
  const view = viewOf([button]);
  view.surfaces.push(rectAt(0, 0, 50, 20));
  await type(view, "x");
  await click(view, { control: button });
  expect(lines().slice(1)).toEqual(["WIN.Type|x", "SCW.ct|Button|OK", "WIN.Click"]);
});

test("a drag, the wheel, and a click that outran the reading", async () => {
  const { add, click, lines } = start();
  const view = viewOf([]);
  await click(view, {}, { point: { x: 300, y: 200 } });
  for (const steps of [1, 1, -1]) await add(view, { kind: "wheel", steps });
  await click(view, { isViewCurrent: false });
  expect(lines().slice(1)).toEqual([
    "' a drag is given in pixels",
    "WIN.Drag|20,50|200,100",
    "WIN.Scroll|2",
    "WIN.Scroll|-1",
    expect.stringContaining("' this came before mrl had read the window"),
    expect.stringContaining("' no control and no text is here"),
    "WIN.Click|20,50",
  ]);
});

test.each([
  [["a.txt - Pad", "*/tmp/b.txt - Pad"], [], 1, "STW.wpt|60|#pid#|Pad"],
  [["a.txt", "b.txt"], [], 1, "STW.wp|60|#pid#"],
  [["a.txt - Pad"], ["About Pad"], 1, "STW.wpt|60|#pid#|a.txt - Pad"],
  [["Pad"], ["About Pad"], 1, "STW.wpct|60|#pid#|App|{&EXACT:Pad}"],
  [["It's | $$A"], [], 2, "STW.wct|60|App|It$sq$s $pipe$ $dollar$$dollar$A"],
])("a window with the titles %j beside %j", async (titles, others, pid, line) => {
  const { type, lines } = start();
  for (const title of titles) {
    const window = windowOf(1, title, pid);
    const windows = [window, ...others.map((each) => windowOf(2, each))];
    await type(viewOf([], window), "\b", { windows });
    await type(viewOf([], window), "x", { windows });
  }
  expect(lines()[0]).toBe(line);
});
