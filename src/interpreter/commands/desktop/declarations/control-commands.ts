import { type Command, command, param, type Usage } from "../../command.js";
import { desktopStep } from "../step.js";
import { OPEN_CHECK_BOX, OPEN_COMBO_BOX, OPEN_EDIT, OPEN_TABLE } from "./examples.js";
import { PROPERTIES, parseProperty } from "./property-syntax.js";

const result = param.optional(param.output("RESULT"));
const propertyParam = param.offering(param.literal("property"), PROPERTIES);

/** Lets `mrl check` find a misspelt property. */
function lintProperty({ written: [property = ""] }: Usage): void {
  parseProperty(property);
}

export const controlCommands: Command[] = [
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
    names: ["WIN.Get"],
    origin: "extension",
    desktop: true,
    summary: "Gives a property of the located window or control.",
    details:
      "`checked`, `enabled`, `selected`, `focused` and `expanded` are 1 or 0; a check box in its third " +
      "state is 2. `value` is the number of a slider, spin box or progress bar, or what a field holds. " +
      "`text` is what the user reads, `name` what the control is called, and `bounds` is " +
      "left,top,right,bottom on the screen. A property that the control does not have sets the timeout " +
      "flag.",
    example: { source: `${OPEN_CHECK_BOX}WIN.Get|checked|$$ON\nPRT.$$ON`, output: "1" },
    params: [propertyParam, result],
    lint: lintProperty,
    run: (machine, property, slot) =>
      desktopStep(machine, async ({ propertyOf }, state) =>
        machine.set(slot, await propertyOf(state, parseProperty(property))),
      ),
  }),
  command({
    names: ["TST.Control"],
    origin: "extension",
    desktop: true,
    summary:
      "Fails the script unless a property of the located window or control has, or soon gets, a value.",
    details:
      "The properties are those of `WIN.Get`. It waits 10 seconds, or the `w` of the search that located " +
      "the control.",
    example: { source: `${OPEN_EDIT}TST.Control|text|entry\nPRT.checked`, output: "checked" },
    check: true,
    params: [propertyParam, param.text("expected"), param.optional(param.message)],
    lint: lintProperty,
    run: (machine, property, expected, message) =>
      desktopStep(machine, ({ checkProperty }, state) =>
        checkProperty(state, parseProperty(property), expected, message),
      ),
  }),
  command({
    names: ["WIN.Check"],
    origin: "extension",
    desktop: true,
    summary: "Checks (1) or unchecks (0) the located check box, by clicking it if need be.",
    example: { source: `${OPEN_CHECK_BOX}WIN.Check|0\nWIN.Get|checked\nPRT.$tos$`, output: "0" },
    params: [param.number("1 or 0")],
    run: (machine, wanted) => desktopStep(machine, ({ setChecked }, state) => setChecked(state, wanted)),
  }),
  command({
    names: ["WIN.Select"],
    origin: "extension",
    desktop: true,
    summary: "Selects an item of the located combo box, list, table, tabs or tree, by a search pattern.",
    details:
      "In a combo box it takes the first item that matches. Elsewhere an item whose whole text is the " +
      "pattern comes first. In a tree, each further pattern names a child, and the branches are expanded on" +
      " the way.",
    example: {
      source: `${OPEN_COMBO_BOX}WIN.Select|mid*\nGCI.s|$$TXT|$$NUM\nPRT.$$NUM $$TXT`,
      output: "2 Middle",
    },
    params: [param.pattern, param.repeated(param.text("child"))],
    run: (machine, pattern, children) =>
      desktopStep(machine, ({ selectItem }, state) => selectItem(state, pattern, children)),
  }),
  command({
    names: ["WIN.Items"],
    origin: "extension",
    desktop: true,
    summary:
      "Puts the texts of all items of the located combo box, list, table, tabs or tree into an array, and pushes their number.",
    details:
      "Rows that are scrolled out of sight count; those in closed branches do not. The text of a row is its" +
      " first cell that has one.",
    example: {
      source: `${OPEN_TABLE}WIN.Items|1\nARR.Get|1|1|$$TXT\nPRT.$$TXT of $tos$`,
      output: "Otto of 4",
    },
    params: [param.arrayToFill],
    run: (machine, array) => desktopStep(machine, ({ storeItems }, state) => storeItems(state, array)),
  }),
  command({
    names: ["WIN.Cell"],
    origin: "extension",
    desktop: true,
    summary:
      "Gives the text of a cell of the located table. Rows and columns count from 1, without the header.",
    example: { source: `${OPEN_TABLE}WIN.Cell|2|3|$$TXT\nPRT.$$TXT`, output: "Otto" },
    params: [param.number("row"), param.number("column"), result],
    run: (machine, row, column, slot) =>
      desktopStep(machine, async ({ cellText }, state) =>
        machine.set(slot, await cellText(state, row, column)),
      ),
  }),
  command({
    names: ["WIN.Menu"],
    origin: "extension",
    desktop: true,
    summary: "Picks an item from the open context menu, or else from the menu bar of the located window.",
    details:
      "Each parameter is a search pattern, as in `WIN.Menu|File|Save As`. An item whose whole text is the " +
      "pattern comes first.",
    example: {
      source: `${OPEN_EDIT}WIN.RightClick\nWIN.Menu|Select All\nWIN.Type|new\nWIN.GetText\nPRT.$tos$`,
      output: "new",
    },
    params: [param.text("item"), param.repeated(param.text("subitem"))],
    run: (machine, item, subitems) =>
      desktopStep(machine, ({ pickFromMenu }, state) => pickFromMenu(state, item, subitems)),
  }),
];
