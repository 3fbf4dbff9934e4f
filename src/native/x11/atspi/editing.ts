// Changes the text of fields, and reads it back.
import { DesktopFailure, ignoreGone, readOnly } from "../../desktop-failure.js";
import { CTRL, namedKey } from "../../keys.js";
import {
  EFFECT_LIMIT_MS,
  expectText,
  isReplaced,
  isText,
  numberNotTaken,
  numbersIn,
  type Selection,
  type TextTest,
} from "../../read-back.js";
import type { Accessible } from "./accessible.js";
import { focus, selectionOf } from "./focus.js";
import { contentsOf, isEdit, numberOf } from "./reading.js";
import { isWebContent } from "./visibility.js";

const PASSWORD_MARK = "x";

export async function setText(field: Accessible, text: string): Promise<void> {
  const edit = await writablePartOf(field);
  await changeText(edit, isText(shownAs(edit, text)), {
    request: () => request(edit, "SetTextContents", "s", text),
    type: () => typeOver(edit, text, "all"),
  });
}

export async function replaceSelection(field: Accessible, text: string): Promise<void> {
  const edit = await writablePartOf(field);
  // A field that is typed into shows its selection only while it has the keyboard.
  if (!(await takesRequests(edit))) await takeKeyboard(edit);
  const [before, selection] = [await shownText(edit), await selectionOf(edit)];
  const passes = isReplaced(before, await inUnits(edit, before, selection), shownAs(edit, text));
  await changeText(edit, passes, {
    request: () => requestReplacement(edit, selection, text),
    type: () => typeOver(edit, text, "selection"),
  });
}

/** Changes a text by request or, where that has no effect, by typing. Returns once the program has the text. */
async function changeText(
  edit: Accessible,
  passes: TextTest,
  ways: Record<"request" | "type", () => Promise<void>>,
): Promise<void> {
  const { session, window } = edit.context;
  const before = await shownText(edit);
  const spinBox = spinBoxOf(edit);
  const showedValue = spinBox !== undefined && (await showsValue(spinBox, before));
  const hasEffect = async (): Promise<boolean> => {
    const held = await shownText(edit).catch(ignoreGone);
    return held !== before || passes(held);
  };
  const byRequest = await takesRequests(edit);
  if (byRequest) await ways.request();
  if (!byRequest || !(await session.waiter.until(hasEffect, EFFECT_LIMIT_MS))) await ways.type();
  await window.catchUp().catch(ignoreGone);
  // A spin box may add a unit or zeros.
  const isThere = (held: string): boolean =>
    passes(held) || (spinBox !== undefined && numbersIn(held).map(String).some(passes));
  const expectIt = (): Promise<void> => expectText(session.waiter, () => shownText(edit), isThere);
  await expectIt();
  if (spinBox && (await commit(edit, spinBox, showedValue).catch(ignoreGone))) await expectIt();
}

/**
 * A spin box shows any text, but may check it and pass it on only when the keyboard leaves. Tells whether that was
 * needed. Its value is a proof only if it `showedValue` before, and not a date, a name or a number in another base.
 */
async function commit(edit: Accessible, spinBox: Accessible, showedValue: boolean): Promise<boolean> {
  const { session, window } = edit.context;
  const shown = await shownText(edit);
  const isTaken = (): Promise<boolean> => showsValue(spinBox, shown);
  if (await isTaken()) return false;
  await takeKeyboard(edit);
  await window.press([namedKey("tab")]);
  await window.catchUp();
  if (showedValue && numbersIn(shown).length > 0 && !(await session.waiter.until(isTaken, EFFECT_LIMIT_MS)))
    throw numberNotTaken((await numberOf(spinBox)) as number);
  await focus(edit);
  return true;
}

async function showsValue(spinBox: Accessible, text: string): Promise<boolean> {
  return numbersIn(text).includes((await numberOf(spinBox)) ?? Number.NaN);
}

const spinBoxOf = (edit: Accessible): Accessible | undefined =>
  [edit, ...edit.ancestors.slice(0, 2)].find(({ role }) => role === "spin button");

/**
 * Whether a request for a text is worth trying. Firefox confirms it and does nothing. A Swing field of one line may
 * pass its text on only if it had the keyboard.
 */
async function takesRequests(edit: Accessible): Promise<boolean> {
  if (edit.toolkit === "firefox" || (edit.toolkit === "java" && !(await edit.states()).multiline))
    return false;
  return edit.has("EditableText");
}

/** A password field tells only its length. */
async function shownText(edit: Accessible): Promise<string> {
  if (edit.role !== "password text") return contentsOf(edit);
  return PASSWORD_MARK.repeat(await edit.get<number>("Text.CharacterCount"));
}

const shownAs = (edit: Accessible, text: string): string =>
  edit.role === "password text" ? PASSWORD_MARK.repeat(offsetAfter(edit, text)) : text;

const countsUnits = ({ toolkit }: Accessible): boolean => toolkit === "qt" || toolkit === "java";

const offsetAfter = (edit: Accessible, text: string): number => (countsUnits(edit) ? text : [...text]).length;

/** The selection in UTF-16 units of `text`. Undefined in rich text, where a whole paragraph counts as one. */
async function inUnits(edit: Accessible, text: string, selection: Selection): Promise<Selection | undefined> {
  if (isWebContent(edit) && (await edit.get<number>("Text.CharacterCount")) !== offsetAfter(edit, text))
    return undefined;
  if (countsUnits(edit)) return selection;
  return selection.map((offset) => [...text].slice(0, offset).join("").length) as Selection;
}

async function requestReplacement(edit: Accessible, [start, end]: Selection, text: string): Promise<void> {
  if (end > start) await request(edit, "DeleteText", "ii", start, end);
  // GTK takes a length in bytes, but offsets in characters.
  await request(
    edit,
    "InsertText",
    "isi",
    start,
    text,
    countsUnits(edit) ? text.length : Buffer.byteLength(text),
  );
  await edit.call("Text.SetCaretOffset", "i", start + offsetAfter(edit, text));
}

async function request(
  edit: Accessible,
  method: string,
  signature: string,
  ...body: unknown[]
): Promise<void> {
  if (!(await edit.call(`EditableText.${method}`, signature, ...body))) throw readOnly();
}

async function typeOver(edit: Accessible, text: string, what: "all" | "selection"): Promise<void> {
  const { window } = edit.context;
  const unfit = (await edit.states()).multiline ? /[^\P{Cc}\r\n]/u : /\p{Cc}/u;
  if (unfit.test(text)) {
    throw new DesktopFailure(
      "a tab or line end would leave this field; paste it with CLP.Set and WIN.Keys|ctrl+v",
    );
  }
  await takeKeyboard(edit);
  if (what === "all") await window.press([CTRL, "a"]);
  if (text !== "") return window.type(text);
  const [start, end] = await selectionOf(edit);
  if (what === "all" || end > start) await window.press([namedKey("backspace")]);
}

async function takeKeyboard(edit: Accessible): Promise<void> {
  if ((await edit.context.window.activate()) === "refused") {
    throw new DesktopFailure(
      "the window cannot be made the active one, so no text was set; is a dialog open?",
    );
  }
  await focus(edit);
}

/** The field itself, or the one inside a spin box that only shows its text. */
async function writablePartOf(field: Accessible): Promise<Accessible> {
  const { editable, readOnly: isReadOnly } = await field.states();
  const isSpinBox = field.role === "spin button";
  // Qt never marks a spin box as editable.
  if (!isReadOnly && (editable || (isSpinBox && field.toolkit === "qt"))) return field;
  const children = isSpinBox && !isReadOnly ? await field.children() : [];
  const inner = [...children, ...(await Promise.all(children.map((child) => child.children()))).flat()].find(
    isEdit,
  );
  if (!inner) throw readOnly();
  return writablePartOf(inner);
}
