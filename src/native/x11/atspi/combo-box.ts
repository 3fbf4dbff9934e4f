import type { ComboBox } from "../../desktop.js";
import { ANSWER_LIMIT_MS, CannotSee, DesktopFailure, ignoreGone } from "../../desktop-failure.js";
import { namedKey } from "../../keys.js";
import { EFFECT_LIMIT_MS } from "../../read-back.js";
import { popupsOf } from "../window-info.js";
import type { Accessible } from "./accessible.js";
import { clickOn, scrollToRow } from "./pointing.js";
import { contentsOf, firstTextIn, isEdit } from "./reading.js";
import { shownObjects } from "./tree.js";
import { isWebContent } from "./visibility.js";

/** The text field of a combo box that has one. */
export async function fieldOf(combo: Accessible): Promise<Accessible | undefined> {
  if (combo.toolkit === "chromium" || combo.toolkit === "firefox")
    return (await combo.states()).editable ? combo : undefined;
  const children = await combo.children();
  // In GTK 4 the field is a grandchild.
  const inner = combo.toolkit === "gtk4" ? await Promise.all(children.map((child) => child.children())) : [];
  return [...children, ...inner.flat()].find(isEdit);
}

export async function comboText(combo: Accessible): Promise<string> {
  const field = await fieldOf(combo);
  if (field) return contentsOf(field);
  if (combo.toolkit === "qt") return combo.rawName();
  const shown = combo.toolkit === "gtk4" ? await firstTextIn(combo) : "";
  if (shown !== "") return shown;
  const hasSelection = combo.toolkit !== "gtk4" && (await combo.has("Selection"));
  const chosen = hasSelection && (await combo.find("Selection.GetSelectedChild", "i", 0));
  if (chosen) return chosen.rawName();
  if (hasSelection && combo.toolkit === "java") return "";
  const box = await AccessibleComboBox.read(combo);
  const selected = await box.selectedIndex();
  return selected < 0 ? "" : box.item(selected);
}

export class AccessibleComboBox implements ComboBox {
  private constructor(
    private readonly combo: Accessible,
    /** The children of its menu, and those of them that are no separators. */
    private readonly entries: Accessible[],
    private readonly items: Accessible[],
  ) {}

  static async read(combo: Accessible): Promise<AccessibleComboBox> {
    const menu = await listIn(combo);
    if (!menu) {
      throw new CannotSee(
        "this combo box does not publish its items; open it with WIN.Click, then use SCW.c|list or WIN.Keys",
      );
    }
    const entries = await menu.children();
    return new AccessibleComboBox(combo, entries, await itemsAmong(entries));
  }

  async count(): Promise<number> {
    return this.items.length;
  }

  item(index: number): Promise<string> {
    return this.itemAt(index).rawName();
  }

  async selectedIndex(): Promise<number> {
    const { combo, items } = this;
    if (!(await combo.has("Selection")) || combo.toolkit === "qt") {
      const marked = await Promise.all(items.map(async (item) => (await item.states()).selected));
      // Chromium may leave the mark on the item that the page began with. The combo box has the right number.
      const told = combo.toolkit === "chromium" ? Number((await combo.attributes()).posinset) - 1 : -1;
      if (combo.toolkit !== "qt") return marked[told] ? told : marked.indexOf(true);
      // Qt's list follows the combo box only while it is open, so its marks serve only to tell equal texts
      // apart.
      const [text, texts] = [await combo.rawName(), await Promise.all(items.map((item) => item.rawName()))];
      const both = texts.findIndex((other, index) => other === text && marked[index]);
      return both >= 0 ? both : texts.indexOf(text);
    }
    const selected = await combo.find("Selection.GetSelectedChild", "i", 0);
    // Swing makes a new object of an item whenever it is asked.
    if (selected && combo.toolkit === "java") return selected.call("Accessible.GetIndexInParent");
    const index = items.findIndex(({ path }) => path === selected?.path);
    if (index >= 0 || !selected) return index;
    throw new DesktopFailure("the selected entry is not among the combo box's items; use WIN.GetText");
  }

  async select(index: number): Promise<void> {
    const { combo } = this;
    const item = this.itemAt(index);
    if (combo.toolkit === "qt") return this.pickFromOpenList(() => clickOn(item));
    if (combo.toolkit === "java") return this.pickFromOpenList(() => this.pickInSwing(item, index));
    if (combo.toolkit !== "chromium" && combo.toolkit !== "firefox") {
      if (!(await combo.call("Selection.SelectChild", "i", this.entries.indexOf(item)))) throw notSelected();
      return;
    }
    if (!(await item.states()).sensitive) throw new DesktopFailure("that item is disabled");
    if (combo.toolkit === "firefox") await this.pickFromOpenList(() => this.pickInFirefox(index));
    else await item.call("Action.DoAction", "i", 0);
    // An item that has gone counts as selected, as the page may have navigated at once.
    const isDone = (): Promise<boolean> =>
      item.states().then(
        ({ selected, defunct }) => selected || defunct,
        () => true,
      );
    if (!(await combo.context.session.waiter.until(isDone, EFFECT_LIMIT_MS))) throw notSelected();
  }

  /** Qt and Firefox notify the program only of a pick from the open list. Java would first select nothing. */
  private async pickFromOpenList(pick: () => Promise<void>): Promise<void> {
    const { session, window } = this.combo.context;
    const isOpen = async (): Promise<boolean> =>
      this.combo.toolkit === "java"
        ? Boolean((await this.combo.states().catch(ignoreGone))?.expanded)
        : popupsOf(session.x, window.pid).length > 0;
    await window.activate();
    // Firefox ignores the request until the page has had a click.
    const open = (): Promise<void> =>
      this.combo.toolkit === "firefox" ? clickOn(this.combo) : this.combo.call("Action.DoAction", "i", 0);
    if (!(await isOpen())) await open();
    if (!(await session.waiter.until(isOpen, ANSWER_LIMIT_MS))) throw notSelected();
    try {
      await pick();
      if (!(await session.waiter.until(async () => !(await isOpen()), EFFECT_LIMIT_MS))) throw notSelected();
    } catch (error) {
      if (error instanceof DesktopFailure && (await isOpen())) await window.press([namedKey("esc")]);
      throw error;
    }
  }

  private async pickInSwing(item: Accessible, index: number): Promise<void> {
    await scrollToRow(item.parent as Accessible, index, this.entries.length);
    await clickOn(item);
  }

  /** The open list of a <select> is no part of the page. It is a menu of Firefox with the same items. */
  private async pickInFirefox(index: number): Promise<void> {
    const { session, window } = this.combo.context;
    const text = await this.item(index);
    const isPicked = async (): Promise<boolean> => {
      const menu = (await shownObjects(session, window)).find(
        ({ object }) =>
          object.role === "menu" && object.parent?.role === "combo box" && !isWebContent(object),
      );
      const item = menu && (await itemsAmong(await menu.object.children()))[index];
      return (await item?.rawName()) === text && (item as Accessible).call("Action.DoAction", "i", 0);
    };
    if (!(await session.waiter.until(isPicked, ANSWER_LIMIT_MS))) throw notSelected();
  }

  private itemAt(index: number): Accessible {
    const item = this.items[index];
    if (!item) throw new DesktopFailure(`the combo box has no item ${index + 1}`);
    return item;
  }
}

/** What holds the items of a combo box. Swing puts that into a popup which scrolls. */
async function listIn(holder: Accessible): Promise<Accessible | undefined> {
  const children = await holder.children();
  const inner = children.find(({ role }) => /^(popup menu|scroll pane|viewport)$/.test(role));
  return children.find(({ role }) => /^(menu|list)/.test(role)) ?? (inner && listIn(inner));
}

async function itemsAmong(entries: Accessible[]): Promise<Accessible[]> {
  // Browsers keep the options of an <optgroup> below it.
  const isGroup = ({ role, toolkit }: Accessible): boolean => role === "panel" && toolkit !== "java";
  const items = await Promise.all(entries.map((entry) => (isGroup(entry) ? entry.children() : [entry])));
  return items.flat().filter(({ role }) => !/^(separator|static)$/.test(role));
}

function notSelected(): DesktopFailure {
  return new DesktopFailure("the combo box did not take the item; is that disabled?");
}
