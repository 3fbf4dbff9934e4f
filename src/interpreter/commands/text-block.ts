// The parser gathers a block's lines, in ../syntax/text-block.ts.

import { quote, ScriptError } from "../script-error.js";
import { type Command, command, type Param, param } from "./command.js";

const result = param.output("RESULT");
const text: Param<string> = { kind: "block", name: "text" };
const rawText: Param<string> = { kind: "rawBlock", name: "text" };
const blockMode = param.optional(param.offering(param.literal("raw"), ["raw"]));

export const textBlockCommands: Command[] = [
  command({
    names: ["STR.Block"],
    origin: "extension",
    summary:
      "Sets a variable to the lines up to `STR.End`, in which nothing is split and nothing is a comment.",
    details:
      "Their common indentation is removed, and they are joined by `$lf$`, with none after the last. " +
      "Variables and constants are put in, unless `raw` follows.",
    example: {
      source: "$$CITY=Oslo\nSTR.Block|$$TXT\n  name || ' ' || city\n    in $$CITY\nSTR.End\nPRT.$$TXT",
      output: "name || ' ' || city\n  in Oslo",
    },
    params: [result, blockMode, text],
    paramsFor([, written = ""]) {
      const mode = written.trim().toLowerCase();
      if (mode !== "" && mode !== "raw")
        throw new ScriptError(
          `only raw may follow the variable, not ${quote(written)}; the text begins on the next line`,
        );
      return [result, blockMode, mode === "raw" ? rawText : text];
    },
    run: (machine, slot, _, lines) => machine.set(slot, lines),
  }),
  command({
    names: ["STR.End"],
    origin: "extension",
    summary: "Ends the text of a `STR.Block`.",
    example: { source: "STR.Block|$$TXT|raw\n  costs $$5\nSTR.End\nPRT.$$TXT", output: "costs $$5" },
    params: [],
    // The parser consumes the STR.End that closes a block, so one that becomes a statement is a stray one.
    lint: (use) => use.error("STR.End has no STR.Block before it"),
    run() {},
  }),
];
