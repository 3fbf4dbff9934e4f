import type { ComboBox } from "../desktop.js";
import { DesktopFailure } from "../desktop-failure.js";
import type { AccessibilityBus, Reference } from "./accessibility-bus.js";

const NULL_PATH = "/org/a11y/atspi/null";

export class AccessibleComboBox implements ComboBox {
  private constructor(
    private readonly bus: AccessibilityBus,
    private readonly combo: Reference,
    /** The children of its menu, and those of them that are no separators. */
    private readonly entries: Reference[],
    private readonly items: Reference[],
  ) {}

  static async read(bus: AccessibilityBus, combo: Reference): Promise<AccessibleComboBox> {
    const [menu] = await withRole(bus, await bus.children(combo), (role) => /^(menu|list)/.test(role));
    if (!menu) throw new DesktopFailure("this combo box does not publish its items; CAP. can show them");
    const entries = await bus.children(menu);
    const items = await withRole(bus, entries, (role) => role !== "separator");
    return new AccessibleComboBox(bus, combo, entries, items);
  }

  async count(): Promise<number> {
    return this.items.length;
  }

  item(index: number): Promise<string> {
    return this.bus.get(this.itemAt(index), "Accessible.Name");
  }

  async selectedIndex(): Promise<number> {
    const [, path] = await this.bus.call<Reference>(this.combo, "Selection.GetSelectedChild", "i", 0);
    const index = this.items.findIndex((item) => item[1] === path);
    if (index >= 0 || path === NULL_PATH) return index;
    throw new DesktopFailure("the selected entry is not among the combo box's items; use WIN.GetText");
  }

  async select(index: number): Promise<void> {
    await this.bus.call(this.combo, "Selection.SelectChild", "i", this.entries.indexOf(this.itemAt(index)));
  }

  private itemAt(index: number): Reference {
    const item = this.items[index];
    if (!item) throw new DesktopFailure(`the combo box has no item ${index + 1}`);
    return item;
  }
}

async function withRole(
  bus: AccessibilityBus,
  objects: Reference[],
  accepts: (role: string) => boolean,
): Promise<Reference[]> {
  const accepted = [];
  for (const object of objects) {
    if (accepts(await bus.call(object, "Accessible.GetRoleName"))) accepted.push(object);
  }
  return accepted;
}
