import type { Bounds, ComboBox, TopWindow, Widget } from "../desktop.js";
import { DesktopFailure, ignoreGone, readOnly, WidgetGone, wrongKind } from "../desktop-failure.js";
import { rectAt } from "../geometry.js";
import type { AccessibilityBus, Reference } from "./accessibility-bus.js";
import { AccessibleComboBox } from "./combo-box.js";

/** The Win32 class that each role stands for, so that one script serves both systems. */
const WIN32_CLASSES: Readonly<Record<string, string>> = {
  "combo box": "ComboBox",
  text: "Edit",
  entry: "Edit",
  "password text": "Edit",
  "spin button": "Edit",
  button: "Button",
  "push button": "Button",
  "toggle button": "Button",
  "check box": "Button",
  "radio button": "Button",
  label: "Static",
};

/** Bits in the first word of an AT-SPI state set. */
const EDITABLE = 1 << 7;
const FOCUSED = 1 << 12;
const SENSITIVE = 1 << 24;
const SHOWING = 1 << 25;
const MANAGES_DESCENDANTS = 1 << 31;
const SCREEN_COORDINATES = 0;
const MAX_MADE_CHILDREN = 500;

async function statesOf(bus: AccessibilityBus, object: Reference): Promise<number> {
  return (await bus.call<number[]>(object, "Accessible.GetState"))[0] ?? 0;
}

export async function extentsOf(bus: AccessibilityBus, object: Reference): Promise<Bounds["outer"]> {
  type Extents = Parameters<typeof rectAt>;
  return rectAt(...(await bus.call<Extents>(object, "Component.GetExtents", "u", SCREEN_COORDINATES)));
}

/** The showing controls below `parent`. It walks the tree, as not every toolkit has AT-SPI's search. */
export async function controlsBelow(
  bus: AccessibilityBus,
  parent: Reference,
  window: TopWindow,
): Promise<Widget[]> {
  const visit = async (object: Reference): Promise<Widget[]> => {
    const states = await statesOf(bus, object);
    if (!(states & SHOWING)) return [];
    // Such a control, a table for one, makes its children on demand and may have millions.
    const isVast =
      states & MANAGES_DESCENDANTS &&
      (await bus.get<number>(object, "Accessible.ChildCount")) > MAX_MADE_CHILDREN;
    const [role, inner] = await Promise.all([
      bus.call<string>(object, "Accessible.GetRoleName"),
      isVast ? [] : controlsBelow(bus, object, window),
    ]);
    return role === "filler" ? inner : [new AccessibleControl(bus, object, role, window), ...inner];
  };
  const branches = await Promise.all(
    (await bus.children(parent)).map((child) => visit(child).catch(ignoreGone)),
  );
  return branches.flatMap((branch) => branch ?? []);
}

class AccessibleControl implements Widget {
  readonly classNames: readonly [string, ...string[]];
  readonly handle: undefined;
  readonly controlId: undefined;

  constructor(
    private readonly bus: AccessibilityBus,
    private readonly object: Reference,
    role: string,
    readonly window: TopWindow,
  ) {
    const win32Class = WIN32_CLASSES[role];
    this.classNames = win32Class ? [win32Class, role] : [role];
  }

  async bounds(): Promise<Bounds> {
    await this.states();
    const outer = await extentsOf(this.bus, this.object);
    return { outer, client: outer };
  }

  async isEnabled(): Promise<boolean> {
    return ((await this.states()) & SENSITIVE) !== 0 && this.window.isEnabled();
  }

  async text(): Promise<string> {
    await this.states();
    const edit = await this.edit();
    if (edit) return this.bus.call(edit, "Text.GetText", "ii", 0, -1);
    if (this.classNames[0] !== "ComboBox") return this.bus.get(this.object, "Accessible.Name");
    const combo = await this.comboBox();
    const selected = await combo.selectedIndex();
    return selected < 0 ? "" : combo.item(selected);
  }

  async setText(text: string): Promise<void> {
    await this.change(await this.writableEdit(), "EditableText.SetTextContents", "s", text);
  }

  async replaceSelection(text: string): Promise<void> {
    const edit = await this.writableEdit();
    const [start, end] = await this.selection(edit);
    if (end > start) await this.change(edit, "EditableText.DeleteText", "ii", start, end);
    await this.change(edit, "EditableText.InsertText", "isi", start, text, Buffer.byteLength(text));
    await this.bus.call(edit, "Text.SetCaretOffset", "i", start + [...text].length);
  }

  async focus(): Promise<void> {
    await this.states();
    const edit = await this.edit();
    const target = edit ?? this.object;
    if ((await statesOf(this.bus, target)) & FOCUSED) return;
    const selection = edit && (await this.selection(edit));
    if (!(await this.bus.call(target, "Component.GrabFocus"))) {
      throw new DesktopFailure("the located control does not take the keyboard; locate another one");
    }
    if (!selection) return;
    // GTK selects all on focus, so typing would wipe the text where on Windows it adds to it.
    await this.bus.call(target, "Text.SetCaretOffset", "i", selection[1]);
    if (selection[1] > selection[0]) await this.bus.call(target, "Text.AddSelection", "ii", ...selection);
  }

  async comboBox(): Promise<ComboBox> {
    await this.states();
    if (this.classNames[0] !== "ComboBox") throw wrongKind(this.classNames[0], "combo box");
    return AccessibleComboBox.read(this.bus, this.object);
  }

  /** A closed control may linger on the bus, and would answer with empty values. */
  private async states(): Promise<number> {
    const states = await statesOf(this.bus, this.object);
    if (!(states & SHOWING)) throw new WidgetGone();
    return states;
  }

  /** The control itself, or the text field of a combo box that has one. */
  private async edit(): Promise<Reference | undefined> {
    if (this.classNames[0] === "Edit") return this.object;
    if (this.classNames[0] !== "ComboBox") return undefined;
    for (const child of await this.bus.children(this.object)) {
      if (WIN32_CLASSES[await this.bus.call<string>(child, "Accessible.GetRoleName")] === "Edit")
        return child;
    }
    return undefined;
  }

  private async writableEdit(): Promise<Reference> {
    await this.states();
    const edit = await this.edit();
    if (!edit) throw wrongKind(this.classNames[0], "edit control");
    if (!((await statesOf(this.bus, edit)) & EDITABLE)) throw readOnly();
    return edit;
  }

  /** Without a selection, both ends are at the caret. */
  private async selection(edit: Reference): Promise<[start: number, end: number]> {
    if (await this.bus.call<number>(edit, "Text.GetNSelections")) {
      return this.bus.call(edit, "Text.GetSelection", "i", 0);
    }
    const caret = await this.bus.get<number>(edit, "Text.CaretOffset");
    return [caret, caret];
  }

  private async change(
    edit: Reference,
    method: string,
    signature: string,
    ...body: unknown[]
  ): Promise<void> {
    if (!(await this.bus.call(edit, method, signature, ...body))) throw readOnly();
  }
}
