import { describeError } from "../../../errors.js";
import { FILE_SLOT_COUNT } from "../../limits.js";
import type { Machine } from "../../runtime/machine.js";
import { ScriptError } from "../../script-error.js";
import type { Slot } from "../command.js";
import { readTextFile } from "../file/access.js";
import { TextDocument } from "./text-document.js";
import { NOT_LOADED, textStateOf } from "./text-state.js";

/** The document, or why it cannot be read. */
function load(machine: Machine, path: string): TextDocument | string {
  let document: TextDocument;
  try {
    document = TextDocument.loaded({ path, ...readTextFile(machine, path) });
  } catch (error) {
    if (error instanceof ScriptError) throw error;
    return `cannot load ${path}: ${describeError(error)}`;
  }
  machine.allocated(document.content.length);
  return document;
}

export function loadIntoFreeSlot(machine: Machine, written: string, result: Slot): void {
  machine.clearTimeoutFlag();
  const { slots } = textStateOf(machine);
  let index = 0;
  while (slots[index]) index++;
  const loaded =
    index === FILE_SLOT_COUNT
      ? `all ${FILE_SLOT_COUNT} file slots are in use; free one with LOF.!`
      : (machine.paths.whyImpossible(written) ?? load(machine, machine.paths.resolve(written)));
  if (typeof loaded === "string") machine.setTimeoutFlag(loaded);
  else slots[index] = loaded;
  machine.set(result, typeof loaded === "string" ? NOT_LOADED : index);
}

export function loadIntoBuffer(machine: Machine, path: string): void {
  const loaded = load(machine, path);
  if (typeof loaded === "string") throw new ScriptError(loaded);
  textStateOf(machine).buffer = loaded;
}
