import { type Command, command, param } from "../../command.js";
import { desktopStep } from "../step.js";
import { OPEN_EDIT, OPEN_WINDOW } from "./examples.js";

const READS_BACK = "It reads the field back, and sets the timeout flag if that did not take the text.";

export const inputCommands: Command[] = [
  command({
    names: ["WIN.Click"],
    origin: "extension",
    desktop: true,
    summary: "Clicks the middle of the located window or control, or a point measured from its outer corner.",
    example: {
      source: `${OPEN_WINDOW}SCW.ct|Button|Page 2\nWIN.Click\nSCW.ct|Button|Inform\nPRT.turned`,
      output: "turned",
    },
    params: [param.optional(param.text("x,y"))],
    run: (machine, point) => desktopStep(machine, ({ click }, state) => click(state, "single", point)),
  }),
  command({
    names: ["WIN.DoubleClick"],
    origin: "extension",
    desktop: true,
    summary: "Double-clicks where `WIN.Click` would click.",
    example: {
      source: `${OPEN_EDIT}WIN.DoubleClick|20,15\nWIN.Type|word\nWIN.GetText\nPRT.$tos$`,
      output: "word",
    },
    params: [param.optional(param.text("x,y"))],
    run: (machine, point) => desktopStep(machine, ({ click }, state) => click(state, "double", point)),
  }),
  command({
    names: ["WIN.RightClick"],
    origin: "extension",
    desktop: true,
    summary: "Clicks with the right button where `WIN.Click` would click.",
    example: { source: `${OPEN_EDIT}WIN.RightClick\nSCW.ct|menu item|Paste\nPRT.open`, output: "open" },
    params: [param.optional(param.text("x,y"))],
    run: (machine, point) => desktopStep(machine, ({ click }, state) => click(state, "right", point)),
  }),
  command({
    names: ["WIN.Drag"],
    origin: "extension",
    desktop: true,
    summary:
      "Drags with the left button between two points, both measured from the located window's or control's outer corner.",
    example: {
      source: `${OPEN_EDIT}WIN.Drag|150,15|2,15\nWIN.Type|all\nWIN.GetText\nPRT.$tos$`,
      output: "all",
    },
    params: [param.text("x,y"), param.text("x,y")],
    run: (machine, from, to) => desktopStep(machine, ({ drag }, state) => drag(state, from, to)),
  }),
  command({
    names: ["WIN.Scroll"],
    origin: "extension",
    desktop: true,
    summary: "Turns the mouse wheel over the located window or control: down, or up if negative.",
    example: {
      source: `${OPEN_WINDOW}SCW.c|spin button\nWIN.Scroll|-3\nWIN.Get|value\nPRT.$tos$`,
      output: "53",
    },
    params: [param.number("steps")],
    run: (machine, steps) => desktopStep(machine, ({ scroll }, state) => scroll(state, steps)),
  }),
  command({
    names: ["WIN.Type"],
    origin: "extension",
    desktop: true,
    summary: "Types a text into the located window or control. A line end is Enter, a tab is Tab.",
    example: {
      source: `${OPEN_EDIT}WIN.Keys|ctrl+a\nWIN.Type|Grüße\nWIN.GetText\nPRT.$tos$`,
      output: "Grüße",
    },
    params: [param.text("text")],
    run: (machine, text) => desktopStep(machine, ({ type }, state) => type(state, text)),
  }),
  command({
    names: ["WIN.Keys"],
    origin: "extension",
    desktop: true,
    summary: "Presses keys in the located window or control: `+` joins them, a space separates presses.",
    details:
      "A key is one character, or `ctrl` `shift` `alt` `win` `enter` `tab` `esc` `space` `backspace` `delete` " +
      "`insert` `home` `end` `pageup` `pagedown` `left` `up` `right` `down` `menu` `plus`, or `f1` to `f12`.",
    example: {
      source: `${OPEN_EDIT}WIN.Keys|home shift+right shift+e\nWIN.GetText\nPRT.$tos$`,
      output: "Entry",
    },
    params: [param.text("keys")],
    run: (machine, keys) => desktopStep(machine, ({ pressKeys }, state) => pressKeys(state, keys)),
  }),
  command({
    names: ["WIN.SetText"],
    origin: "extension",
    desktop: true,
    summary: "Sets the text of the located edit control, or the title of the located window.",
    details: READS_BACK,
    example: { source: `${OPEN_EDIT}WIN.SetText|東京\nWIN.GetText\nPRT.$tos$`, output: "東京" },
    params: [param.text("text")],
    run: (machine, text) => desktopStep(machine, ({ setText }, state) => setText(state, text)),
  }),
  command({
    names: ["RST."],
    origin: "inferred",
    desktop: true,
    summary: "Replaces the selected text of the located edit control, or inserts at its caret.",
    details: READS_BACK,
    example: {
      source: `${OPEN_EDIT}WIN.Keys|end shift+left\nRST.ies\nWIN.GetText\nPRT.$tos$`,
      output: "entries",
    },
    params: [param.optional(param.text("text"))],
    run: (machine, text = "") =>
      desktopStep(machine, ({ replaceSelection }, state) => replaceSelection(state, text)),
  }),
  command({
    names: ["CLP.Get"],
    origin: "extension",
    desktop: true,
    summary: "Gives the clipboard's text.",
    details: "Without a default, it waits for a text, and then sets the timeout flag.",
    example: { source: `${OPEN_EDIT}WIN.Keys|ctrl+a ctrl+c\nCLP.Get|$$TXT\nPRT.$$TXT`, output: "entry" },
    params: [param.optional(param.output("RESULT")), param.optional(param.text("default"))],
    run: (machine, slot, fallback) =>
      desktopStep(machine, async ({ clipboardText }, state) =>
        machine.set(slot, await clipboardText(state, fallback)),
      ),
  }),
  command({
    names: ["CLP.Set"],
    origin: "extension",
    desktop: true,
    summary: "Puts a text on the clipboard.",
    example: {
      source: `${OPEN_EDIT}CLP.Set|Grüße\nWIN.Keys|ctrl+a ctrl+v\nTST.Control|text|Grüße\nPRT.pasted`,
      output: "pasted",
    },
    params: [param.text("text")],
    run: (machine, text) =>
      desktopStep(machine, ({ setClipboardText }, state) => setClipboardText(state, text)),
  }),
];
