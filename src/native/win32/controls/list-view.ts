import type { Rect } from "../../geometry.js";
import * as win from "../bindings/api.js";
import { LVITEMW } from "../bindings/layouts.js";
import { send } from "../messages.js";
import { withMemoryOf } from "../process-memory.js";
import { styleOf } from "../window-info.js";
import { askForRect, drawsItsOwn, type Rows, readItemText, selectionRefused, tickOf } from "./rows.js";

const LVM_GETITEMCOUNT = 0x1004;
const LVM_GETNEXTITEM = 0x100c;
const LVM_GETITEMRECT = 0x100e;
const LVM_ENSUREVISIBLE = 0x1013;
const LVM_GETCOLUMNWIDTH = 0x101d;
const LVM_GETHEADER = 0x101f;
const LVM_SETITEMSTATE = 0x102b;
const LVM_GETITEMSTATE = 0x102c;
const LVM_GETEXTENDEDLISTVIEWSTYLE = 0x1037;
const LVM_GETCOLUMNORDERARRAY = 0x103b;
const LVM_SETSELECTIONMARK = 0x1043;
const LVM_GETITEMTEXTW = 0x1073;
const LVM_GETVIEW = 0x108f;
const HDM_GETITEMCOUNT = 0x1200;
const LVIS_FOCUSED = 1;
const LVIS_SELECTED = 2;
const LVIS_STATEIMAGEMASK = 0xf000;
const LVNI_SELECTED = 2;
const LVIR_LABEL = 2;
const LVIR_SELECTBOUNDS = 3;
const LVS_TYPEMASK = 3;
const LVS_REPORT = 1;
const LV_VIEW_DETAILS = 1;
const LVS_OWNERDRAWFIXED = 0x400;
const LVS_EX_CHECKBOXES = 4;

export class ListViewRows implements Rows {
  readonly count: number;
  private columns: number[] | undefined;

  constructor(private readonly hwnd: number) {
    this.count = send(hwnd, LVM_GETITEMCOUNT);
  }

  text(index: number): string {
    for (const column of this.shownColumns()) {
      const text = this.cell(index, column);
      if (text !== "") return text;
    }
    if (styleOf(this.hwnd) & LVS_OWNERDRAWFIXED) throw drawsItsOwn("list");
    return "";
  }

  cells(index: number): string[] {
    const cells = this.shownColumns().map((column) => this.cell(index, column));
    if (styleOf(this.hwnd) & LVS_OWNERDRAWFIXED && cells.join("") === "") throw drawsItsOwn("list");
    return cells;
  }

  selectedIndex(): number {
    return send(this.hwnd, LVM_GETNEXTITEM, -1, LVNI_SELECTED);
  }

  isSelected(index: number): boolean {
    return send(this.hwnd, LVM_GETITEMSTATE, index, LVIS_SELECTED) !== 0;
  }

  isChecked(index: number): boolean | undefined {
    if (!(send(this.hwnd, LVM_GETEXTENDEDLISTVIEWSTYLE) & LVS_EX_CHECKBOXES)) return undefined;
    return tickOf(send(this.hwnd, LVM_GETITEMSTATE, index, LVIS_STATEIMAGEMASK));
  }

  rect(index: number): Rect {
    return askForRect(this.hwnd, LVM_GETITEMRECT, index, LVIR_LABEL);
  }

  selectingRect(index: number): Rect {
    return askForRect(this.hwnd, LVM_GETITEMRECT, index, LVIR_SELECTBOUNDS);
  }

  scrollTo(index: number): void {
    send(this.hwnd, LVM_ENSUREVISIBLE, index);
  }

  select(index: number): void {
    this.scrollTo(index);
    this.setState(-1, LVIS_SELECTED, 0);
    this.setState(index, LVIS_SELECTED | LVIS_FOCUSED, LVIS_SELECTED | LVIS_FOCUSED);
    send(this.hwnd, LVM_SETSELECTIONMARK, 0, index);
    if (!this.isSelected(index)) throw selectionRefused();
  }

  /** The visible columns from the left, in the user's order. Programs hide a column by giving it no width. */
  private shownColumns(): number[] {
    this.columns ??= withMemoryOf(this.hwnd, (memory) => {
      const isTable =
        (styleOf(this.hwnd) & LVS_TYPEMASK) === LVS_REPORT ||
        send(this.hwnd, LVM_GETVIEW) === LV_VIEW_DETAILS;
      const header = isTable ? send(this.hwnd, LVM_GETHEADER) : 0;
      const count = win.IsWindow(header) ? send(header, HDM_GETITEMCOUNT) : 0;
      if (count <= 0 || !send(this.hwnd, LVM_GETCOLUMNORDERARRAY, count, memory.address)) return [0];
      const order = memory.read(4 * count);
      return Array.from({ length: count }, (_, place) => order.readInt32LE(4 * place)).filter(
        (column) => send(this.hwnd, LVM_GETCOLUMNWIDTH, column) > 0,
      );
    });
    return this.columns;
  }

  private cell(index: number, column: number): string {
    return withMemoryOf(this.hwnd, (memory) => {
      const layout = LVITEMW[memory.pointerBytes];
      const item = Buffer.alloc(layout.size);
      item.writeInt32LE(column, layout.iSubItem);
      return readItemText(memory, item, layout, () =>
        send(this.hwnd, LVM_GETITEMTEXTW, index, memory.address),
      );
    });
  }

  private setState(index: number, mask: number, state: number): void {
    withMemoryOf(this.hwnd, (memory) => {
      const layout = LVITEMW[memory.pointerBytes];
      const item = Buffer.alloc(layout.size);
      item.writeUInt32LE(state, layout.state);
      item.writeUInt32LE(mask, layout.stateMask);
      memory.write(item);
      send(this.hwnd, LVM_SETITEMSTATE, index, memory.address);
    });
  }
}
