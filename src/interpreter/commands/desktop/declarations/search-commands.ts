import { type Command, command, type Param, param } from "../../command.js";
import { desktopStep } from "../step.js";
import { OPEN_WINDOW } from "./examples.js";
import { absenceParams, messageAfter, parseSearch, searchParams } from "./search-syntax.js";

const LETTERS =
  "Each letter takes one parameter, in order: `c` class, `t` title or text (a search pattern), `p` process id, " +
  "`i` control id (`SCW.` on Windows), `n` which match, `w` seconds to wait (10), `g` a label to jump to when " +
  "found. `X` takes none, and makes a miss set no timeout flag. After a miss nothing is located.";

const searchLetters: [Param<string>, ...Param[]] = [param.literal("letters")];

export const searchCommands: Command[] = [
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
      "The letters are those of `STW.`. `ComboBox`, `Edit`, `Button` and `Static` work on both systems. " +
      "If no control has the text, `t` is tried on their names, such as the label of a field.",
    syntax: "SCW.letters|value...",
    example: { source: `${OPEN_WINDOW}SCW.nc|3|ComboBox\nWIN.GetText|$$TXT\nPRT.$$TXT`, output: "Left" },
    params: searchLetters,
    paramsFor: (written) => searchParams("control", written),
    run: (machine, letters, ...values) =>
      desktopStep(machine, ({ locateControl }, state) => locateControl(state, parseSearch(letters, values))),
  }),
  command({
    names: ["SAO."],
    origin: "inferred",
    desktop: true,
    summary: "Locates a control as `SCW.` does, but in the accessibility tree.",
    details:
      "`c` is the role and `t` the name. On Windows it finds what a program draws itself and publishes " +
      "through MSAA. On Linux it equals `SCW.`.",
    example: { source: `${OPEN_WINDOW}SAO.ct|combo box|Left\nGCI.c\nPRT.$tos$`, output: "3" },
    params: searchLetters,
    syntax: "SAO.letters|value...",
    paramsFor: (written) => searchParams("control", written),
    run: (machine, letters, ...values) =>
      desktopStep(machine, ({ locateControl }, state) =>
        locateControl(state, parseSearch(letters, values), true),
      ),
  }),
  command({
    names: ["TST.NoWindow"],
    origin: "extension",
    desktop: true,
    summary: "Fails the script unless, within 10 seconds, no window matches.",
    details: "The letters are those of `STW.`, without `g` and `X`. What is located stays located.",
    example: { source: `${OPEN_WINDOW}WIN.Close\nTST.NoWindow|p|#pid#\nPRT.gone`, output: "gone" },
    check: true,
    params: searchLetters,
    syntax: "TST.NoWindow|letters|value...[|message]",
    paramsFor: (written) => absenceParams("window", written),
    run: (machine, letters, ...values) =>
      desktopStep(machine, ({ checkNoWindow }, state) =>
        checkNoWindow(state, parseSearch(letters, values), messageAfter(letters, values)),
      ),
  }),
  command({
    names: ["TST.NoControl"],
    origin: "extension",
    desktop: true,
    summary: "Fails the script unless, within 10 seconds, no visible control in the located window matches.",
    details:
      "The letters are those of `SCW.`, without `g` and `X`. If mrl cannot see the controls, that is an " +
      "error. If the window has closed, the check fails.",
    example: {
      source: `${OPEN_WINDOW}SCW.ct|Button|Page 2\nWIN.Click\nTST.NoControl|ct|ComboBox|Left\nPRT.gone`,
      output: "gone",
    },
    check: true,
    params: searchLetters,
    syntax: "TST.NoControl|letters|value...[|message]",
    paramsFor: (written) => absenceParams("control", written),
    run: (machine, letters, ...values) =>
      desktopStep(machine, ({ checkNoControl }, state) =>
        checkNoControl(state, parseSearch(letters, values), messageAfter(letters, values)),
      ),
  }),
];
