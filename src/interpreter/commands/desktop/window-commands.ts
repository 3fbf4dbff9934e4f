import { type Command, command, type Param, param } from "../command.js";
import { OPEN_COMBO_BOX, OPEN_EDIT, OPEN_WINDOW } from "./examples.js";
import { parseSearch, searchParams } from "./search-syntax.js";
import { desktopStep } from "./step.js";

const LETTERS =
  "Each letter takes one parameter, in order: `c` class, `t` title or text (a search pattern), `p` process id, " +
  "`i` control id (`SCW.` on Windows), `n` which match, `w` seconds to wait (10), `g` a label to jump to when " +
  "found. `X` takes none, and makes a miss set no timeout flag. After a miss nothing is located.";

const searchLetters: [Param<string>, ...Param[]] = [param.literal("letters")];
const result = param.optional(param.output("RESULT"));

export const windowCommands: Command[] = [
  command({
    names: ["STW."],
    origin: "inferred",
    desktop: true,
    summary: "Locates a top window, and waits for it to open.",
    details: `${LETTERS} Windows count from front to back.`,
    syntax: "STW.letters|value...",
    example: {
      source: `${OPEN_WINDOW}STW.wt|0|No such window\nITO.\n  PRT.not open\nEIF.`,
      output: "not open",
    },
    params: searchLetters,
    paramsFor: (written) => searchParams("window", written),
    run: (machine, letters, ...values) =>
      desktopStep(machine, ({ locateWindow }, state) => locateWindow(state, parseSearch(letters, values))),
  }),
  command({
    names: ["SCW."],
    origin: "inferred",
    desktop: true,
    summary: "Locates a visible control in the window that `STW.` located, and waits for it to appear.",
    details:
      "The letters are those of `STW.`. `ComboBox`, `Edit`, `Button` and `Static` work on both systems.",
    syntax: "SCW.letters|value...",
    example: { source: `${OPEN_WINDOW}SCW.nc|3|ComboBox\nWIN.GetText|$$TXT\nPRT.$$TXT`, output: "Left" },
    params: searchLetters,
    paramsFor: (written) => searchParams("control", written),
    run: (machine, letters, ...values) =>
      desktopStep(machine, ({ locateControl }, state) => locateControl(state, parseSearch(letters, values))),
  }),
  command({
    names: ["RST."],
    origin: "inferred",
    desktop: true,
    summary: "Replaces the selected text of the located edit control, or inserts at its caret.",
    example: {
      source: `${OPEN_EDIT}WIN.Keys|end shift+left\nRST.ies\nWIN.GetText\nPRT.$tos$`,
      output: "entries",
    },
    params: [param.optional(param.text("text"))],
    run: (machine, text = "") =>
      desktopStep(machine, ({ replaceSelection }, state) => replaceSelection(state, text)),
  }),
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
    run: (machine, point) => desktopStep(machine, ({ click }, state) => click(state, point)),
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
    names: ["WIN.GetText"],
    origin: "extension",
    desktop: true,
    summary: "Gives the text of the located control, or the title of the located window.",
    example: { source: `${OPEN_EDIT}WIN.GetText|$$TXT\nPRT.$$TXT`, output: "entry" },
    params: [result],
    run: (machine, text) =>
      desktopStep(machine, async (_, state) =>
        machine.set(text, machine.checked(await state.located().text())),
      ),
  }),
  command({
    names: ["WIN.SetText"],
    origin: "extension",
    desktop: true,
    summary: "Sets the text of the located edit control, or the title of the located window.",
    example: { source: `${OPEN_EDIT}WIN.SetText|東京\nWIN.GetText\nPRT.$tos$`, output: "東京" },
    params: [param.text("text")],
    run: (machine, text) => desktopStep(machine, ({ setText }, state) => setText(state, text)),
  }),
  command({
    names: ["WIN.Select"],
    origin: "extension",
    desktop: true,
    summary: "Selects the first item of the located combo box that matches a search pattern.",
    example: {
      source: `${OPEN_COMBO_BOX}WIN.Select|mid*\nGCI.s|$$TXT|$$NUM\nPRT.$$NUM $$TXT`,
      output: "2 Middle",
    },
    params: [param.text("pattern")],
    run: (machine, pattern) => desktopStep(machine, ({ selectItem }, state) => selectItem(state, pattern)),
  }),
  command({
    names: ["WIN.Close"],
    origin: "extension",
    desktop: true,
    summary: "Asks the located window to close, as its close button does. The program may refuse.",
    example: {
      source: `${OPEN_WINDOW}WIN.Close\nSTW.wp|0|#pid#\nITO.\n  PRT.closed\nEIF.`,
      output: "closed",
    },
    params: [],
    run: (machine) => desktopStep(machine, ({ closeWindow }, state) => closeWindow(state)),
  }),
  command({
    names: ["WIN.GetHandle"],
    origin: "extension",
    desktop: true,
    summary: "Gives the handle of the located window or control, for `CAP.Source=handle`.",
    example: {
      source: `${OPEN_WINDOW}WIN.GetHandle|$$WND\nCAP.Source=handle;Target=file|$$WND|window.png`,
      output: "",
    },
    params: [result],
    run: (machine, handle) =>
      desktopStep(machine, async ({ handleOf }, state) => machine.set(handle, await handleOf(state))),
  }),
];
