// Moves the keyboard focus, and changes the text of fields.
import { DesktopFailure, readOnly } from "../../desktop-failure.js";
import { middleOf } from "../../geometry.js";
import { CTRL, namedKey } from "../../keys.js";
import type { Accessible } from "./accessible.js";
import { clickOn, scrollIntoView } from "./pointing.js";
import { contentsOf, isEdit } from "./reading.js";
import { WIN32_CLASSES } from "./roles.js";

const FOCUS_LIMIT_MS = 3000;
const BESIDE_PIXELS = 24;
const TEXT_LIMIT_MS = 3000;

type Selection = [start: number, end: number];

/** Returns once the object has the focus, with its caret and selection as they were. */
export async function focus(object: Accessible): Promise<void> {
  const hasFocus = async (): Promise<boolean> => (await object.states()).focused;
  if (await hasFocus()) return;
  const { toolkit, session } = object.context;
  // GTK selects all on focus, so the selection is restored. Typing would otherwise wipe the text, unlike on
  // Windows.
  const selection = isEdit(object) && toolkit.startsWith("gtk") && (await selectionOf(object));
  let isTaken = true;
  if (toolkit !== "gtk4") isTaken = await object.call("Component.GrabFocus");
  else if (isEdit(object)) await clickOn(object);
  else return focusWithMouse(object);
  // A combo box or a table passes the focus on to one of its parts.
  const isPassedOn = !isEdit(object) && toolkit !== "chromium";
  if (isPassedOn ? !isTaken : !(isTaken && (await session.waiter.until(hasFocus, FOCUS_LIMIT_MS)))) {
    throw takesNoKeyboard();
  }
  if (!selection) return;
  await object.call("Text.SetCaretOffset", "i", selection[1]);
  if (selection[1] > selection[0]) await object.call("Text.AddSelection", "ii", ...selection);
}

/** GTK 4 takes no request for the focus. A button gets it from a press that is released beside it. */
async function focusWithMouse(object: Accessible): Promise<void> {
  const { session, window } = object.context;
  const holdsFocus = async (inner: Accessible): Promise<boolean> =>
    (await inner.states()).focused ||
    (await Promise.all((await inner.children()).map(holdsFocus))).includes(true);
  // For tabs, it is their notebook that holds the focus.
  const notebook = object.role === "page tab list" ? object.parent : undefined;
  if ((await holdsFocus(object)) || (await notebook?.states())?.focused) return;
  if (
    WIN32_CLASSES[object.role] === "Button" &&
    object.ownRole !== "switch" &&
    (await scrollIntoView(object))
  ) {
    const extents = await object.extents();
    await window.drag(middleOf(extents), { ...middleOf(extents), y: extents.bottom + BESIDE_PIXELS });
    if (await session.waiter.until(() => holdsFocus(object), FOCUS_LIMIT_MS)) return;
  }
  throw new DesktopFailure(
    "GTK 4 gives this control the keyboard only when it is clicked; use WIN.Click first",
  );
}

function takesNoKeyboard(): DesktopFailure {
  return new DesktopFailure("the located control does not take the keyboard; locate another one");
}

export async function setText(edit: Accessible, text: string): Promise<void> {
  await assertWritable(edit);
  if (await edit.has("EditableText")) return change(edit, "SetTextContents", "s", text);
  await typeOver(edit, text, "all");
  if (edit.role === "password text") return;
  const isSet = async (): Promise<boolean> => (await contentsOf(edit)) === text.replace(/\r\n?/g, "\n");
  if (await edit.context.session.waiter.until(isSet, TEXT_LIMIT_MS)) return;
  throw new DesktopFailure(
    "the field did not take the text as it is; use WIN.Type if it formats or limits its text",
  );
}

export async function replaceSelection(edit: Accessible, text: string): Promise<void> {
  await assertWritable(edit);
  if (!(await edit.has("EditableText"))) return typeOver(edit, text, "selection");
  const [start, end] = await selectionOf(edit);
  if (end > start) await change(edit, "DeleteText", "ii", start, end);
  // Qt counts in UTF-16. GTK takes a length in bytes, but offsets in characters.
  const [length, characters] =
    edit.toolkit === "qt" ? [text.length, text.length] : [Buffer.byteLength(text), [...text].length];
  await change(edit, "InsertText", "isi", start, text, length);
  await edit.call("Text.SetCaretOffset", "i", start + characters);
}

/** Replaces a field's text by typing, as Chromium takes text only from the keyboard. */
async function typeOver(edit: Accessible, text: string, what: "all" | "selection"): Promise<void> {
  const { window } = edit.context;
  const unfit = (await edit.states()).multiline ? /[^\P{Cc}\r\n]/u : /\p{Cc}/u;
  if (unfit.test(text)) {
    throw new DesktopFailure(
      "a tab or line end would leave this field; paste it with CLP.Set and WIN.Keys|ctrl+v",
    );
  }
  if ((await window.activate()) === "refused") {
    throw new DesktopFailure(
      "the window cannot be made the active one, so no text was set; is a dialog open?",
    );
  }
  await focus(edit);
  if (what === "all") await window.press([CTRL, "a"]);
  if (text !== "") return window.type(text);
  const [start, end] = await selectionOf(edit);
  if (what === "all" || end > start) await window.press([namedKey("backspace")]);
}

async function assertWritable(edit: Accessible): Promise<void> {
  const states = await edit.states();
  // Qt never marks a spin box as editable.
  const isEditable = states.editable || (edit.toolkit === "qt" && edit.role === "spin button");
  if (!isEditable || states.readOnly) throw readOnly();
}

/** Without a selection, both ends are at the caret. */
async function selectionOf(edit: Accessible): Promise<Selection> {
  if (await edit.call<number>("Text.GetNSelections")) {
    const [start, end] = await edit.call<Selection>("Text.GetSelection", "i", 0);
    return start <= end ? [start, end] : [end, start];
  }
  const caret = await edit.get<number>("Text.CaretOffset");
  return [caret, caret];
}

async function change(
  edit: Accessible,
  method: string,
  signature: string,
  ...body: unknown[]
): Promise<void> {
  if (!(await edit.call(`EditableText.${method}`, signature, ...body))) throw readOnly();
}
