import type { ComboBox } from "../../desktop.js";
import { CannotSee, DesktopFailure } from "../../desktop-failure.js";
import * as win from "../bindings/api.js";
import { readWide } from "../bindings/dll.js";
import { post, send } from "../messages.js";
import { classOf, parentOf, styleOf } from "../window-info.js";

const WM_COMMAND = 0x111;
const CB_GETCOUNT = 0x146;
const CB_GETCURSEL = 0x147;
const CB_GETLBTEXT = 0x148;
const CB_GETLBTEXTLEN = 0x149;
const CB_SETCURSEL = 0x14e;
const CBEM_GETCOMBOCONTROL = 0x406;
const CBN_SELCHANGE = 1;
const CBN_SELENDOK = 9;
const CBS_OWNERDRAW = 0x10 | 0x20;
const CBS_HASSTRINGS = 0x200;
/** CB_GETLBTEXT takes no buffer size, and the item may grow after we asked for its length. */
const SPARE_CHARACTERS = 32_768;

const isExtended = (hwnd: number): boolean => classOf(hwnd).toLowerCase() === "comboboxex32";

/** A ComboBoxEx32 keeps the texts of the plain combo box inside it. */
export function textKeeperOf(comboBox: number): number {
  return isExtended(parentOf(comboBox)) ? parentOf(comboBox) : comboBox;
}

export class Win32ComboBox implements ComboBox {
  private readonly hwnd: number;

  constructor(located: number) {
    this.hwnd = textKeeperOf(located);
  }

  async count(): Promise<number> {
    return Math.max(0, send(this.hwnd, CB_GETCOUNT));
  }

  async selectedIndex(): Promise<number> {
    return send(this.hwnd, CB_GETCURSEL);
  }

  async item(index: number): Promise<string> {
    const style = styleOf(this.hwnd);
    if (style & CBS_OWNERDRAW && !(style & CBS_HASSTRINGS) && !isExtended(this.hwnd)) {
      throw new CannotSee(
        "this combo box draws its own items and keeps no text for them; GCI.c counts them, and CAP. shows them",
      );
    }
    const length = this.sendForItem(CB_GETLBTEXTLEN, index);
    return readWide(length + SPARE_CHARACTERS, (buffer) => this.sendForItem(CB_GETLBTEXT, index, buffer));
  }

  async select(index: number): Promise<void> {
    const plain = isExtended(this.hwnd) ? send(this.hwnd, CBEM_GETCOMBOCONTROL) : this.hwnd;
    this.sendForItem(CB_SETCURSEL, index);
    // CB_SETCURSEL does not notify the program. The notices are posted, as it may answer with a dialog.
    for (const notice of [CBN_SELENDOK, CBN_SELCHANGE]) {
      post(parentOf(plain), WM_COMMAND, (notice << 16) | (win.GetDlgCtrlID(plain) & 0xffff), plain);
    }
  }

  private sendForItem(message: number, index: number, buffer?: Buffer): number {
    const result = send(this.hwnd, message, index, buffer);
    if (result < 0) throw new DesktopFailure(`item ${index + 1} has just left the combo box; try again`);
    return result;
  }
}
