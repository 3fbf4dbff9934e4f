// The rows, tabs and parts of a control, as things to locate. To Windows they are no windows.
import type { Bounds, ComboBox, StateName, TopWindow, Widget } from "../desktop.js";
import { CannotSee, WidgetGone, wrongKind } from "../desktop-failure.js";
import { contains, intersection, isEmpty } from "../geometry.js";
import type { Win32Control } from "./control.js";
import type { Rows } from "./controls/rows.js";
import { post } from "./messages.js";
import { boundsOf, middleOf, toScreen } from "./window-info.js";

const WM_KEYDOWN = 0x100;
const WM_KEYUP = 0x101;
const VK_SPACE = 0x20;
/** A search reads every row, again and again while it waits. */
const MAX_SEARCHED_ROWS = 10_000;
/**
 * How long rows that were read stay valid. They are also dropped at every pause, so none outlast an action.
 */
const FRESH_MS = 1000;

export interface InnerControls {
  widgets: Widget[];
  unseen?: CannotSee;
}

export async function rowsOf(control: Win32Control, className?: string): Promise<InnerControls> {
  const role = (await control.kind())?.rows?.role;
  if (!role || (className !== undefined && className.toLowerCase() !== role)) return { widgets: [] };
  const source = new RowSource(control);
  const rows = await source.current();
  // Rows without texts are listed only if their class was asked for, as they can then be found by number.
  if (rows.unreadable && className === undefined) return { widgets: [], unseen: rows.unreadable };
  const row = (index: number): Row => new Row(role, source, index, rows);
  if (rows.count <= MAX_SEARCHED_ROWS)
    return { widgets: Array.from({ length: rows.count }, (_, n) => row(n)) };
  return {
    widgets: [rows.selectedIndex()].filter((index) => index >= 0).map(row),
    unseen: new CannotSee(
      `of a list with over ${MAX_SEARCHED_ROWS} rows only the selected one is searched; use WIN.Select or WIN.Items`,
    ),
  };
}

/** Lets the `Row`s of a control share one reading of it, which for a tree means walking through it. */
class RowSource {
  private rows: Rows | undefined;
  private readAt = 0;

  constructor(readonly control: Win32Control) {}

  async current(): Promise<Rows> {
    this.control.waiter.checkInterrupt();
    if (this.rows && performance.now() - this.readAt < FRESH_MS) return this.rows;
    this.rows = (await this.control.rows()) as Rows;
    this.readAt = performance.now();
    setImmediate(() => {
      this.rows = undefined;
    });
    return this.rows;
  }
}

class Row implements Widget {
  readonly classNames: readonly [string];
  readonly handle: undefined;
  readonly controlId: undefined;
  private readonly key: number | undefined;
  private lastRows: Rows;
  private lastText: string | undefined;

  constructor(
    role: string,
    private readonly source: RowSource,
    private index: number,
    rows: Rows,
  ) {
    this.classNames = [role];
    this.key = rows.key?.(index);
    this.lastRows = rows;
  }

  get window(): TopWindow {
    return this.source.control.window;
  }

  get lineage(): unknown[] {
    return [this, ...this.source.control.lineage];
  }

  async text(): Promise<string> {
    const rows = await this.follow();
    this.lastText = rows.text(this.index);
    return this.lastText;
  }

  /** A row's name holds all its cells, so that a search finds it by any of them. */
  async name(): Promise<string> {
    const rows = await this.follow();
    return rows.cells?.(this.index).filter(Boolean).join(", ") ?? rows.text(this.index);
  }

  async bounds(): Promise<Bounds> {
    const rows = await this.follow();
    const { handle } = this.source.control;
    const whole = toScreen(handle, rows.rect(this.index));
    const shown = intersection(whole, boundsOf(handle).client);
    const outer = isEmpty(shown) ? whole : shown;
    return { outer, client: outer };
  }

  async isEnabled(): Promise<boolean> {
    await this.follow();
    return this.source.control.isEnabled();
  }

  async state(name: StateName): Promise<boolean | undefined> {
    const rows = await this.follow();
    if (name === "checked") return rows.isChecked?.(this.index);
    if (name === "expanded") return rows.isExpanded?.(this.index);
    const isSelected = rows.isSelected(this.index);
    return name === "focused" ? Boolean(isSelected) && this.source.control.hasFocus() : isSelected;
  }

  async scrollIntoView(): Promise<boolean> {
    const rows = await this.follow();
    rows.scrollTo?.(this.index);
    const { control } = this.source;
    const middle = middleOf((await this.bounds()).outer);
    return contains(boundsOf(control.handle).client, middle) && control.shows(middle);
  }

  async focus(): Promise<void> {
    const rows = await this.follow();
    await rows.select(this.index);
    await this.source.control.focus();
  }

  /** Toggles with the space bar, so that the program is notified as if the user had. */
  async toggle(): Promise<void> {
    const rows = await this.follow();
    await rows.select(this.index);
    for (const message of [WM_KEYDOWN, WM_KEYUP]) post(this.source.control.handle, message, VK_SPACE);
  }

  async value(): Promise<undefined> {
    return undefined;
  }

  async items(): Promise<undefined> {
    return undefined;
  }

  async comboBox(): Promise<ComboBox> {
    throw wrongKind(this.classNames[0], "combo box");
  }

  async setText(): Promise<void> {
    throw wrongKind(this.classNames[0], "edit control");
  }

  replaceSelection(): Promise<void> {
    return this.setText();
  }

  /** Finds the row again after others have come, gone or been sorted, so that no action hits its neighbour. */
  private async follow(): Promise<Rows> {
    const rows = await this.source.current();
    if (rows === this.lastRows) return rows;
    const isThis = (index: number): boolean => {
      if (this.key !== undefined) return rows.key?.(index) === this.key;
      if (this.lastText !== undefined) return rows.text(index) === this.lastText;
      return index === this.index && rows.count === this.lastRows.count;
    };
    if (this.index >= rows.count || !isThis(this.index)) {
      let found = 0;
      while (found < rows.count && !isThis(found)) found++;
      if (found === rows.count)
        throw new WidgetGone("the item has gone or changed; locate it again with SCW.");
      this.index = found;
    }
    this.lastRows = rows;
    return rows;
  }
}
