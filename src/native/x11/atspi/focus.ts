// Moves the keyboard focus.
import { DesktopFailure } from "../../desktop-failure.js";
import { middleOf, type Point, type Rect } from "../../geometry.js";
import type { Selection } from "../../read-back.js";
import type { Accessible } from "./accessible.js";
import { clickOn, scrollIntoView } from "./pointing.js";
import { isEdit } from "./reading.js";
import { WIN32_CLASSES } from "./roles.js";
import { isWebContent } from "./visibility.js";

const FOCUS_LIMIT_MS = 3000;
const INSIDE_PIXELS = 10;
const BESIDE_PIXELS = 24;

const startOf = (area: Rect): Point => ({ ...middleOf(area), x: area.left + INSIDE_PIXELS });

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
  // The middle of a spin box may be one of its buttons.
  else if (isEdit(object)) await clickOn(object, object.role === "spin button" ? startOf : middleOf);
  else return focusWithMouse(object);
  // A combo box or a table passes the focus on to one of its parts.
  const isPassedOn = !isEdit(object) && toolkit !== "chromium" && !isWebContent(object);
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

/** Without a selection, both ends are at the caret. */
export async function selectionOf(edit: Accessible): Promise<Selection> {
  if (await edit.call<number>("Text.GetNSelections")) {
    const [start, end] = await edit.call<Selection>("Text.GetSelection", "i", 0);
    return start <= end ? [start, end] : [end, start];
  }
  const caret = await edit.get<number>("Text.CaretOffset");
  return [caret, caret];
}
