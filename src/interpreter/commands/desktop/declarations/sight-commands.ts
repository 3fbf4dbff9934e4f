import { type Command, command, type Param, param } from "../../command.js";
import { checkConstant } from "../../lookup.js";
import { desktopStep } from "../step.js";
import { OPEN_WINDOW } from "./examples.js";
import { checkPattern, IMAGE_OPTIONS, READ_OPTIONS, TEXT_OPTIONS } from "./sight-syntax.js";

const sight = (): Promise<typeof import("../seeing/see.js")> => import("../seeing/see.js");

const optionsParam = ({ words }: { words: string[] }): Param<string | undefined> =>
  param.optional(param.offering(param.text("options"), words));

export const sightCommands: Command[] = [
  command({
    names: ["SEE.Text"],
    origin: "extension",
    desktop: true,
    summary: "Locates a text in the located window by text recognition, and waits for it to appear.",
    details:
      "`text` is a search pattern. The options, joined by `;`, are `Nth=` (which match, in the order of reading), " +
      "`Wait=` (10 seconds), `Language=` (`eng`), and `Right=` and `Below=`, which move the target by pixels. " +
      "A miss, or several matches without `Nth=`, set the timeout flag. It needs the program `tesseract`. " +
      "See [Seeing](seeing.md).",
    example: {
      source: `${OPEN_WINDOW}SEE.Text|Click icon\nSEE.Read|$$TXT\nPRT.$$TXT`,
      output: "Click icon to change mode",
    },
    params: [param.text("text"), optionsParam(TEXT_OPTIONS)],
    lint(use) {
      checkConstant(use, 0, checkPattern);
      checkConstant(use, 1, TEXT_OPTIONS.parse);
    },
    run: (machine, pattern, options) =>
      desktopStep(machine, async (_, state) =>
        (await sight()).seeText(state, checkPattern(pattern), TEXT_OPTIONS.parse(options)),
      ),
  }),
  command({
    names: ["SEE.Image"],
    origin: "extension",
    desktop: true,
    summary: "Locates a place in the located window by a picture of it, and waits for it to appear.",
    details:
      "The options are `Similar=` (0.98; 1 allows no difference), and `Nth=`, `Wait=`, `Right=` and `Below=` " +
      "as for `SEE.Text`. The picture must have the size that it has on the screen.",
    example: {
      source: `${OPEN_WINDOW}SCW.ct|Button|Page 2\nCAP.Target=file|page.png\nSEE.Image|page.png\nWIN.Click\nSCW.ct|Button|Inform\nPRT.turned`,
      output: "turned",
    },
    params: [param.path("picture.png"), optionsParam(IMAGE_OPTIONS)],
    lint: (use) => checkConstant(use, 1, IMAGE_OPTIONS.parse),
    run: (machine, file, options) =>
      desktopStep(machine, async (_, state) =>
        (await sight()).seeImage(state, file, IMAGE_OPTIONS.parse(options)),
      ),
  }),
  command({
    names: ["SEE.Read"],
    origin: "extension",
    desktop: true,
    summary: "Gives the text in the located window or control, by text recognition.",
    details:
      "Lines are joined by `$lf$`. After `SEE.Text` or `SEE.Image` it gives the phrases at the target. If it reads " +
      "nothing, it waits, and then sets the timeout flag. The options are `Wait=` and `Language=`.",
    example: { source: `${OPEN_WINDOW}SCW.ct|Button|Page 2\nSEE.Read|$$TXT\nPRT.$$TXT`, output: "Page 2" },
    params: [param.output("TEXT", "recognisedResult"), optionsParam(READ_OPTIONS)],
    lint: (use) => checkConstant(use, 1, READ_OPTIONS.parse),
    run: (machine, result, options) =>
      desktopStep(machine, async (_, state) =>
        machine.set(result, await (await sight()).seeRead(state, READ_OPTIONS.parse(options))),
      ),
  }),
];
