import { ANSWER_LIMIT_MS } from "../../desktop-failure.js";
import type { Rect } from "../../geometry.js";
import type { Waiter } from "../../waiter.js";
import { TCITEMW } from "../bindings/layouts.js";
import { post, send } from "../messages.js";
import { withMemoryOf } from "../process-memory.js";
import { styleOf } from "../window-info.js";
import { withoutAccessKey } from "./captions.js";
import { askForRect, drawsItsOwn, type Rows, readItemText, rowHasLeft, selectionRefused } from "./rows.js";

const WM_LBUTTONDOWN = 0x201;
const WM_LBUTTONUP = 0x202;
const MK_LBUTTON = 1;
const TCM_GETITEMCOUNT = 0x1304;
const TCM_GETITEMRECT = 0x130a;
const TCM_GETCURSEL = 0x130b;
const TCM_SETCURFOCUS = 0x1330;
const TCM_GETITEMW = 0x133c;
const TCIF_TEXT = 1;
const TCS_BUTTONS = 0x100;
const TCS_OWNERDRAWFIXED = 0x2000;

export class TabRows implements Rows {
  readonly count: number;

  constructor(
    private readonly hwnd: number,
    private readonly waiter: Waiter,
  ) {
    this.count = send(hwnd, TCM_GETITEMCOUNT);
  }

  text(index: number): string {
    const text = withMemoryOf(this.hwnd, (memory) => {
      const layout = TCITEMW[memory.pointerBytes];
      const item = Buffer.alloc(layout.size);
      item.writeUInt32LE(TCIF_TEXT, layout.mask);
      return readItemText(memory, item, layout, () => {
        if (!send(this.hwnd, TCM_GETITEMW, index, memory.address)) throw rowHasLeft();
      });
    });
    if (text === "" && styleOf(this.hwnd) & TCS_OWNERDRAWFIXED) throw drawsItsOwn("row of tabs");
    return withoutAccessKey(text);
  }

  selectedIndex(): number {
    return send(this.hwnd, TCM_GETCURSEL);
  }

  isSelected(index: number): boolean {
    return this.selectedIndex() === index;
  }

  rect(index: number): Rect {
    return askForRect(this.hwnd, TCM_GETITEMRECT, index);
  }

  async select(index: number): Promise<void> {
    // Unlike TCM_SETCURSEL, this tells the program, which then shows the page.
    post(this.hwnd, TCM_SETCURFOCUS, index);
    if (styleOf(this.hwnd) & TCS_BUTTONS) {
      // Tabs that look like buttons have only taken the focus, and need a click too.
      const { left, top, right, bottom } = this.rect(index);
      const middle = (((top + bottom) >> 1) << 16) | (((left + right) >> 1) & 0xffff);
      post(this.hwnd, WM_LBUTTONDOWN, MK_LBUTTON, middle);
      post(this.hwnd, WM_LBUTTONUP, 0, middle);
    }
    if (!(await this.waiter.until(() => this.isSelected(index), ANSWER_LIMIT_MS))) throw selectionRefused();
  }
}
