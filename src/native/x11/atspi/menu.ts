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

/** In GTK 3 an item that has a submenu is itself called a menu. */
const isItem = ({ role, parent, toolkit }: Accessible): boolean =>
  MENU_ITEM_ROLES.has(role) ||
  (toolkit === "gtk3" && role === "menu" && /^menu( bar)?$/.test(parent?.role ?? ""));

const holderOf = (item: Accessible): Accessible | undefined =>
  item.ancestors.find(({ role }) => role === "menu" || role === "menu bar");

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
    const objects = (await shownObjects(this.session, this.window)).map(({ object }) => object);
    // GTK 4 gives a tooltip the window type of a menu, but no place in the tree.
    const isMenu = ({ handle }: Popup): boolean =>
      objects[0]?.toolkit !== "gtk4" || objects.some(({ surface }) => surface === handle);
    const popup = popupsOf(this.session.x, this.window.pid).findLast(isMenu);
    const wanted = objects.filter((item) => isItem(item) && (holderOf(item)?.role === "menu bar") === !popup);
    const items = popup ? await itemsIn(popup, wanted) : wanted;
    if (this.opener && (!popup || items.some(({ path }) => path === this.opener?.path))) return [];
    const read = await Promise.all(items.map((item) => this.read(item, !popup).catch(ignoreGone)));
    return read.flatMap((item) => item ?? []);
  }

  async dismiss(): Promise<void> {
    const { x, input, waiter } = this.session;
    const openCount = (): number => popupsOf(x, this.window.pid).length;
    // Esc is sent only while a menu is open, as it would otherwise cancel a dialog.
    for (let depth = 0; openCount() > 0 && input.isMouseGrabbed() && depth < MAX_MENU_DEPTH; depth++) {
      const open = openCount();
      await this.window.press([namedKey("esc")]);
      await waiter.until(() => openCount() < open, CLOSE_LIMIT_MS);
      // Qt leaves the keyboard in its menu bar.
      if (this.hasOpenedQtBar && openCount() === 0) await this.window.press([namedKey("esc")]);
    }
  }

  private async read(item: Accessible, isInBar: boolean): Promise<MenuItem> {
    const { sensitive, hasPopup } = await item.states();
    return {
      text: await captionOf(item),
      isEnabled: sensitive,
      hasSubmenu: item.role === "menu" || hasPopup || (await showsSubmenu(item, isInBar)),
      open: async () => {
        this.hasOpenedQtBar ||= isInBar && item.toolkit === "qt";
        await clickOn(item);
        return new AccessibleMenu(this.session, this.window, item);
      },
      pick: () => clickOn(item),
    };
  }
}

/**
 * Whether an item has a submenu that no state shows. In Qt it is the item's child; in GTK 4 there is an
 * arrow.
 */
async function showsSubmenu(item: Accessible, isInBar: boolean): Promise<boolean> {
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
