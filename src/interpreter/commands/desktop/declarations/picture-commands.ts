import type { Machine } from "../../../runtime/machine.js";
import { attachFile } from "../../check/index.js";
import { type Command, command, type Param, param } from "../../command.js";
import { desktopStep } from "../step.js";
import { CAPTURE_SETTINGS, captureParams } from "./capture-syntax.js";
import { OPEN_COMBO_BOX } from "./examples.js";

/** A pixel that cannot be read sets the timeout flag, and is neither the colour nor another. */
async function pixelTest(machine: Machine, point: string, colour: string, wanted: boolean): Promise<boolean> {
  return (await desktopStep(machine, ({ pixelIs }, state) => pixelIs(state, point, colour))) === wanted;
}

const captureOptions: [Param<string | undefined>, ...Param[]] = [
  param.optional(param.offering(param.literal("options"), CAPTURE_SETTINGS)),
];
const pixelParams = [param.text("x,y"), param.text("RRGGBB")] as const;

export const pictureCommands: Command[] = [
  command({
    names: ["CAP."],
    origin: "manual",
    desktop: true,
    summary: "Captures a window or a part of the screen, and keeps the picture with the script's result.",
    details: [
      "Options are joined by `;`. The first of each list is the default.",
      "",
      "- `Source=`: `window` (the located one; quadrants may follow), `desktop`, `handle` (a handle follows), " +
        "`screen-coords` or `sc` (left,top,right,bottom follow), `window-coords` or `wc` (the same from the " +
        "window's outer corner, or quadrants).",
      "- `Target=`: `clipboard`, `file` (the last parameter; BMP, or PNG if named `.png`), `variable` or `var` " +
        "(the last parameter; width and height as 32-bit little-endian, then top-down BGRA).",
      "- `Frame=`: `no border` or `no frame`, `title`, `full`.",
      "",
      "Right and bottom are exclusive. Quadrants are a 4x4 grid over the full window: `{D1,D4}` is its last " +
        "column. Parts off the screen are black. A capture has at most 50 million pixels.",
    ].join("\n"),
    syntax: "CAP.[Source=...;Target=...;Frame=...][|coordinates, quadrants or handle][|file or $$PICTURE]",
    example: {
      source: "CAP.Source=sc;Target=var|0,0,10,10|$$PIC\nLEN.$$PIC|$$LEN\nPRT.$$LEN",
      output: "408",
    },
    params: captureOptions,
    paramsFor: captureParams,
    run: (machine, options, ...values) =>
      desktopStep(machine, ({ capture }, state) => capture(state, options, values)),
  }),
  command({
    names: ["GPC."],
    origin: "inferred",
    desktop: true,
    summary: "Gives the colour of a screen pixel as RRGGBB.",
    example: { source: "GPC.0,0|$$RGB\nLEN.$$RGB|$$LEN\nPRT.$$LEN digits", output: "6 digits" },
    params: [param.text("x,y"), param.optional(param.output("COLOUR"))],
    run: (machine, point, colour) =>
      desktopStep(machine, async ({ pixelColour }, state) =>
        machine.set(colour, await pixelColour(state, point)),
      ),
  }),
  command({
    names: ["IPC."],
    origin: "inferred",
    desktop: true,
    summary: "Opens a block that runs if a screen pixel has a colour.",
    example: { source: "GPC.0,0|$$RGB\nIPC.0,0|$$RGB\n  PRT.unchanged\nEIF.", output: "unchanged" },
    params: pixelParams,
    test: (machine, point, colour) => pixelTest(machine, point, colour, true),
  }),
  command({
    names: ["NPC."],
    origin: "inferred",
    desktop: true,
    summary: "Opens a block that runs if a screen pixel has another colour.",
    example: { source: "NPC.0,0|FF00FF\n  PRT.not magenta\nEIF.", output: "not magenta" },
    params: pixelParams,
    test: (machine, point, colour) => pixelTest(machine, point, colour, false),
  }),
  command({
    names: ["TST.Image"],
    origin: "extension",
    desktop: true,
    summary: "Fails the script unless the located window or control looks like a baseline picture.",
    details:
      "It compares the client area, and tries for 2 seconds. `percent` is the share of pixels that may differ " +
      "(0). A failure keeps the expected and actual pictures and their difference. `--update-baselines` writes " +
      "a baseline that is missing or does not match.",
    example: {
      source: `${OPEN_COMBO_BOX}CAP.Target=file|combo.png\nTST.Image|combo.png\nPRT.same`,
      output: "same",
    },
    check: true,
    params: [param.path("baseline.png"), param.optional(param.number("percent"))],
    run: (machine, file, percent = 0) =>
      desktopStep(machine, ({ checkImage }, state) => checkImage(state, file, percent)),
  }),
  command({
    names: ["UCV.ldi"],
    origin: "inferred",
    summary: "Shows an image by keeping it with the script's result. It needs no desktop.",
    example: { source: "FIL.Write|dot.gif|GIF89a\nUCV.ldi|dot.gif", output: "" },
    params: [param.path("path")],
    run: attachFile,
  }),
];
