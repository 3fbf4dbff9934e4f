import { isAscii } from "node:buffer";
import { declaredEncoding } from "../../../files/encodings/declared-encoding.js";
import { encodingFromHead, UTF8 } from "../../../files/encodings/encoding.js";
import { describeError } from "../../../text/errors.js";
import { FILE_SLOT_COUNT, MAX_VALUE_CHARACTERS } from "../../limits.js";
import type { Machine } from "../../runtime/machine.js";
import { ScriptError } from "../../script-error.js";
import type { Slot } from "../command.js";
import { readContent, readTextFile } from "../file/access.js";
import { encodingChoiceOf } from "../file/encoding-choice.js";
import { TextDocument, type TextOrigin } from "./text-document.js";
import { NOT_LOADED, textStateOf } from "./text-state.js";

function readOrigin(machine: Machine, path: string): TextOrigin {
  const { bytes, isCompressed } = readContent(machine, path);
  machine.allocated(bytes.length);
  const isPlain =
    !encodingChoiceOf(machine).name &&
    !declaredEncoding(bytes) &&
    !encodingFromHead(bytes) &&
    isAscii(bytes) &&
    !bytes.includes(0);
  if (!isPlain || bytes.length > MAX_VALUE_CHARACTERS)
    return { path, isCompressed, ...readTextFile(machine, path, bytes) };
  let text: string | undefined;
  return {
    path,
    isCompressed,
    encoding: UTF8,
    asciiBytes: bytes,
    get text() {
      text ??= machine.checked(bytes.toString("latin1"));
      return text;
    },
  };
}

/** The document, or why it cannot be read. */
function load(machine: Machine, path: string): TextDocument | string {
  try {
    return new TextDocument(readOrigin(machine, path));
  } catch (error) {
    if (error instanceof ScriptError || !(error instanceof Error)) throw error;
    return `cannot load ${path}: ${describeError(error)}`;
  }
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
  machine.set(result, typeof loaded === "string" ? NOT_LOADED : index);
  if (typeof loaded === "string") machine.setTimeoutFlag(loaded);
  else slots[index] = loaded;
}

export function loadIntoBuffer(machine: Machine, path: string): void {
  const loaded = load(machine, path);
  if (typeof loaded === "string") throw new ScriptError(loaded);
  textStateOf(machine).buffer = loaded;
}
