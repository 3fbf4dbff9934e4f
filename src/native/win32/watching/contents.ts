// Finds out where a window's controls, menu entries and items are.
import type { TopWindow } from "../../desktop.js";
import { ignoreFailure } from "../../desktop-failure.js";
import { heightOf, intersection, isEmpty, type Rect, widthOf } from "../../geometry.js";
import { type Contents, type Place, remember } from "../../watching/observer.js";
import type { MenuTarget, SeenControl } from "../../watching/user-input.js";
import * as win from "../bindings/api.js";
import type { Win32Control } from "../control.js";
import { ListBoxRows } from "../controls/list-box.js";
import type { Rows } from "../controls/rows.js";
import { menuShownIn, popupsOf, textOfEntry } from "../menu.js";
import { menuEntries, menuEntryRect } from "../menu-entries.js";
import { boundsOf, classOf, inputStateOf, lineageOf, pidOf, topWindows, toScreen } from "../window-info.js";

/** Up to this many rows, each is asked for its place. Tabs in several lines are in no order on the screen. */
const FEW_ROWS = 64;

export async function contentsOf(window: TopWindow): Promise<Contents> {
  const contents = { controls: [], menuEntries: menuPlaces(window.handle), items: [] } as Omit<
    Contents,
    "focus"
  >;
  const { focused } = inputStateOf(window.handle);
  let focus: Contents["focus"];
  for (const live of (await window.controls()) as Win32Control[]) {
    live.waiter.checkInterrupt();
    const control = await see(live).catch(ignoreFailure);
    if (!control) continue;
    const holders = lineageOf(live.handle).slice(1);
    const rect = holders.map((holder) => boundsOf(holder).client).reduce(intersection, control.rect);
    contents.controls.push({ rect, layer: 0, target: control });
    contents.items.push(...((await itemPlaces(live, control).catch(ignoreFailure)) ?? []));
    // Only of a standard control is it known how it shows a password.
    if (live.handle === focused) focus = { control, mayHideInput: !(await live.kind().catch(ignoreFailure)) };
  }
  return { ...contents, focus };
}

async function see(live: Win32Control): Promise<SeenControl> {
  // A control of a derived class is known for a field only once it has been asked.
  await live.kind();
  return remember(live, {
    identity: live.handle,
    isPassword: live.isPassword,
    isEnabled: await live.isEnabled(),
  });
}

function menuPlaces(owner: number): Place<MenuTarget>[] {
  const open = popupsOf(owner).map(menuShownIn);
  const places: Place<MenuTarget>[] = [];
  const visited = new Set<number>();
  const visit = (hmenu: number, above: string[], isInContextMenu: boolean): void => {
    visited.add(hmenu);
    const layer = above.length + Number(isInContextMenu);
    for (const entry of menuEntries(owner, hmenu).filter(({ isSeparator }) => !isSeparator)) {
      const path = [...above, textOfEntry(entry)];
      const rect = menuEntryRect(owner, layer === 0 ? owner : 0, hmenu, entry.position);
      const target = { path, isInContextMenu, hasSubmenu: entry.submenu !== 0, isEnabled: entry.isEnabled };
      // An entry that its program draws may have no text to be picked by.
      if (!path.includes("")) places.push({ rect, layer, target });
      if (open.includes(entry.submenu)) visit(entry.submenu, path, isInContextMenu);
    }
  };
  try {
    const bar = win.GetMenu(owner) | 0;
    if (bar) visit(bar, [], false);
    // Submenus lie in front of the menu that they come from.
    const first = open.at(-1);
    if (first && !visited.has(first)) visit(first, [], true);
  } catch (error) {
    ignoreFailure(error);
  }
  return places;
}

async function itemPlaces(live: Win32Control, holder: SeenControl): Promise<Contents["items"]> {
  const placesIn = async (
    hwnd: number,
    rows: Rows,
    pathOf: (index: number) => Promise<string[]>,
  ): Promise<Contents["items"]> => {
    const places: Contents["items"] = [];
    for (const [index, rect] of shownRows(hwnd, rows)) {
      live.waiter.checkInterrupt();
      const path = await pathOf(index);
      places.push({ rect, layer: Number(hwnd !== live.handle), target: async () => ({ holder, path }) });
    }
    return places;
  };
  const role = (await live.kind())?.role;
  if (role === "combo box" && (await live.state("expanded"))) {
    const list = topWindows().find(
      (hwnd) => classOf(hwnd) === "ComboLBox" && pidOf(hwnd) === live.window.pid,
    );
    const box = await live.comboBox();
    return list ? placesIn(list, new ListBoxRows(list), async (index) => [await box.item(index)]) : [];
  }
  const rows = role === "status bar" ? undefined : await live.rows();
  const pathOf = (index: number): string[] =>
    rows && index >= 0 ? [...pathOf(rows.parentIndex?.(index) ?? -1), rows.text(index)] : [];
  return rows ? placesIn(live.handle, rows, async (index) => pathOf(index)) : [];
}

/** The rows that are in sight, with their areas on the screen. */
function shownRows(hwnd: number, rows: Rows): [index: number, rect: Rect][] {
  const { client } = boundsOf(hwnd);
  const isLong = rows.count > FEW_ROWS;
  let first = 0;
  for (let end = isLong ? rows.count : 0; first < end; ) {
    const middle = (first + end) >> 1;
    const { right, bottom } = rows.rect(middle);
    if (right > 0 && bottom > 0) end = middle;
    else first = middle + 1;
  }
  const shown: [number, Rect][] = [];
  for (let index = first; index < rows.count; index++) {
    const own = rows.selectingRect?.(index) ?? rows.rect(index);
    if (isLong && (own.top >= heightOf(client) || own.left >= widthOf(client))) break;
    const rect = intersection(toScreen(hwnd, own), client);
    if (!isEmpty(rect)) shown.push([index, rect]);
  }
  return shown;
}
