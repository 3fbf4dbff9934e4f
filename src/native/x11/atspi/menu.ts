// Menus are read from the accessibility tree, and worked with the real mouse.
import type { Menu, MenuItem, TopWindow } from "../../desktop.js";
import { ignoreGone } from "../../desktop-failure.js";
import { contains, middleOf } from "../../geometry.js";
import { namedKey } from "../../keys.js";
import type { Session } from "../session.js";
import { popupsOf } from "../window-info.js";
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

/** The menu that is on top whenever it is asked, or else the menu bar. */
class AccessibleMenu implements Menu {
  constructor(
    private readonly session: Session,
    private readonly window: TopWindow,
    /** The item that was clicked to open it. While that is still on top, this menu is not open yet. */
    private readonly opener?: Accessible,
  ) {}

  async items(): Promise<MenuItem[]> {
    const popup = popupsOf(this.session.x, this.window.pid).at(-1);
    const shown = (await shownObjects(this.session, this.window)).map(({ object }) => object).filter(isItem);
    const inBar = shown.filter((item) => holderOf(item)?.role === "menu bar");
    const places = await Promise.all(shown.map((item) => item.extents().catch(ignoreGone)));
    const inPopup = shown.filter((item, index) => {
      const place = places[index];
      return popup && place && !inBar.includes(item) && contains(popup.rect, middleOf(place));
    });
    // A submenu may lie over its parent, and comes after it in the tree.
    const deepest = Math.max(
      ...inPopup.map(({ ancestors }) => ancestors.filter(({ role }) => role === "menu").length),
    );
    const onTop = inPopup.filter(
      ({ ancestors }) => ancestors.filter(({ role }) => role === "menu").length === deepest,
    );
    const items = popup ? onTop : inBar;
    if (items.some(({ path }) => path === this.opener?.path)) return [];
    const read = await Promise.all(items.map((item) => this.read(item, !popup).catch(ignoreGone)));
    return read.flatMap((item) => item ?? []);
  }

  async dismiss(): Promise<void> {
    const openCount = (): number => popupsOf(this.session.x, this.window.pid).length;
    for (let depth = 0, open = openCount(); open > 0 && depth < MAX_MENU_DEPTH; depth++, open = openCount()) {
      await this.window.press([namedKey("esc")]);
      await this.session.waiter.until(() => openCount() < open, CLOSE_LIMIT_MS);
      // Qt leaves the keyboard in its menu bar.
      const bar = openCount() === 0 ? this.barItem : undefined;
      if (bar?.toolkit === "qt") await this.window.press([namedKey("esc")]);
    }
  }

  private barItem: Accessible | undefined;

  private async read(item: Accessible, isInBar: boolean): Promise<MenuItem> {
    const { sensitive, hasPopup } = await item.states();
    const hasQtSubmenu = item.toolkit === "qt" && (await item.childReferences()).length > 0;
    return {
      text: await captionOf(item),
      isEnabled: sensitive,
      hasSubmenu: item.role === "menu" || hasPopup || hasQtSubmenu || (isInBar && item.toolkit === "gtk4"),
      open: async () => {
        if (isInBar) this.barItem = item;
        await clickOn(item);
        return new AccessibleMenu(this.session, this.window, item);
      },
      pick: () => clickOn(item),
    };
  }
}
