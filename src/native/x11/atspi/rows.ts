// Finds the rows of a list, table, tree or row of tabs, and their cells.
import { CannotSee } from "../../desktop-failure.js";
import { isEmpty } from "../../geometry.js";
import type { Accessible } from "./accessible.js";
import { ROW_ROLES } from "./roles.js";
import { isWebContent } from "./visibility.js";

const NODE_CHILD_OF = 7;
/** GTK 4 makes no more rows than this for a list view, however many it has. */
const GTK4_MADE_ROWS = 200;

/** The rows of a list. One is read only when asked for, as a table may have very many. */
export interface Rows {
  readonly count: number;
  /** The cells of a row, without the first `skipped`. */
  cells(index: number, skipped?: number): AsyncGenerator<Accessible>;
}

export async function rowsOf(list: Accessible): Promise<Rows> {
  if (!isWebContent(list) && (await list.has("Table"))) {
    const count = await list.get<number>("Table.NRows");
    const columns = await unhiddenColumns(list, count);
    async function* cells(row: number, skipped = 0): AsyncGenerator<Accessible> {
      for (const column of columns.slice(skipped)) {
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
  async function* cells(index: number, skipped = 0): AsyncGenerator<Accessible> {
    const row = rows[index] as Accessible;
    yield* (row.role === "table row" ? await row.children() : [row]).slice(skipped);
  }
  return { count: rows.length, cells };
}

/** The rows below an object, through groups and open branches, but without a row of headers. */
async function rowObjects(holder: Accessible): Promise<Accessible[]> {
  const branches = (await holder.children()).map(async (child): Promise<Accessible[]> => {
    // Swing's rows have the role of what draws them, mostly a label, and are not "visible" when scrolled away.
    if (child.toolkit === "java" && holder.role !== "page tab list")
      return [child, ...((await child.states()).expanded ? await rowObjects(child) : [])];
    if (child.toolkit !== "qt" && !(await child.states()).visible) return [];
    if (!ROW_ROLES.has(child.role))
      return /^(panel|section|filler|list)$/.test(child.role) ? rowObjects(child) : [];
    if (child.role === "tree item") return [child, ...(await rowObjects(child))];
    const cells = child.role === "table row" ? await child.children() : [child];
    return cells.every(({ role }) => role === "column header") ? [] : [child];
  });
  return (await Promise.all(branches)).flat();
}

/** Qt also publishes hidden rows and columns, with no size. */
async function hasSize(cell: Accessible | undefined): Promise<boolean> {
  return cell !== undefined && !isEmpty(await cell.rawExtents());
}

async function unhiddenColumns(table: Accessible, rowCount: number): Promise<number[]> {
  const all = [...Array(await table.get<number>("Table.NColumns")).keys()];
  for (let row = 0; table.toolkit === "qt" && all.length > 1 && row < rowCount; row++) {
    const sized = await Promise.all(
      all.map((column) => table.find("Table.GetAccessibleAt", "ii", row, column).then(hasSize)),
    );
    if (sized.includes(true)) return all.filter((column) => sized[column]);
  }
  return all;
}

export async function unhiddenRows(rows: Rows): Promise<number[]> {
  const all = [...Array(rows.count).keys()];
  const sized = await Promise.all(all.map(async (row) => hasSize((await rows.cells(row).next()).value)));
  return all.filter((row) => sized[row]);
}

/**
 * A row's depth in a tree, as any number that is larger for a child than for its parent. Toolkits differ
 * here.
 */
export async function depthOf(rows: Rows, row: number): Promise<number> {
  for await (const cell of rows.cells(row)) {
    if (cell.toolkit === "qt") return (await cell.rawExtents()).left;
    if (cell.toolkit === "java") return cell.ancestors.length;
    if (cell.toolkit !== "gtk3") return Number((await cell.attributes()).level ?? 0);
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
