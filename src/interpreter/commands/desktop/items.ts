// The commands for lists, tables, trees, tabs and menus.
import type { ItemList, Menu, MenuItem, Widget } from "../../../native/desktop.js";
import { DesktopFailure, ignoreFailure } from "../../../native/desktop-failure.js";
import { quote, ScriptError } from "../../script-error.js";
import { storeArray } from "../array/index.js";
import { ValueArray } from "../array/value-array.js";
import { comboTexts, findItem, itemText, selectedItem } from "./combo.js";
import type { DesktopState } from "./desktop-state.js";
import { bestMatch } from "./search/search-pattern.js";
import { act, bringToFront, NotReady, waitFor, whenUsable } from "./search/waiting.js";

const SHOWN_ITEMS = 12;

export async function storeItems(state: DesktopState, array: number): Promise<void> {
  const widget = state.located();
  const texts = await waitFor(state, async () => (await widget.items())?.texts() ?? comboTexts(state));
  storeArray(state.machine, array, new ValueArray(texts));
  state.machine.stack.push(texts.length);
}

export async function cellText(state: DesktopState, row: number, column: number): Promise<string> {
  if (![row, column].every((number) => Number.isInteger(number) && number >= 1)) {
    throw new ScriptError(`rows and columns count from 1, so there is no cell ${row},${column}`);
  }
  const widget = state.located();
  return waitFor(state, async () => {
    const list = await listOf(widget);
    const direct = await list.cell?.(row - 1, column - 1);
    if (direct !== undefined) return state.machine.checked(direct);
    const cells = await list.cells(row - 1);
    if (!cells) throw new NotReady(`there is no row ${row}, as there are ${(await list.texts()).length}`);
    const text = cells[column - 1];
    if (text === undefined)
      throw new DesktopFailure(`there is no column ${column}; ${listed(cells, "cells")}`);
    return state.machine.checked(text);
  });
}

export async function selectItem(state: DesktopState, pattern: string, children: string[]): Promise<void> {
  const widget = state.located();
  const isList = await whenUsable(state, widget, async () => (await widget.items()) !== undefined);
  if (!isList && children.length === 0) return selectInComboBox(state, widget, pattern);
  // Each try starts at the top, as rows may come and go while a branch is being filled.
  const [list, index] = await whenUsable(state, widget, async () => {
    await bringToFront(widget.window);
    let list = await listOf(widget);
    let index = indexOf(await list.texts(), pattern);
    for (const child of children) {
      const below = await list.expand(index);
      if (!below) throw new DesktopFailure("the located control is no tree, so its items have no children");
      [list, index] = [below, indexOf(await below.texts(), child)];
    }
    return [list, index] as const;
  });
  await act(state, widget.window, () => list.select(index));
}

async function selectInComboBox(state: DesktopState, widget: Widget, pattern: string): Promise<void> {
  const { number, text } = await waitFor(state, async () => {
    const item = await findItem(state, pattern, 1);
    if (item.number === 0) throw new NotReady(`no item matches ${quote(pattern)}; GCI.a lists the items`);
    return item;
  });
  await act(state, widget.window, async () => (await widget.comboBox()).select(number - 1));
  await waitFor(state, async () => {
    // The program may have answered by closing or refilling the combo box, by asking something, or with long work.
    const isUndone = async (): Promise<boolean> =>
      (await selectedItem(state)).text !== text &&
      (await itemText(state, number)) === text &&
      widget.isEnabled();
    if (await isUndone().catch(ignoreFailure))
      throw new NotReady(`the combo box does not keep ${quote(text)}; its program may refuse that item`);
  });
}

export async function pickFromMenu(state: DesktopState, first: string, rest: string[]): Promise<void> {
  const { window } = state.located();
  let top: Menu | undefined;
  try {
    // The menu is asked for each time, as a context menu may still be opening.
    let item = await whenUsable(state, window, async () => {
      await bringToFront(window);
      top = await window.menu();
      if (top) return enabledItem(top, first);
      throw new NotReady("the window has no menu bar, and no menu is open; click what opens one first");
    });
    for (const pattern of rest) {
      if (!item.hasSubmenu) throw new DesktopFailure(`the menu item ${quote(item.text)} has no submenu`);
      const menu = await item.open();
      item = await waitFor(state, () => enabledItem(menu, pattern));
    }
    if (item.hasSubmenu) {
      throw new DesktopFailure(
        `the menu item ${quote(item.text)} only opens a submenu; name an item of that too`,
      );
    }
    await act(state, window, () => item.pick());
  } catch (error) {
    // An open menu would swallow the script's next click.
    if (error instanceof DesktopFailure) await top?.dismiss().catch(() => {});
    throw error;
  }
}

async function enabledItem(menu: Menu, pattern: string): Promise<MenuItem> {
  const items = await menu.items();
  const texts = items.map(({ text }) => text);
  const item = items[indexOf(texts, pattern)] as MenuItem;
  if (!item.isEnabled) throw new NotReady(`the menu item ${quote(item.text)} is disabled`);
  return item;
}

async function listOf(widget: Widget): Promise<ItemList> {
  const list = await widget.items();
  if (list) return list;
  throw new DesktopFailure(
    `the located ${quote(widget.classNames[0])} is no list, table or tree; mrl inspect shows which is`,
  );
}

function indexOf(texts: string[], pattern: string): number {
  if (pattern === "")
    throw new ScriptError("the item to look for is empty; write * for any, {&EXACT:} for none");
  const index = bestMatch(texts, pattern);
  if (index < 0) throw new NotReady(`no item matches ${quote(pattern)}; ${listed(texts, "items")}`);
  return index;
}

function listed(texts: string[], noun: string): string {
  if (texts.length === 0) return `there are no ${noun}`;
  const more = texts.length > SHOWN_ITEMS ? ` and ${texts.length - SHOWN_ITEMS} more` : "";
  return `the ${noun} are ${texts
    .slice(0, SHOWN_ITEMS)
    .map((text) => quote(text))
    .join(", ")}${more}`;
}
