import { type Command, command, param } from "../../command.js";
import { desktopStep } from "../step.js";
import { controlCommands } from "./control-commands.js";
import { OPEN_WINDOW } from "./examples.js";
import { inputCommands } from "./input-commands.js";
import { parseShowState, SHOW_STATES } from "./property-syntax.js";
import { searchCommands } from "./search-commands.js";

const result = param.optional(param.output("RESULT"));

export const windowCommands: Command[] = [
  ...searchCommands,
  ...inputCommands,
  ...controlCommands,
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
    names: ["WIN.Move"],
    origin: "extension",
    desktop: true,
    summary: "Moves and sizes the located window, frame included.",
    details: "If the window does not take exactly these bounds, that sets the timeout flag.",
    example: {
      source: "EXE.display|-title|Rose|rose:\nSTW.t|Rose\nWIN.Move|100,50,500,350\nWIN.Get|bounds\nPRT.$tos$",
      output: "100,50,500,350",
    },
    params: [param.text("left,top,right,bottom")],
    run: (machine, bounds) => desktopStep(machine, ({ moveWindow }, state) => moveWindow(state, bounds)),
  }),
  command({
    names: ["WIN.Show"],
    origin: "extension",
    desktop: true,
    summary: "Maximizes, minimizes or restores the located window.",
    example: { source: `${OPEN_WINDOW}WIN.Show|minimized\nWIN.Get|focused\nPRT.$tos$`, output: "0" },
    params: [param.offering(param.text("maximized, minimized or normal"), SHOW_STATES)],
    lint: (use) => void parseShowState(use.constant(0) ?? "normal"),
    run: (machine, wanted) =>
      desktopStep(machine, ({ showWindow }, state) => showWindow(state, parseShowState(wanted))),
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
