import type { ComboBox } from "../../desktop.js";
import { CannotSee, DesktopFailure } from "../../desktop-failure.js";
import { namedKey } from "../../keys.js";
import { popupsOf } from "../window-info.js";
import type { Accessible } from "./accessible.js";
import { clickOn } from "./pointing.js";
import { contentsOf, firstTextIn, isEdit } from "./reading.js";

const CHANGE_LIMIT_MS = 3000;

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
    const menu = (await combo.children()).find(({ role }) => /^(menu|list)/.test(role));
    if (!menu) {
      throw new CannotSee(
        "this combo box does not publish its items; open it with WIN.Click, then use SCW.c|list or WIN.Keys",
      );
    }
    const entries = await menu.children();
    // Chromium keeps the options of an <optgroup> below it.
    const isGroup = ({ role }: Accessible): boolean => role === "panel";
    const items = await Promise.all(entries.map((entry) => (isGroup(entry) ? entry.children() : [entry])));
    return new AccessibleComboBox(
      combo,
      entries,
      items.flat().filter(({ role }) => !/^(separator|static)$/.test(role)),
    );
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
      if (combo.toolkit !== "qt") return marked.indexOf(true);
      // Qt's list follows the combo box only while it is open, so its marks serve only to tell equal texts
      // apart.
      const [text, texts] = [await combo.rawName(), await Promise.all(items.map((item) => item.rawName()))];
      const both = texts.findIndex((other, index) => other === text && marked[index]);
      return both >= 0 ? both : texts.indexOf(text);
    }
    const selected = await combo.find("Selection.GetSelectedChild", "i", 0);
    const index = items.findIndex(({ path }) => path === selected?.path);
    if (index >= 0 || !selected) return index;
    throw new DesktopFailure("the selected entry is not among the combo box's items; use WIN.GetText");
  }

  async select(index: number): Promise<void> {
    const { combo } = this;
    const item = this.itemAt(index);
    if (combo.toolkit === "qt") return this.pickFromOpenList(item);
    if (combo.toolkit !== "chromium") {
      await combo.call("Selection.SelectChild", "i", this.entries.indexOf(item));
      return;
    }
    if (!(await item.states()).sensitive) throw new DesktopFailure("that item is disabled");
    await item.call("Action.DoAction", "i", 0);
    // An item that has gone counts as selected, as the page may have navigated at once.
    const isDone = (): Promise<boolean> =>
      item.states().then(
        ({ selected, defunct }) => selected || defunct,
        () => true,
      );
    if (!(await combo.context.session.waiter.until(isDone, CHANGE_LIMIT_MS))) throw notSelected();
  }

  /** Opens the list and clicks the item. Qt notifies its program only of a pick from the open list. */
  private async pickFromOpenList(item: Accessible): Promise<void> {
    const { session, window } = this.combo.context;
    const isOpen = (): boolean => popupsOf(session.x, window.pid).length > 0;
    await window.activate();
    if (!isOpen()) await this.combo.call("Action.DoAction", "i", 0);
    if (!(await session.waiter.until(isOpen, CHANGE_LIMIT_MS))) throw notSelected();
    try {
      await clickOn(item);
      if (!(await session.waiter.until(() => !isOpen(), CHANGE_LIMIT_MS))) throw notSelected();
    } catch (error) {
      if (error instanceof DesktopFailure && isOpen()) await window.press([namedKey("esc")]);
      throw error;
    }
  }

  private itemAt(index: number): Accessible {
    const item = this.items[index];
    if (!item) throw new DesktopFailure(`the combo box has no item ${index + 1}`);
    return item;
  }
}

function notSelected(): DesktopFailure {
  return new DesktopFailure("the combo box did not take the item; is that disabled?");
}
