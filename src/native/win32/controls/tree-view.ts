import { ANSWER_LIMIT_MS } from "../../desktop-failure.js";
import type { Rect } from "../../geometry.js";
import type { Waiter } from "../../waiter.js";
import { writePointer } from "../bindings/dll.js";
import { TVITEMW } from "../bindings/layouts.js";
import { post, send, sendForPointer } from "../messages.js";
import { withMemoryOf } from "../process-memory.js";
import { askForRect, type Rows, readItemText, rowHasLeft, selectionRefused, tickOf } from "./rows.js";

const TVM_EXPAND = 0x1102;
const TVM_GETITEMRECT = 0x1104;
const TVM_GETNEXTITEM = 0x110a;
const TVM_SELECTITEM = 0x110b;
const TVM_ENSUREVISIBLE = 0x1114;
const TVM_GETITEMSTATE = 0x1127;
const TVM_GETITEMW = 0x113e;
const TVGN_ROOT = 0;
const TVGN_NEXT = 1;
const TVGN_PARENT = 3;
const TVGN_CHILD = 4;
const TVGN_NEXTVISIBLE = 6;
const TVGN_CARET = 9;
const TVE_EXPAND = 2;
const TVIF_TEXT = 0x1;
const TVIF_HANDLE = 0x10;
const TVIS_EXPANDED = 0x20;
const TVIS_STATEIMAGEMASK = 0xf000;

/** The rows of a tree whose parents are expanded or, with a `parent`, the rows directly below that. */
export class TreeRows implements Rows {
  private readonly items: number[] = [];

  constructor(
    private readonly hwnd: number,
    private readonly waiter: Waiter,
    parent = 0,
  ) {
    const [first, next] = parent ? [TVGN_CHILD, TVGN_NEXT] : [TVGN_ROOT, TVGN_NEXTVISIBLE];
    for (let item = this.relative(first, parent); item; item = this.relative(next, item)) {
      waiter.checkInterrupt();
      this.items.push(item);
    }
  }

  get count(): number {
    return this.items.length;
  }

  key(index: number): number {
    return this.items[index] as number;
  }

  text(index: number): string {
    return withMemoryOf(this.hwnd, (memory) => {
      const layout = TVITEMW[memory.pointerBytes];
      const item = Buffer.alloc(layout.size);
      item.writeUInt32LE(TVIF_TEXT | TVIF_HANDLE, layout.mask);
      writePointer(item, this.key(index), layout.hItem, memory.pointerBytes);
      return readItemText(memory, item, layout, () => {
        if (!send(this.hwnd, TVM_GETITEMW, 0, memory.address)) throw rowHasLeft();
      });
    });
  }

  parentIndex(index: number): number {
    return this.items.indexOf(this.relative(TVGN_PARENT, this.key(index)));
  }

  selectedIndex(): number {
    return this.items.indexOf(this.relative(TVGN_CARET));
  }

  isSelected(index: number): boolean {
    return this.relative(TVGN_CARET) === this.key(index);
  }

  isChecked(index: number): boolean | undefined {
    return tickOf(send(this.hwnd, TVM_GETITEMSTATE, this.key(index), TVIS_STATEIMAGEMASK));
  }

  /** A row stays marked as expanded when its children are deleted, so it must have a child too. */
  isExpanded(index: number): boolean {
    const isMarked =
      (send(this.hwnd, TVM_GETITEMSTATE, this.key(index), TVIS_EXPANDED) & TVIS_EXPANDED) !== 0;
    return isMarked && this.relative(TVGN_CHILD, this.key(index)) !== 0;
  }

  rect(index: number): Rect {
    return askForRect(this.hwnd, TVM_GETITEMRECT, 1, this.key(index));
  }

  scrollTo(index: number): void {
    send(this.hwnd, TVM_ENSUREVISIBLE, 0, this.key(index));
  }

  async select(index: number): Promise<void> {
    this.scrollTo(index);
    // Posted, because the program may answer with a dialog.
    post(this.hwnd, TVM_SELECTITEM, TVGN_CARET, this.key(index));
    if (!(await this.waiter.until(() => this.isSelected(index), ANSWER_LIMIT_MS))) throw selectionRefused();
  }

  expand(index: number): Rows {
    send(this.hwnd, TVM_EXPAND, TVE_EXPAND, this.key(index));
    return new TreeRows(this.hwnd, this.waiter, this.key(index));
  }

  private relative(relation: number, item = 0): number {
    return sendForPointer(this.hwnd, TVM_GETNEXTITEM, relation, item);
  }
}
