import { DesktopFailure } from "../../desktop-failure.js";
import type { Rect } from "../../geometry.js";
import { send } from "../messages.js";
import { withMemoryOf } from "../process-memory.js";
import { askForRect, drawsItsOwn, type Rows } from "./rows.js";

const SB_GETPARTS = 0x406;
const SB_GETRECT = 0x40a;
const SB_GETTEXTLENGTHW = 0x40c;
const SB_GETTEXTW = 0x40d;
const SB_ISSIMPLE = 0x40e;
const SBT_OWNERDRAW = 0x1000;

export class StatusBarRows implements Rows {
  readonly count: number;

  constructor(private readonly hwnd: number) {
    this.count = send(hwnd, SB_ISSIMPLE) ? 1 : send(hwnd, SB_GETPARTS);
  }

  text(index: number): string {
    if ((send(this.hwnd, SB_GETTEXTLENGTHW, index) >>> 16) & SBT_OWNERDRAW) throw drawsItsOwn("status bar");
    return withMemoryOf(this.hwnd, (memory) => {
      memory.write(Buffer.alloc(0));
      send(this.hwnd, SB_GETTEXTW, index, memory.textAddress);
      // Leading tab characters only align the text.
      return memory.readText().replace(/^\t+/, "");
    });
  }

  key(index: number): number {
    return index;
  }

  selectedIndex(): number {
    return -1;
  }

  isSelected(): undefined {
    return undefined;
  }

  rect(index: number): Rect {
    return askForRect(this.hwnd, SB_GETRECT, index);
  }

  select(): void {
    throw new DesktopFailure("the parts of a status bar cannot be selected; locate one and click it");
  }
}
