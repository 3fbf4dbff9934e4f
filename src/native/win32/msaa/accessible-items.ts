// The items of combo boxes, lists, tables, trees and tabs that only MSAA knows.
import type { ComboBox, ItemList } from "../../desktop.js";
import { ANSWER_LIMIT_MS } from "../../desktop-failure.js";
import type { Waiter } from "../../waiter.js";
import { rowHasLeft, selectionRefused } from "../controls/rows.js";
import { type AccessibleObject, STATE } from "./accessible-object.js";

const SELFLAG_TAKE_FOCUS_AND_SELECTION = 0x1 | 0x2;
const ITEM_ROLES = ["list item", "tree item", "page tab", "table row", "menu item"];
const CELL_ROLES = ["table cell", "row header"];
/** Guards against a program whose objects form a circle. */
const MAX_DEPTH = 64;

export const LIST_ROLES: readonly string[] = ["list", "table", "tree", "page tab list"];

const isSelected = (item: AccessibleObject): boolean => (item.state() & STATE.selected) !== 0;

/** The items below `parent`, through whatever groups them, and if `isDeep` also those of expanded items. */
function itemsBelow(parent: AccessibleObject, isDeep: boolean, depth = 0): AccessibleObject[] {
  if (depth > MAX_DEPTH) return [];
  return parent.children().flatMap((child) => {
    if (!ITEM_ROLES.includes(child.role())) return itemsBelow(child, isDeep, depth + 1);
    const isHeading = child.role() === "table row" && child.children()[0]?.role() === "column header";
    if (isHeading) return [];
    return isDeep && child.state() & STATE.expanded
      ? [child, ...itemsBelow(child, true, depth + 1)]
      : [child];
  });
}

function cellsOf(item: AccessibleObject): string[] {
  const cells = item.children().filter((child) => CELL_ROLES.includes(child.role()));
  return cells.length > 0 ? cells.map((cell) => cell.name()) : [item.name()];
}

const textOf = (item: AccessibleObject): string => cellsOf(item).find(Boolean) ?? "";

export function selectedText(list: AccessibleObject): string {
  const item = itemsBelow(list, true).find(isSelected);
  return item ? textOf(item) : "";
}

export function accessibleList(parent: AccessibleObject, waiter: Waiter, isDeep = true): ItemList {
  const items = itemsBelow(parent, isDeep);
  return {
    texts: async () => items.map(textOf),
    cells: async (index) => items[index] && cellsOf(items[index]),
    async select(index) {
      const item = itemAt(items, index);
      if (!item.select(SELFLAG_TAKE_FOCUS_AND_SELECTION)) item.doDefaultAction();
      if (!(await waiter.until(() => isSelected(item), ANSWER_LIMIT_MS))) throw selectionRefused();
    },
    async expand(index) {
      const item = itemAt(items, index);
      if (item.role() !== "tree item") return undefined;
      if (item.state() & STATE.collapsed && item.doDefaultAction()) {
        await waiter.until(() => !(item.state() & STATE.collapsed), ANSWER_LIMIT_MS);
      }
      return accessibleList(item, waiter, false);
    },
  };
}

export function accessibleComboBox(combo: AccessibleObject, waiter: Waiter): ComboBox {
  const items = itemsBelow(combo, false);
  const selectedIndex = (): number => {
    // The combo box's value decides, because a highlighted item of the open list is marked but not chosen
    // yet.
    const value = combo.value();
    const candidates = value === undefined ? items : items.filter((item) => item.name() === value);
    const chosen = candidates.find(isSelected) ?? (value === undefined ? undefined : candidates[0]);
    return chosen ? items.indexOf(chosen) : -1;
  };
  return {
    count: async () => items.length,
    item: async (index) => itemAt(items, index).name(),
    selectedIndex: async () => selectedIndex(),
    async select(index) {
      const item = itemAt(items, index);
      if (!item.doDefaultAction()) item.select(SELFLAG_TAKE_FOCUS_AND_SELECTION);
      if (!(await waiter.until(() => selectedIndex() === index, ANSWER_LIMIT_MS))) throw selectionRefused();
    },
  };
}

function itemAt(items: AccessibleObject[], index: number): AccessibleObject {
  const item = items[index];
  if (!item) throw rowHasLeft();
  return item;
}
