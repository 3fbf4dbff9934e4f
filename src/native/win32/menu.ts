// Menus are opened and picked with the mouse, as programs fill them, and enable their items, only then.
import type { Menu, MenuItem } from "../desktop.js";
import { ANSWER_LIMIT_MS, DesktopFailure } from "../desktop-failure.js";
import { contains } from "../geometry.js";
import type { Waiter } from "../waiter.js";
import * as win from "./bindings/api.js";
import { withoutAccessKey } from "./controls/captions.js";
import { drawsItsOwn } from "./controls/rows.js";
import { click } from "./input.js";
import { type MenuEntry, menuEntries, menuEntryRect } from "./menu-entries.js";
import { post, send } from "./messages.js";
import { boundsOf, classOf, inputStateOf, middleOf, pidOf, rootOf, topWindows } from "./window-info.js";

const WM_CANCELMODE = 0x1f;
const MN_GETHMENU = 0x1e1;
const POPUP_CLASS = "#32768";

/** The context menu that the window's program shows, or else its menu bar. */
export function menuOf(owner: number, waiter: Waiter): Menu | undefined {
  // Submenus lie in front of the menu that they come from.
  const popup = popupsOf(owner).at(-1);
  const hmenu = popup ? menuShownIn(popup) : win.GetMenu(owner);
  return hmenu ? new Win32Menu(hmenu | 0, popup ?? owner, owner, waiter) : undefined;
}

export function popupsOf(owner: number): number[] {
  return topWindows().filter((hwnd) => classOf(hwnd) === POPUP_CLASS && pidOf(hwnd) === pidOf(owner));
}

export const menuShownIn = (popup: number): number => send(popup, MN_GETHMENU);

/** A tab, or a backspace in a menu bar, parts the text from its shortcut. */
export function textOfEntry({ text }: MenuEntry): string {
  return withoutAccessKey(text.replace(/^[\b]|[\t\b].*/gs, "")).trim();
}

class Win32Menu implements Menu {
  constructor(
    private readonly hmenu: number,
    /** The window that shows it: a popup, or the owner of a menu bar. */
    private readonly shownIn: number,
    private readonly owner: number,
    private readonly waiter: Waiter,
  ) {}

  async items(): Promise<MenuItem[]> {
    const entries = menuEntries(this.owner, this.hmenu).filter(({ isSeparator }) => !isSeparator);
    if (entries.length > 0 && entries.every(({ text }) => text === "")) throw drawsItsOwn("menu");
    return entries.map((entry) => ({
      text: textOfEntry(entry),
      isEnabled: entry.isEnabled,
      hasSubmenu: entry.submenu !== 0,
      open: () => this.open(entry),
      pick: () => this.pick(entry),
    }));
  }

  async dismiss(): Promise<void> {
    const { menuOwner } = inputStateOf(this.owner);
    if (!menuOwner && popupsOf(this.owner).length === 0) return;
    post(menuOwner || this.owner, WM_CANCELMODE);
    await this.waiter.until(() => this.isAllClosed(), ANSWER_LIMIT_MS);
  }

  private async open(entry: MenuEntry): Promise<Menu> {
    let popup: number | undefined;
    const isOpen = (): boolean => {
      popup = popupsOf(this.owner).find((hwnd) => menuShownIn(hwnd) === entry.submenu);
      return popup !== undefined;
    };
    if (!isOpen()) this.click(entry);
    await this.waiter.until(isOpen, ANSWER_LIMIT_MS);
    if (popup === undefined) throw new DesktopFailure("the submenu does not open");
    return new Win32Menu(entry.submenu, popup, this.owner, this.waiter);
  }

  private async pick(entry: MenuEntry): Promise<void> {
    this.click(entry);
    const isClosed = (): boolean => this.shownIn === this.owner || !win.IsWindowVisible(this.shownIn);
    if (!(await this.waiter.until(isClosed, ANSWER_LIMIT_MS))) {
      throw new DesktopFailure("the menu stays open after its item was clicked");
    }
  }

  private click({ position }: MenuEntry): void {
    const isBar = this.shownIn === this.owner;
    const point = middleOf(menuEntryRect(this.owner, isBar ? this.owner : 0, this.hmenu, position));
    const isInside = isBar || contains(boundsOf(this.shownIn).client, point);
    if (!isInside || rootOf(win.WindowFromPoint(point)) !== this.shownIn) {
      throw new DesktopFailure("the menu item is off the screen or covered; use its keys with WIN.Keys");
    }
    click(point);
  }

  private isAllClosed(): boolean {
    return !inputStateOf(this.owner).menuOwner && popupsOf(this.owner).length === 0;
  }
}
