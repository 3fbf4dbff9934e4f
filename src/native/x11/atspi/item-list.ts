// Reads and selects the items of lists, tables, trees and tabs.
import type { ItemList } from "../../desktop.js";
import { CannotSee, DesktopFailure, ignoreGone } from "../../desktop-failure.js";
import { namedKey } from "../../keys.js";
import { EFFECT_LIMIT_MS } from "../../read-back.js";
import type { Accessible } from "./accessible.js";
import { clickOn, scrollToRow } from "./pointing.js";
import { captionOf, firstTextIn } from "./reading.js";
import { LIST_ROLES } from "./roles.js";
import { depthOf, type Rows, rowsOf, unhiddenRows } from "./rows.js";
import { isWebContent } from "./visibility.js";

const SELECT_TRIES = 3;
/** The wait before another try: too long for two clicks to count as a double click. */
const SELECT_LIMIT_MS = 1000;
const MAX_ROWS = 100_000;
const ROWS_AT_ONCE = 64;
/** Qt tables up to this size are searched for hidden rows. A larger one is assumed to filter in its model. */
const MAX_HIDING_ROWS = 2000;

export async function itemListOf(list: Accessible): Promise<ItemList | undefined> {
  if (!LIST_ROLES.has(list.role)) return undefined;
  const rows = await rowsOf(list);
  const mayHideRows =
    list.toolkit === "qt" && /^(list|table)$/.test(list.role) && rows.count <= MAX_HIDING_ROWS;
  return new AccessibleItemList(list, rows, mayHideRows ? await unhiddenRows(rows) : undefined);
}

/** The text of the first selected row, or empty. Undefined if the object is no list. */
export async function selectedTextOf(list: Accessible): Promise<string | undefined> {
  return LIST_ROLES.has(list.role)
    ? new AccessibleItemList(list, await rowsOf(list)).selectedText()
    : undefined;
}

const textOfCell = async (cell: Accessible): Promise<string> =>
  (await captionOf(cell)) || (isWebContent(cell) ? firstTextIn(cell) : "");

export async function isSelected(item: Accessible): Promise<boolean> {
  const { selected, focused } = await item.states();
  // Qt marks the current tab as focused, wherever the keyboard is.
  return selected || (focused && item.toolkit === "qt" && item.role === "page tab");
}

class AccessibleItemList implements ItemList {
  constructor(
    private readonly list: Accessible,
    private readonly rows: Rows,
    /** The indexes of the rows to use, if not all: those not hidden, or the children of a branch. */
    private readonly picked?: number[],
  ) {}

  private get count(): number {
    return this.picked?.length ?? this.rows.count;
  }

  async texts(): Promise<string[]> {
    if (this.count > MAX_ROWS) {
      throw new CannotSee(
        `the ${this.list.role} has ${this.count} rows, and at most 100,000 are read; use WIN.Cell`,
      );
    }
    const texts: string[] = [];
    while (texts.length < this.count) {
      const length = Math.min(ROWS_AT_ONCE, this.count - texts.length);
      const heads = await Promise.all(
        Array.from({ length }, (_, n) => this.headOf(this.rowAt(texts.length + n))),
      );
      texts.push(...heads.map(({ text }) => text));
    }
    return texts;
  }

  async cells(index: number): Promise<string[] | undefined> {
    if (index >= this.count) return undefined;
    const texts = [];
    for await (const cell of this.rows.cells(this.rowAt(index))) texts.push(await textOfCell(cell));
    return texts;
  }

  async cell(index: number, column: number): Promise<string | undefined> {
    if (index >= this.count) return undefined;
    for await (const cell of this.rows.cells(this.rowAt(index), column)) return textOfCell(cell);
    return undefined;
  }

  async selectedText(): Promise<string> {
    const { list } = this;
    const isTable = !isWebContent(list) && (await list.has("Table"));
    const told = isTable ? await list.call<number[]>("Table.GetSelectedRows") : [];
    // Qt tells only of rows whose cells are all selected, and also of rows in folders that it has left.
    const asksAll = !isTable || (list.toolkit === "qt" && this.count <= ROWS_AT_ONCE);
    for (const row of asksAll ? Array(this.count).keys() : told.sort((a, b) => a - b)) {
      const { cell, text } = await this.headOf(row);
      if (cell && (await isSelected(cell))) return text;
    }
    return "";
  }

  async select(index: number): Promise<void> {
    const isSwingRow = this.list.toolkit === "java" && this.list.role !== "page tab list";
    if (isSwingRow) await scrollToRow(this.list, this.rowAt(index), this.rows.count);
    const { cell } = await this.headOf(this.rowAt(index));
    if (!cell) throw new DesktopFailure("the row has gone meanwhile");
    const { selectable, sensitive } = await cell.states();
    // GTK 3 takes the state of a tab from its label, which may be missing.
    if (!sensitive && cell.toolkit !== "gtk3") throw new DesktopFailure("that item is disabled");
    // A program may close or refill its list once an item is chosen.
    const isDone = async (): Promise<boolean> => {
      const states = await cell.states().catch(ignoreGone);
      // Swing calls no row of a table or tree selectable.
      return !(selectable || isSwingRow) || !states || states.defunct || !states.visible || states.selected;
    };
    // A Qt tree ignores clicks while a branch slides open. Elsewhere a second click could run a row's action again.
    const maxTries = cell.toolkit === "qt" && this.list.role === "tree" ? SELECT_TRIES : 1;
    for (let tries = 0; tries < maxTries; tries++) {
      await this.choose(cell);
      await this.list.context.window.catchUp().catch(ignoreGone);
      if (
        await this.list.context.session.waiter.until(isDone, maxTries > 1 ? SELECT_LIMIT_MS : EFFECT_LIMIT_MS)
      )
        return;
    }
    throw new DesktopFailure("the item does not become selected");
  }

  async expand(index: number): Promise<ItemList | undefined> {
    const { list } = this;
    if (!list.role.startsWith("tree")) return undefined;
    const row = this.rowAt(index);
    const branch = await this.branchCell(row);
    if (branch && !(await branch.states()).expanded) {
      await this.select(index);
      await list.context.window.press([list.toolkit === "gtk3" ? "+" : namedKey("right")]);
      const isExpanded = async (): Promise<boolean> =>
        (await (await this.branchCell(row))?.states())?.expanded ?? true;
      await list.context.session.waiter.until(isExpanded, EFFECT_LIMIT_MS);
    }
    const rows = await rowsOf(list);
    const children = [];
    const depth = await depthOf(rows, row);
    for (let next = row + 1, childDepth: number | undefined; next < rows.count; next++) {
      const own = await depthOf(rows, next);
      if (own <= depth) break;
      childDepth ??= own;
      if (own === childDepth) children.push(next);
    }
    return new AccessibleItemList(list, rows, children);
  }

  /**
   * Selects a row with a click, unless the toolkit has a request that also scrolls and notifies the program.
   */
  private async choose(cell: Accessible): Promise<unknown> {
    const isTab = cell.role === "page tab";
    if (cell.toolkit === "qt" && isTab) return cell.call("Action.DoAction", "i", 0);
    if (cell.toolkit === "gtk3" && cell.role === "table cell") return cell.call("Component.GrabFocus");
    // In a web page an open branch is as large as all it holds, so the click goes to its first part.
    if (cell.role === "tree item") return clickOn((await cell.children())[0] ?? cell);
    if (cell.toolkit !== "gtk3" || !isTab) return clickOn(cell);
    return this.list.call("Selection.SelectChild", "i", await cell.call("Accessible.GetIndexInParent"));
  }

  private rowAt(index: number): number {
    return this.picked?.[index] ?? index;
  }

  /** A row's first cell that has a text. A click there selects the row without ticking a box. */
  private async headOf(row: number): Promise<{ cell: Accessible | undefined; text: string }> {
    let first: Accessible | undefined;
    for await (const cell of this.rows.cells(row)) {
      first ??= cell;
      const text = await textOfCell(cell);
      if (text !== "") return { cell, text };
    }
    return { cell: first, text: "" };
  }

  private async branchCell(row: number): Promise<Accessible | undefined> {
    for await (const cell of this.rows.cells(row)) if ((await cell.states()).expandable) return cell;
    return undefined;
  }
}
