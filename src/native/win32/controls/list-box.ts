import type { CannotSee } from "../../desktop-failure.js";
import type { Rect } from "../../geometry.js";
import * as win from "../bindings/api.js";
import { readWide } from "../bindings/dll.js";
import { post, send } from "../messages.js";
import { parentOf, readRect, styleOf } from "../window-info.js";
import { drawsItsOwn, type Rows, rowHasLeft } from "./rows.js";

const WM_COMMAND = 0x111;
const LB_SETSEL = 0x185;
const LB_SETCURSEL = 0x186;
const LB_GETSEL = 0x187;
const LB_GETCURSEL = 0x188;
const LB_GETTEXT = 0x189;
const LB_GETTEXTLEN = 0x18a;
const LB_GETCOUNT = 0x18b;
const LB_GETSELITEMS = 0x191;
const LB_SETTOPINDEX = 0x197;
const LB_GETITEMRECT = 0x198;
const LB_SETCARETINDEX = 0x19e;
const LBN_SELCHANGE = 1;
const LBS_SELECTS_SEVERAL = 0x8 | 0x800;
const LBS_OWNERDRAW = 0x10 | 0x20;
const LBS_HASSTRINGS = 0x40;
/** LB_GETTEXT takes no buffer size, and the item may grow after we asked for its length. */
const SPARE_CHARACTERS = 32_768;

export class ListBoxRows implements Rows {
  readonly count: number;
  readonly unreadable: CannotSee | undefined;
  private readonly style: number;

  constructor(private readonly hwnd: number) {
    this.count = Math.max(0, send(hwnd, LB_GETCOUNT));
    this.style = styleOf(hwnd);
    const hasTexts = !(this.style & LBS_OWNERDRAW) || this.style & LBS_HASSTRINGS;
    this.unreadable = hasTexts || this.count === 0 ? undefined : drawsItsOwn("list box");
  }

  text(index: number): string {
    if (this.unreadable) throw this.unreadable;
    const length = this.sendForRow(LB_GETTEXTLEN, index);
    return readWide(length + SPARE_CHARACTERS, (buffer) => this.sendForRow(LB_GETTEXT, index, buffer));
  }

  selectedIndex(): number {
    if (!(this.style & LBS_SELECTS_SEVERAL)) return send(this.hwnd, LB_GETCURSEL);
    const first = Buffer.alloc(4);
    return send(this.hwnd, LB_GETSELITEMS, 1, first) > 0 ? first.readInt32LE() : -1;
  }

  isSelected(index: number): boolean {
    return this.sendForRow(LB_GETSEL, index) > 0;
  }

  rect(index: number): Rect {
    const rect = Buffer.alloc(16);
    this.sendForRow(LB_GETITEMRECT, index, rect);
    return readRect(rect);
  }

  scrollTo(index: number): void {
    send(this.hwnd, LB_SETTOPINDEX, index);
  }

  select(index: number): void {
    if (this.style & LBS_SELECTS_SEVERAL) {
      send(this.hwnd, LB_SETSEL, 0, -1);
      this.sendForRow(LB_SETSEL, 1, index);
      send(this.hwnd, LB_SETCARETINDEX, index);
    } else this.sendForRow(LB_SETCURSEL, index);
    // Those messages do not notify the program. The notice is posted, as it may answer with a dialog.
    const id = win.GetDlgCtrlID(this.hwnd) & 0xffff;
    post(parentOf(this.hwnd), WM_COMMAND, (LBN_SELCHANGE << 16) | id, this.hwnd);
  }

  private sendForRow(message: number, wParam: number, lParam: number | Buffer = 0): number {
    const result = send(this.hwnd, message, wParam, lParam);
    if (result < 0) throw rowHasLeft();
    return result;
  }
}
