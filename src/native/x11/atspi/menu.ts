// Menus are read from the accessibility tree, and worked with the real mouse.
import type { Menu, MenuItem, TopWindow } from "../../desktop.js";
import { ignoreGone } from "../../desktop-failure.js";
import { contains, middleOf } from "../../geometry.js";
import { namedKey } from "../../keys.js";
import type { Session } from "../session.js";
import { type Popup, popupsOf } from "../window-info.js";
import type { Accessible } from "./accessible.js";
import { clickOn } from "./pointing.js";
import { captionOf } from "./reading.js";
import { MENU_ITEM_ROLES } from "./roles.js";
import { shownObjects } from "./tree.js";

const MAX_MENU_DEPTH = 10;
const CLOSE_LIMIT_MS = 500;

export async function menuOf(session: Session, window: TopWindow): Promise<Menu | undefined> {
  const menu = new AccessibleMenu(session, window);
  return (await menu.items()).length > 0 ? menu : undefined;
}

/** In GTK 3, Firefox and Swing an item that has a submenu is itself called a menu. */
export const isItem = ({ role, parent, toolkit }: Accessible): boolean =>
  MENU_ITEM_ROLES.has(role) ||
  (/^(gtk3|firefox|java)$/.test(toolkit) &&
    role === "menu" &&
    /^(menu|menu bar|popup menu)$/.test(parent?.role ?? ""));

const holderOf = (item: Accessible): Accessible | undefined =>
  item.ancestors.find(({ role }) => role === "menu" || role === "menu bar");

export const isInMenuBar = (item: Accessible): boolean => holderOf(item)?.role === "menu bar";

const menuDepthOf = ({ ancestors }: Accessible): number =>
  ancestors.filter(({ role }) => role === "menu").length;

/** The menu that is on top whenever it is asked, or else the menu bar. */
class AccessibleMenu implements Menu {
  private hasOpenedQtBar = false;

  constructor(
    private readonly session: Session,
    private readonly window: TopWindow,
    /** The item that was clicked to open it. While that is still on top, this menu is not open yet. */
    private readonly opener?: Accessible,
  ) {}

  async items(): Promise<MenuItem[]> {
    const objects = await this.shown();
    const inPopup = await (objects[0]?.toolkit === "java"
      ? itemsInSwingPopup(objects)
      : this.itemsInPopup(objects));
    if (this.opener && (!inPopup || inPopup.some(({ path }) => path === this.opener?.path))) return [];
    const items = inPopup ?? objects.filter((item) => isItem(item) && isInMenuBar(item));
    const read = await Promise.all(items.map((item) => this.read(item, !inPopup).catch(ignoreGone)));
    return read.flatMap((item) => item ?? []);
  }

  async dismiss(): Promise<void> {
    const { x, input, waiter } = this.session;
    const openCount = async (): Promise<number> =>
      popupsOf(x, this.window.pid).length +
      (await this.shown()).filter(({ isSwingMenu }) => isSwingMenu).length;
    // Firefox's menus leave the mouse alone.
    const takesKeys = async (): Promise<boolean> =>
      input.isMouseGrabbed() || (await this.shown())[0]?.toolkit === "firefox";
    // Esc is sent only while a menu is open, as it would otherwise cancel a dialog.
    for (let depth = 0; (await openCount()) > 0 && (await takesKeys()) && depth < MAX_MENU_DEPTH; depth++) {
      const open = await openCount();
      await this.window.press([namedKey("esc")]);
      await waiter.until(async () => (await openCount()) < open, CLOSE_LIMIT_MS);
      // Qt leaves the keyboard in its menu bar.
      if (this.hasOpenedQtBar && (await openCount()) === 0) await this.window.press([namedKey("esc")]);
    }
  }

  private async shown(): Promise<Accessible[]> {
    return (await shownObjects(this.session, this.window, { skipsLargeTables: true })).map(
      ({ object }) => object,
    );
  }

  /** The items of the menu on top. Undefined if none is open. */
  private async itemsInPopup(objects: Accessible[]): Promise<Accessible[] | undefined> {
    // GTK 4 gives a tooltip the window type of a menu, but no place in the tree.
    const isMenu = ({ handle }: Popup): boolean =>
      objects[0]?.toolkit !== "gtk4" || objects.some(({ surface }) => surface === handle);
    const popup = popupsOf(this.session.x, this.window.pid).findLast(isMenu);
    return (
      popup &&
      itemsIn(
        popup,
        objects.filter((item) => isItem(item) && !isInMenuBar(item)),
      )
    );
  }

  private async read(item: Accessible, isInBar: boolean): Promise<MenuItem> {
    const { sensitive } = await item.states();
    return {
      text: await captionOf(item),
      isEnabled: sensitive,
      hasSubmenu: await opensSubmenu(item, isInBar),
      open: async () => {
        this.hasOpenedQtBar ||= isInBar && item.toolkit === "qt";
        await clickOn(item);
        return new AccessibleMenu(this.session, this.window, item);
      },
      pick: () => clickOn(item),
    };
  }
}

/** Not every toolkit has a state for this. In Qt the submenu is the item's child; in GTK 4 there is an arrow. */
export async function opensSubmenu(item: Accessible, isInBar: boolean): Promise<boolean> {
  if (item.role === "menu" || (await item.states()).hasPopup) return true;
  if (item.toolkit === "qt") return (await item.childReferences()).length > 0;
  if (item.toolkit !== "gtk4") return false;
  return isInBar || (await (await item.children()).at(-1)?.rawName()) === "GtkBuiltinIcon";
}

/** The items in a popup. A submenu may lie over its parent, so only the deepest items at that place count. */
async function itemsIn(popup: Popup, items: Accessible[]): Promise<Accessible[]> {
  const places = await Promise.all(items.map((item) => item.extents().catch(ignoreGone)));
  const inside = items.filter((_, index) => places[index] && contains(popup.rect, middleOf(places[index])));
  const deepest = Math.max(...inside.map(menuDepthOf));
  return inside.filter((item) => menuDepthOf(item) === deepest);
}

/** A Swing menu is an X window only if it sticks out. The one on top is that without an open submenu. */
async function itemsInSwingPopup(objects: Accessible[]): Promise<Accessible[] | undefined> {
  for (const popup of objects.filter(({ isSwingMenu }) => isSwingMenu)) {
    const items = objects.filter((item) => item.parent === popup && isItem(item));
    const submenus = await Promise.all(
      items.filter(({ role }) => role === "menu").map((item) => item.states()),
    );
    if (!submenus.some(({ checked }) => checked)) return items;
  }
  return undefined;
}
