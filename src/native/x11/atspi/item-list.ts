// The rows of lists, tables, trees and tabs.
import type { ItemList } from "../../desktop.js";
import { CannotSee, DesktopFailure } from "../../desktop-failure.js";
import { namedKey } from "../../keys.js";
import type { Accessible } from "./accessible.js";
import { clickOn } from "./pointing.js";
import { captionOf, firstTextIn } from "./reading.js";
import { LIST_ROLES, ROW_ROLES } from "./roles.js";
import { isWebContent } from "./visibility.js";

const NODE_CHILD_OF = 7;
const CHANGE_LIMIT_MS = 3000;
const MAX_ROWS = 100_000;
const ROWS_AT_ONCE = 64;
/** GTK 4 makes no more rows than this for a list view, however many it has. */
const GTK4_MADE_ROWS = 200;

/** A row is read only when asked for, as a table may have very many. */
interface Rows {
  readonly count: number;
  cells(index: number): AsyncGenerator<Accessible>;
}

export async function itemListOf(list: Accessible): Promise<AccessibleItemList | undefined> {
  if (!LIST_ROLES.has(list.role)) return undefined;
  return new AccessibleItemList(list, await rowsOf(list));
}

async function rowsOf(list: Accessible): Promise<Rows> {
  if (!isWebContent(list) && (await list.has("Table"))) {
    const [count, columns] = [
      await list.get<number>("Table.NRows"),
      await list.get<number>("Table.NColumns"),
    ];
    async function* cells(row: number): AsyncGenerator<Accessible> {
      for (let column = 0; column < columns; column++) {
        const cell = await list.find("Table.GetAccessibleAt", "ii", row, column);
        if (cell) yield cell;
      }
    }
    return { count, cells };
  }
  const rows = await rowObjects(list);
  if (list.toolkit === "gtk4" && rows.length >= GTK4_MADE_ROWS && (await list.rawName()) !== "GtkListBox") {
    throw new CannotSee("GTK 4 publishes only a part of so long a list; scroll, and locate a row with SCW.");
  }
  async function* cells(index: number): AsyncGenerator<Accessible> {
    const row = rows[index] as Accessible;
    yield* row.role === "table row" ? await row.children() : [row];
  }
  return { count: rows.length, cells };
}

/** Through groups, and into the open branches of a tree, but without a row of headers. */
async function rowObjects(holder: Accessible): Promise<Accessible[]> {
  const branches = (await holder.children()).map(async (child): Promise<Accessible[]> => {
    if (child.toolkit !== "qt" && !(await child.states()).visible) return [];
    if (!ROW_ROLES.has(child.role))
      return /^(panel|section|filler|list)$/.test(child.role) ? rowObjects(child) : [];
    if (child.role === "tree item") return [child, ...(await rowObjects(child))];
    const cells = child.role === "table row" ? await child.children() : [child];
    return cells.every(({ role }) => role === "column header") ? [] : [child];
  });
  return (await Promise.all(branches)).flat();
}

const textOfCell = async (cell: Accessible): Promise<string> =>
  (await captionOf(cell)) || (isWebContent(cell) ? firstTextIn(cell) : "");

export async function isSelected(item: Accessible): Promise<boolean> {
  const { selected, focused } = await item.states();
  // Qt marks the current tab as focused, wherever the keyboard is.
  return selected || (focused && item.toolkit === "qt" && item.role === "page tab");
}

export class AccessibleItemList implements ItemList {
  constructor(
    private readonly list: Accessible,
    private readonly rows: Rows,
    /** The rows that it stands for, if not all: the children of a branch. */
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

  /** Of the first selected row, or empty. */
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
    const { cell } = await this.headOf(this.rowAt(index));
    if (!cell) throw new DesktopFailure("the row has gone meanwhile");
    const { selectable, sensitive } = await cell.states();
    // GTK 3 takes the state of a tab from its label, which may be missing.
    if (!sensitive && cell.toolkit !== "gtk3") throw new DesktopFailure("that item is disabled");
    if (cell.toolkit === "gtk3" && cell.role === "table cell") await cell.call("Component.GrabFocus");
    else if (cell.role === "page tab" && cell.toolkit === "qt") await cell.call("Action.DoAction", "i", 0);
    else if (cell.role === "page tab" && cell.toolkit === "gtk3") {
      await this.list.call("Selection.SelectChild", "i", await cell.call("Accessible.GetIndexInParent"));
    } else await clickOn(cell);
    if (!selectable) return;
    // A program may close or refill its list once an item is chosen.
    const isDone = async (): Promise<boolean> => {
      const states = await cell.states().catch(() => undefined);
      return !states || states.defunct || !states.visible || states.selected;
    };
    if (await this.list.context.session.waiter.until(isDone, CHANGE_LIMIT_MS)) return;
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
      await list.context.session.waiter.until(isExpanded, CHANGE_LIMIT_MS);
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

  private rowAt(index: number): number {
    return this.picked?.[index] ?? index;
  }

  /** The first cell that has a text, which a click selects without ticking a box. */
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

/** A number that is larger for a child than for its parent. Each toolkit tells it in its own way. */
async function depthOf(rows: Rows, row: number): Promise<number> {
  for await (const cell of rows.cells(row)) {
    if (cell.toolkit === "qt") return (await cell.rawExtents()).left;
    if (cell.toolkit !== "gtk3") {
      const attributes = await cell.call<Record<string, string> | [string, string][]>(
        "Accessible.GetAttributes",
      );
      return Number((Array.isArray(attributes) ? Object.fromEntries(attributes) : attributes).level ?? 0);
    }
    let depth = 0;
    for (let [above] = await cell.related(NODE_CHILD_OF); above; depth++) {
      const relations = await cell.context.bus.call<[number, (typeof above)[]][]>(
        above,
        "Accessible.GetRelationSet",
      );
      above = relations.find(([type]) => type === NODE_CHILD_OF)?.[1][0];
    }
    // Only the column with the arrows has the relation.
    if (depth > 0) return depth;
  }
  return 0;
}
