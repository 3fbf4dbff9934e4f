// What lists, trees, tabs and status bars have in common.
import type { ItemList } from "../../desktop.js";
import { CannotSee, DesktopFailure } from "../../desktop-failure.js";
import type { Rect } from "../../geometry.js";
import type { Waiter } from "../../waiter.js";
import { readPointer, writePointer } from "../bindings/dll.js";
import { send } from "../messages.js";
import { type ProcessMemory, TEXT_CHARACTERS, withMemoryOf } from "../process-memory.js";
import { readRect } from "../window-info.js";

/** The rows of a control as they are now. Indexes count from 0, and are below `count`. */
export interface Rows {
  readonly count: number;
  /** Why no row has a text, if that is so. */
  readonly unreadable?: CannotSee | undefined;
  text(index: number): string;
  /** The cells of a row, if the control is a table. */
  cells?(index: number): string[];
  /** An id that stays the same when the row moves or is renamed, if the control has such ids. */
  key?(index: number): number;
  /** In a tree, the index of the row that holds this one, or -1. */
  parentIndex?(index: number): number;
  /** The index of the first selected row, or -1. */
  selectedIndex(): number;
  isSelected(index: number): boolean | undefined;
  isChecked?(index: number): boolean | undefined;
  isExpanded?(index: number): boolean | undefined;
  /** A row's area, in the control's client coordinates. */
  rect(index: number): Rect;
  /** Where a click selects the row, if that is more than its `rect`. */
  selectingRect?(index: number): Rect;
  scrollTo?(index: number): void;
  select(index: number): Promise<void> | void;
  expand?(index: number): Rows;
}

export function itemListOf(rows: Rows, waiter: Waiter): ItemList {
  return {
    texts: async () =>
      Array.from({ length: rows.count }, (_, index) => {
        waiter.checkInterrupt();
        return rows.text(index);
      }),
    cells: async (index) => (index < rows.count ? (rows.cells?.(index) ?? [rows.text(index)]) : undefined),
    select: async (index) => rows.select(index),
    expand: async (index) => rows.expand && itemListOf(rows.expand(index), waiter),
  };
}

export function drawsItsOwn(what: string): CannotSee {
  return new CannotSee(`this ${what} draws its own items and keeps no text for them; try SAO., or CAP.`);
}

export function rowHasLeft(): DesktopFailure {
  return new DesktopFailure("an item has just left the control; try again");
}

export function selectionRefused(): DesktopFailure {
  return new DesktopFailure("the program does not let the item be selected");
}

/** Puts `item` into the program with room for a text, has `ask` send the message, and gives the text. */
export function readItemText(
  memory: ProcessMemory,
  item: Buffer,
  layout: { pszText: number; cchTextMax: number },
  ask: () => void,
): string {
  writePointer(item, memory.textAddress, layout.pszText, memory.pointerBytes);
  item.writeInt32LE(TEXT_CHARACTERS, layout.cchTextMax);
  memory.write(item);
  ask();
  // The control may point at its own text rather than copy it.
  const { structure, shortText } = memory.readAnswer();
  const address = readPointer(structure, layout.pszText, memory.pointerBytes);
  if (address === memory.textAddress && shortText !== undefined) return shortText;
  return address > 0 ? memory.readText(address) : "";
}

/** Sends a message that fills a RECT. Some such messages take a `parameter` in the RECT's first bytes. */
export function askForRect(hwnd: number, message: number, wParam: number, parameter = 0): Rect {
  return withMemoryOf(hwnd, (memory) => {
    const rect = Buffer.alloc(16);
    writePointer(rect, parameter, 0, memory.pointerBytes);
    memory.write(rect);
    if (!send(hwnd, message, wParam, memory.address)) throw rowHasLeft();
    return readRect(memory.read(rect.length));
  });
}

/** In lists and trees, the picture in front of a row is 1 for an empty box and 2 for a ticked one. */
export function tickOf(state: number): boolean | undefined {
  const picture = (state >> 12) & 0xf;
  return picture === 1 || picture === 2 ? picture === 2 : undefined;
}
