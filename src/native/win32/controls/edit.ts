// Changes the text of an edit control or combo box, and reads it back.
import { DesktopFailure } from "../../desktop-failure.js";
import {
  expectText,
  isReplaced,
  isText,
  numberNotTaken,
  numbersIn,
  type Selection,
  textNotTaken,
} from "../../read-back.js";
import type { Waiter } from "../../waiter.js";
import { wideString } from "../bindings/dll.js";
import { send, sendForPointer } from "../messages.js";
import { isKindOf, parentOf, styleOf, visibleChildren } from "../window-info.js";
import { kindByClass } from "./kinds.js";

const WM_SETTEXT = 0xc;
const WM_GETTEXTLENGTH = 0xe;
const EM_GETSEL = 0xb0;
const EM_REPLACESEL = 0xc2;
const UDM_GETBUDDY = 0x46a;
const UDM_GETBASE = 0x46e;
const UDM_GETPOS32 = 0x472;
const UDS_SETBUDDYINT = 2;

export interface Field {
  readonly handle: number;
  readonly waiter: Waiter;
  /** Windows tells another program only the length of its text, if that. */
  readonly isPassword: boolean;
  text(): Promise<string>;
}

export async function setText(field: Field, text: string): Promise<void> {
  if (send(field.handle, WM_SETTEXT, 0, wideString(text)) <= 0)
    throw new DesktopFailure("the located control takes no text; in a combo box, use WIN.Select");
  if (field.isPassword) return expectLength(field.handle, text.length);
  await expectText(field.waiter, () => field.text(), isText(text));
  await expectNumberTaken(field);
}

export async function replaceSelection(field: Field, text: string): Promise<void> {
  const { handle } = field;
  const [length, selection] = [send(handle, WM_GETTEXTLENGTH), selectionOf(handle)];
  const before = field.isPassword ? "" : await field.text();
  send(handle, EM_REPLACESEL, 1, wideString(text));
  if (field.isPassword)
    return selection && expectLength(handle, length - (selection[1] - selection[0]) + text.length);
  await expectText(field.waiter, () => field.text(), isReplaced(before, selection, text));
  await expectNumberTaken(field);
}

/** Undefined for rich text, and beyond the 16 bits that the answer has for each end. */
function selectionOf(hwnd: number): Selection | undefined {
  const ends = isKindOf(hwnd, /rich/i) ? -1 : send(hwnd, EM_GETSEL);
  return ends === -1 || send(hwnd, WM_GETTEXTLENGTH) > 0xffff ? undefined : [ends & 0xffff, ends >>> 16];
}

function expectLength(hwnd: number, wanted: number): void {
  const length = send(hwnd, WM_GETTEXTLENGTH);
  if (length > 0 && length !== wanted) throw textNotTaken(length);
}

/** A field with arrows shows any number, but its program gets one from their range. */
async function expectNumberTaken(field: Field): Promise<void> {
  const arrows = visibleChildren(parentOf(field.handle)).find(
    (hwnd) =>
      kindByClass(hwnd)?.role === "spin button" &&
      styleOf(hwnd) & UDS_SETBUDDYINT &&
      (sendForPointer(hwnd, UDM_GETBUDDY) | 0) === (field.handle | 0),
  );
  if (!arrows || send(arrows, UDM_GETBASE) !== 10) return;
  const shown = numbersIn(await field.text());
  const value = send(arrows, UDM_GETPOS32);
  if (shown.length > 0 && !shown.includes(value)) throw numberNotTaken(value);
}
