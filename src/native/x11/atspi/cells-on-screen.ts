import { ignoreGone } from "../../desktop-failure.js";
import { contains, intersection, isEmpty, middleOf, pointsIn } from "../../geometry.js";
import type { Accessible } from "./accessible.js";
import { isShown } from "./visibility.js";

/** How many hidden columns, or rows, in a row end the search. Columns can be hidden or reordered. */
const COLUMN_REACH = 32;
const ROW_REACH = 3;
/** The limit for a container without the Table interface, whose children all have to be asked. */
const MAX_PLAIN_CHILDREN = 5000;

/** The headers and cells that a large table shows, found outwards from one of them. Undefined if it cannot tell. */
export async function cellsOnScreen(table: Accessible): Promise<Accessible[] | undefined> {
  if (!(await table.has("Table"))) {
    return (await table.get<number>("Accessible.ChildCount")) > MAX_PLAIN_CHILDREN
      ? undefined
      : table.children();
  }
  const [rowCount, columnCount] = [
    await table.get<number>("Table.NRows"),
    await table.get<number>("Table.NColumns"),
  ];
  const area = await table.rawExtents();
  const shownCell = async (row: number, column: number): Promise<Accessible | undefined> => {
    const cell = await table.find("Table.GetAccessibleAt", "ii", row, column).catch(ignoreGone);
    if (!cell || !(await isShown(cell, await cell.states()))) return undefined;
    // GTK 3 calls every cell showing, but puts those out of sight at the end of the number range.
    return isEmpty(intersection(await cell.rawExtents(), area)) ? undefined : cell;
  };
  const [row, column] = (await someCellOnScreen(table)) ?? [0, 0];
  if (!(await shownCell(row, column))) return undefined;
  const columns = await around(column, columnCount, COLUMN_REACH, (other) => shownCell(row, other));
  const rows = await around(row, rowCount, ROW_REACH, (other) => shownCell(other, column));
  const cells = await Promise.all([
    ...columns.map((column) => table.find("Table.GetColumnHeader", "i", column)),
    ...rows.flatMap((row) => columns.map((column) => shownCell(row, column))),
  ]);
  return cells.flatMap((cell) => cell ?? []);
}

async function someCellOnScreen(table: Accessible): Promise<[row: number, column: number] | undefined> {
  const area = await table.rawExtents();
  for (const point of pointsIn(area)) {
    const cell = await table.descendantAt(point);
    if (!cell || cell.path === table.path || /header/.test(cell.role)) continue;
    const extents = await cell.rawExtents();
    if (!contains(extents, point) && !contains(area, middleOf(extents))) continue;
    const index = await cell.call<number>("Accessible.GetIndexInParent");
    const row = await table.call<number>("Table.GetRowAtIndex", "i", index);
    if (row >= 0) return [row, await table.call<number>("Table.GetColumnAtIndex", "i", index)];
  }
  return undefined;
}

/** The indexes that are shown, in order, looking both ways until `reach` in a row are not. */
async function around(
  start: number,
  count: number,
  reach: number,
  shown: (index: number) => Promise<unknown>,
): Promise<number[]> {
  const indexes = [start];
  for (const step of [-1, 1]) {
    for (let index = start + step, misses = 0; index >= 0 && index < count && misses < reach; index += step) {
      misses = (await shown(index)) ? 0 : misses + 1;
      if (misses === 0) indexes.push(index);
    }
  }
  return indexes.sort((a, b) => a - b);
}
