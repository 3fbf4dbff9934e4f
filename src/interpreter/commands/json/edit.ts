// JSN.Set: finds the places that a path means, and has editor.ts change them.

import { withStrayBytesRead } from "../../../files/encodings/stray-bytes.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { toText } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import type { Slot } from "../command.js";
import { JsonEditor } from "./editor.js";
import { assertJsonLength, MAX_JSON_DEPTH, parseJson, TOO_DEEP } from "./parse.js";
import { keysOf, Selection } from "./path/select.js";
import { parseJsonPath, type Segment } from "./path/syntax.js";
import { isJsonMode } from "./set-mode.js";
import { type Key, toJson } from "./value.js";

const SUBJECT = "the variable's text";

/** For each variable, the editor that made its last text. */
const editorsOf = attemptState(() => new Map<Slot, JsonEditor>());

/** The name or the index, if the segment selects just that. */
function keyOf({ descends, selectors: [selector, ...more] }: Segment): Key | undefined {
  if (descends || more.length > 0) return undefined;
  return selector?.kind === "name" ? selector.name : selector?.kind === "index" ? selector.index : undefined;
}

function editorOf(machine: Machine, slot: Slot): JsonEditor {
  const written = toText(machine.variables[slot] ?? "");
  const known = editorsOf(machine).get(slot);
  if (known?.text === written) return known;
  const text = written.trim() === "" ? "null" : written;
  parseJson(machine, text, SUBJECT);
  const editor = new JsonEditor(text);
  editorsOf(machine).set(slot, editor);
  return editor;
}

export function setValue(machine: Machine, slot: Slot, path: string, value: string, mode?: string): void {
  const json = isJsonMode(mode)
    ? toJson(parseJson(machine, value, "the value"))
    : JSON.stringify(withStrayBytesRead(value));
  const [editor, segments] = [editorOf(machine, slot), parseJsonPath(path)];
  if (segments.length > MAX_JSON_DEPTH) throw new ScriptError(TOO_DEEP);
  // Filters and wildcards must find something. The plain names and indexes after them may be new.
  const searched = segments.findLastIndex((segment) => keyOf(segment) === undefined) + 1;
  const keys = segments.slice(searched).map(keyOf) as Key[];
  if (searched === 0) {
    assertJsonLength(editor.text.length + json.length);
    editor.set(keys, json);
    machine.set(slot, machine.checked(editor.text));
    return;
  }
  const nodes = new Selection(machine, parseJson(machine, editor.text, SUBJECT)).select(
    segments.slice(0, searched),
  );
  if (nodes.length === 0) throw new ScriptError(`the JSON has nothing to set at ${quote(path)}`);
  assertJsonLength(editor.text.length + nodes.length * json.length);
  const places = nodes.map((node) => [...keysOf(node), ...keys]);
  machine.set(slot, machine.checked(editor.textWith(places, json)));
}
