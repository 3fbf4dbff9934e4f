// A program gets its arguments as they are, with no shell between. This file says so where that may surprise.

import { clip } from "../../../text/printable.js";
import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import { FOLDER_AS_TEXT } from "../../warnings/programs.js";

const SHOWN_ARGUMENT_LENGTH = 200;
const SHOWN_ARGUMENTS = 50;
/** A folder's name at the start of a word, as in `?temp/a.txt`, `--out=?temp` or a shell's `> ?temp/a.txt`. */
const NAMED_FOLDER = /(?<=^|[\s=>"'])\?([\w-]+)(?=$|[\s\\/"'])/g;

export function checkArguments(machine: Machine, args: string[]): void {
  for (const [index, argument] of args.entries()) {
    // Node refuses this too, but its message cuts the argument, and so could leave a part of a secret unmasked.
    if (argument.includes("\0"))
      throw new ScriptError(`argument ${index + 1} holds a NUL character, which no program can be given`);
    if (!argument.includes("?")) continue;
    for (const [written, name = ""] of argument.matchAll(NAMED_FOLDER)) {
      if (!machine.paths.isFolderName(name)) continue;
      const advice = `set a variable with VAF.$$DIR=${written}, and pass that`;
      machine.warn(
        FOLDER_AS_TEXT,
        `the program gets ${quote(argument)} as it stands, and knows no ${written}; ${advice}`,
      );
    }
  }
}

/** For a failure. Quotes show where each argument begins and ends. */
export function describeCommand(program: string, args: string[]): string {
  const words = [program, ...args.slice(0, SHOWN_ARGUMENTS)].map((word) => clip(word, SHOWN_ARGUMENT_LENGTH));
  const shown = words.map((word) => (/^[^\s"']+$/.test(word) ? word : JSON.stringify(word)));
  return shown.join(" ") + (args.length > SHOWN_ARGUMENTS ? " …" : "");
}
