// Finds out where a window's controls, menu entries and items are, through AT-SPI.
import type { TopWindow, Widget } from "../../desktop.js";
import { ignoreFailure } from "../../desktop-failure.js";
import { intersection, type Rect } from "../../geometry.js";
import { type Contents, type Place, remember } from "../../watching/observer.js";
import type { ItemTarget, MenuTarget, SeenControl } from "../../watching/user-input.js";
import type { Accessible } from "../atspi/accessible.js";
import { objectOf } from "../atspi/control.js";
import { itemListOf } from "../atspi/item-list.js";
import { isInMenuBar, isItem, opensSubmenu } from "../atspi/menu.js";
import { captionOf, contentsOf as contentsOfField } from "../atspi/reading.js";
import { LIST_ROLES, ROW_ROLES } from "../atspi/roles.js";
import { depthOf, rowsOf } from "../atspi/rows.js";
import { ancestorStates } from "../atspi/visibility.js";

/** Roles that say nothing of what their program does with keys. */
const OPAQUE_ROLES = /^(terminal|canvas|drawing area|panel|filler|unknown|frame|embedded)$/;

const BY_CHARACTER = 0;

type Seen = ReadonlyMap<Accessible, SeenControl>;

export async function contentsOf(window: TopWindow): Promise<Contents> {
  // A search presses a key to make a Qt menu tell of itself, which must not get between the user's keys.
  const untouched: TopWindow = Object.assign(Object.create(window), { press: async () => {} });
  const [widgets, isWindowEnabled] = [await untouched.controls(), await window.isEnabled()];
  const see = async (widget: Widget, object: Accessible): Promise<SeenControl> => {
    const isEnabled =
      isWindowEnabled && (await object.states()).sensitive && (await ancestorStates(object)).areEnabled;
    return remember(widget, {
      identity: object.reference.join(""),
      isPassword: (await hidesText(object)) === true,
      isEnabled,
    });
  };
  const read = async (): Promise<Contents> => {
    const pairs = widgets.map(async (widget) => {
      const object = objectOf(widget);
      const control = await see(widget, object).catch(ignoreFailure);
      return control ? [[object, control] as const] : [];
    });
    return placesOf(new Map((await Promise.all(pairs)).flat()));
  };
  return widgets[0] ? objectOf(widgets[0]).context.bus.askingOnce(read) : read();
}

async function placesOf(seen: Seen): Promise<Contents> {
  const contents = { controls: [], menuEntries: [], items: [] } as Omit<Contents, "focus">;
  let focus: Contents["focus"];
  for (const [object, control] of seen) {
    const place = <T>(target: T): Place<T> => ({
      rect: shownPart(object, seen),
      layer: layerOf(object),
      target,
    });
    contents.controls.push(place(control));
    const item = itemAt(object, seen);
    const entry = !item && isItem(object) && (await menuEntryOf(object).catch(ignoreFailure));
    if (item) contents.items.push(place(item));
    if (entry) contents.menuEntries.push(place(entry));
    // Several may claim the focus: a field after its combo box, and in Qt the current tab.
    const mayHaveFocus = object.role !== "page tab" && !focus?.control.isPassword;
    if (mayHaveFocus && (await control.state("focused").catch(ignoreFailure)))
      focus = { control, mayHideInput: (await hidesText(object)) === "unknown" };
  }
  return { ...contents, focus };
}

async function hidesText(object: Accessible): Promise<boolean | "unknown"> {
  const { role, toolkit } = object;
  if (OPAQUE_ROLES.test(role)) return "unknown";
  if (toolkit !== "gtk4" || role !== "text" || (await object.states()).multiline)
    return role === "password text";
  // In GTK 4 a plain field may show dots and keep its role. The dots are then given for single characters.
  const text = await contentsOfField(object);
  if (text === "") return "unknown";
  const [shown] = await object.call<[string]>("Text.GetStringAtOffset", "iu", 0, BY_CHARACTER);
  return !text.startsWith(shown);
}

/** How many menus or drop-down lists hold the object. */
function layerOf(object: Accessible): number {
  const { window } = object.context;
  const isPopup = ({ role, parent, surface }: Accessible): boolean =>
    role === "menu" ||
    (parent?.role === "combo box" && /^(list|popup menu)/.test(role)) ||
    (surface === undefined ? !parent : surface !== window.handle);
  return object.ancestors.filter(isPopup).length;
}

/** What scrolling leaves of the object's area. */
function shownPart(object: Accessible, seen: Seen): Rect {
  const clips = (holder: Accessible): boolean =>
    (holder.role === "scroll pane" || (holder.toolkit === "qt" && LIST_ROLES.has(holder.role))) &&
    layerOf(holder) === layerOf(object);
  return [object, ...object.ancestors.filter(clips)]
    .flatMap((each) => seen.get(each)?.rect ?? [])
    .reduce(intersection);
}

async function menuEntryOf(item: Accessible): Promise<MenuTarget> {
  const line = [item, ...item.ancestors].filter(isItem).reverse();
  return {
    path: await Promise.all(line.map(captionOf)),
    isInContextMenu: !line.some(isInMenuBar),
    hasSubmenu: await opensSubmenu(item, isInMenuBar(item)),
    isEnabled: (await item.states()).sensitive,
  };
}

function itemAt(object: Accessible, seen: Seen): (() => Promise<ItemTarget>) | undefined {
  const isCell = object.role === "table cell" && object.parent?.role !== "table cell";
  if (!isCell && !ROW_ROLES.has(object.role) && !isItem(object)) return undefined;
  const combo = object.ancestors.find(({ role }) => role === "combo box");
  const list =
    combo ?? (isItem(object) ? undefined : object.ancestors.find(({ role }) => LIST_ROLES.has(role)));
  const holder = list && seen.get(list);
  if (!list || !holder) return undefined;
  return async () => {
    const text = await headTextOf(object, seen);
    const parents =
      list.role.startsWith("tree") && (await parentsOf(object, list, text).catch(ignoreFailure));
    return { holder, path: [...(parents || []), text] };
  };
}

/** The first text in the object's row. Only its place tells which cells are in one row with it. */
async function headTextOf(object: Accessible, seen: Seen): Promise<string> {
  const top = seen.get(object)?.rect.top;
  const row = [...seen]
    .filter(([other, { rect }]) =>
      object.role === "table cell"
        ? other.role === object.role && other.parent === object.parent && rect.top === top
        : other === object,
    )
    .sort(([, a], [, b]) => a.rect.left - b.rect.left);
  const texts = await Promise.all(row.map(([, cell]) => cell.text().catch(ignoreFailure)));
  return texts.find(Boolean) ?? "";
}

/** The texts of the branches above a row, as the tree is now. None if the row is no longer where it was. */
async function parentsOf(cell: Accessible, tree: Accessible, text: string): Promise<string[]> {
  const [rows, texts] = [await rowsOf(tree), (await (await itemListOf(tree))?.texts()) ?? []];
  const row = (await tree.has("Table"))
    ? await tree.call<number>("Table.GetRowAtIndex", "i", await cell.call("Accessible.GetIndexInParent"))
    : texts.indexOf(text);
  if (texts[row] !== text) return [];
  const parents: string[] = [];
  for (let above = row - 1, depth = await depthOf(rows, row); above >= 0 && depth > 0; above--) {
    const own = await depthOf(rows, above);
    if (own >= depth) continue;
    parents.unshift(texts[above] as string);
    depth = own;
  }
  return parents;
}
