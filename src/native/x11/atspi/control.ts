// The controls of Linux programs, read through the accessibility protocol AT-SPI. This file makes a `Widget`
// of each object that tree.ts finds in a window.
//
// bus.ts speaks the protocol, and accessible.ts wraps one object. The other files each do one thing with
// objects, and even out the differences between GTK 3, GTK 4, Qt and Chromium.

import type { Bounds, ComboBox, ItemList, StateName, TopWindow, Widget } from "../../desktop.js";
import { WidgetGone, WidgetHidden, wrongKind } from "../../desktop-failure.js";
import { middleOf } from "../../geometry.js";
import type { Session } from "../session.js";
import type { Accessible, States } from "./accessible.js";
import { AccessibleComboBox, comboText, fieldOf } from "./combo-box.js";
import { replaceSelection, setText } from "./editing.js";
import { focus } from "./focus.js";
import { isSelected, itemListOf, selectedTextOf } from "./item-list.js";
import { isBlockedByPopup, isPickedAt, scrollIntoView } from "./pointing.js";
import { captionOf, contentsOf, isEdit, isTextBlock, nameOf, numberOf, otherTextsOf } from "./reading.js";
import { CHECKABLE_ROLES, LIST_ROLES, OTHER_CLASSES, ROW_ROLES, WIN32_CLASSES } from "./roles.js";
import { isSheetCell } from "./spreadsheet.js";
import { type Found, shownObjects } from "./tree.js";
import { ancestorStates, isShown, isStackPage, isWebContent } from "./visibility.js";

/** Chromium tells of changes in a page in batches, 150 ms apart. */
const WEB_LAG_MS = 250;
const VALUE_ROLES = /^(slider|progress bar|level bar|scroll bar|dial)$/;

export async function controlsOf(session: Session, window: TopWindow): Promise<Widget[]> {
  let found = await shownObjects(session, window);
  if (found.some(({ object }) => isWebContent(object)) && (await session.input.restFor(WEB_LAG_MS))) {
    found = await shownObjects(session, window);
  }
  return blocksLast(found.filter(isControl)).map((control) => new AccessibleControl(control));
}

/** The object behind a widget that `controlsOf` gave. */
export const objectOf = (control: Widget): Accessible => (control as AccessibleControl).object;

function isControl({ object, blindSpot }: Found): boolean {
  if (blindSpot) return true;
  if (object.role === "filler" || isStackPage(object)) return false;
  // GTK 4 also publishes what a button is made of.
  const isButton = ({ role }: Accessible): boolean => /(button|check box|menu item|page tab)$/.test(role);
  if (
    object.toolkit === "gtk4" &&
    /^(label|panel)$/.test(object.role) &&
    object.ancestors.slice(0, 2).some(isButton)
  ) {
    return false;
  }
  // A run of text is replaced whenever it changes, so the element that holds it is the control instead.
  const { parent } = object;
  const isInNamed =
    parent && (isTextBlock(parent) || /^(link|.*button|.*header|.* item|entry)$/.test(parent.role));
  return !(object.role === "static" && isInNamed);
}

/**
 * Puts each text block after its contents. Its text includes that of its links, and a search should find the
 * link.
 */
function blocksLast(found: Found[]): Found[] {
  const ordered: Found[] = [];
  const open: Found[] = [];
  for (const next of found) {
    while (open.length > 0 && !next.object.ancestors.includes((open.at(-1) as Found).object)) {
      ordered.push(open.pop() as Found);
    }
    (isTextBlock(next.object) ? open : ordered).push(next);
  }
  return [...ordered, ...open.reverse()];
}

class AccessibleControl implements Widget {
  readonly classNames: readonly [string, ...string[]];
  readonly handle: undefined;
  readonly controlId: undefined;
  readonly window: TopWindow;
  readonly blindSpot: string | undefined;
  readonly isFoundByName: boolean;
  readonly object: Accessible;
  /** Once true, this stays true: a GTK 4 toggle button that is off looks like any button. */
  private isCheckable = false;

  constructor({ object, blindSpot }: Found) {
    const { role, ownRole } = object;
    const first = WIN32_CLASSES[role] ?? role;
    this.classNames = [
      first,
      ...(OTHER_CLASSES[role] ?? []),
      ...new Set([ownRole, role].filter((name) => name !== first || name !== ownRole)),
    ];
    this.object = object;
    this.window = object.context.window;
    this.blindSpot = blindSpot;
    this.isFoundByName = LIST_ROLES.has(role) || VALUE_ROLES.test(role);
  }

  get lineage(): unknown[] {
    return [this.object, ...this.object.ancestors];
  }

  async bounds(): Promise<Bounds> {
    await this.states();
    const outer = await this.object.extents();
    return { outer, client: outer };
  }

  async isEnabled(): Promise<boolean> {
    const { sensitive } = await this.states();
    return sensitive && (await ancestorStates(this.object)).areEnabled && this.window.isEnabled();
  }

  async text(): Promise<string> {
    const { object } = this;
    await this.states();
    if (isEdit(object)) return contentsOf(object);
    if (object.role === "combo box") return comboText(object);
    if (VALUE_ROLES.test(object.role)) return String((await numberOf(object)) ?? (await captionOf(object)));
    return (await selectedTextOf(object)) ?? captionOf(object);
  }

  async name(): Promise<string> {
    await this.states();
    const { object } = this;
    const isRow = ROW_ROLES.has(object.role) || (object.role === "table cell" && !isSheetCell(object));
    return isRow ? captionOf(object) : nameOf(object);
  }

  otherTexts(): Promise<string[]> {
    return otherTextsOf(this.object);
  }

  async hasNumberFormat(): Promise<boolean> {
    return isSheetCell(this.object) && (await numberOf(this.object)) !== undefined;
  }

  async state(name: StateName): Promise<boolean | "mixed" | undefined> {
    const { object } = this;
    const states = await this.states();
    if (name === "focused")
      return states.focused || ((await (await this.field())?.states())?.focused ?? false);
    if (name === "expanded") return states.expandable || states.expanded ? states.expanded : undefined;
    if (name === "selected")
      return states.selectable || ROW_ROLES.has(object.role) ? isSelected(object) : undefined;
    const isChecked =
      states.checked || (states.pressed && (object.role === "toggle button" || object.toolkit === "gtk4"));
    this.isCheckable ||= isChecked || states.checkable || (await canBeChecked(object));
    if (!this.isCheckable) return undefined;
    return states.indeterminate ? "mixed" : isChecked;
  }

  async value(): Promise<number | undefined> {
    await this.states();
    return numberOf(this.object);
  }

  async setText(text: string): Promise<void> {
    await setText(await this.requiredField(), text);
  }

  async replaceSelection(text: string): Promise<void> {
    await replaceSelection(await this.requiredField(), text);
  }

  async focus(): Promise<void> {
    await this.states();
    await focus((await this.field()) ?? this.object);
  }

  async scrollIntoView(): Promise<boolean> {
    await this.states();
    const { object } = this;
    if (!(await scrollIntoView(object)) || (await isBlockedByPopup(object))) return false;
    return isPickedAt(object, middleOf(await object.extents()));
  }

  async comboBox(): Promise<ComboBox> {
    await this.states();
    if (this.object.role !== "combo box") throw wrongKind(this.classNames[0], "combo box");
    return AccessibleComboBox.read(this.object);
  }

  async items(): Promise<ItemList | undefined> {
    await this.states();
    return itemListOf(this.object);
  }

  /**
   * The control's states. Throws if it is gone or hidden: a closed one may linger on the bus with empty
   * values.
   */
  private async states(): Promise<States> {
    const { object } = this;
    if (isWebContent(object)) await object.context.session.input.restFor(WEB_LAG_MS);
    const states = await object.states();
    if (states.defunct) throw new WidgetGone();
    if ((await isShown(object, states)) && (await ancestorStates(object)).areShown) return states;
    await this.window.bounds();
    throw new WidgetHidden();
  }

  /** The control itself, or the text field of a combo box that has one. */
  private async field(): Promise<Accessible | undefined> {
    if (isEdit(this.object)) return this.object;
    return this.object.role === "combo box" ? fieldOf(this.object) : undefined;
  }

  private async requiredField(): Promise<Accessible> {
    await this.states();
    const field = await this.field();
    if (!field) throw wrongKind(this.classNames[0], "edit control");
    return field;
  }
}

/**
 * Tells by role or action whether an object can be checked, as not every toolkit has the state "checkable".
 */
async function canBeChecked(object: Accessible): Promise<boolean> {
  if (CHECKABLE_ROLES.has(object.role)) return true;
  if (object.toolkit !== "gtk3" || object.role !== "table cell" || !(await object.has("Action")))
    return false;
  return (await object.call("Action.GetName", "i", 0)) === "toggle";
}
