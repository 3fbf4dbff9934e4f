import { ignoreGone } from "../../desktop-failure.js";
import {
  contains,
  intersection,
  isEmpty,
  middleOf,
  type Point,
  pointsIn,
  type Rect,
} from "../../geometry.js";
import type { Accessible } from "./accessible.js";
import { isShown } from "./visibility.js";

/** How many hidden columns, or rows, in a row end the search. Columns can be hidden or reordered. */
const COLUMN_REACH = 32;
const ROW_REACH = 3;
/** The limit for a container without the Table interface, whose children all have to be asked. */
const MAX_PLAIN_CHILDREN = 5000;
/** More than lies between two cells. */
const GAP_PIXELS = 5;

type Place = [row: number, column: number];

/** The rows or the columns of a table. */
interface Axis {
  count: number;
  reach: number;
  shown(index: number): Promise<Accessible | undefined>;
  /** The index that follows a cell on the screen, forwards for 1 and backwards for -1. */
  next(cell: Accessible, step: number): Promise<number | undefined>;
}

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
  const [row, column] = (await someCellOnScreen(table, pointsIn(area))) ?? [0, 0];
  if (!(await shownCell(row, column))) return undefined;
  /** The place of the cell that the screen shows next to one, however many between them are hidden. */
  const beside = async (cell: Accessible, step: Point): Promise<Place | undefined> => {
    const point = pointBeyond(intersection(await cell.rawExtents(), area), step);
    return contains(area, point) ? someCellOnScreen(table, [point]) : undefined;
  };
  const columns = await around(column, {
    count: columnCount,
    reach: COLUMN_REACH,
    shown: (other) => shownCell(row, other),
    next: async (cell, x) => (await beside(cell, { x, y: 0 }))?.[1],
  });
  const rows = await around(row, {
    count: rowCount,
    reach: ROW_REACH,
    shown: (other) => shownCell(other, column),
    next: async (cell, y) => (await beside(cell, { x: 0, y }))?.[0],
  });
  const cells = await Promise.all([
    ...columns.map((column) => table.find("Table.GetColumnHeader", "i", column)),
    ...rows.flatMap((row) => columns.map((column) => shownCell(row, column))),
  ]);
  return cells.flatMap((cell) => cell ?? []);
}

function pointBeyond(rect: Rect, step: Point): Point {
  const { x, y } = middleOf(rect);
  return {
    x: [rect.left - GAP_PIXELS, x, rect.right + GAP_PIXELS][step.x + 1] as number,
    y: [rect.top - GAP_PIXELS, y, rect.bottom + GAP_PIXELS][step.y + 1] as number,
  };
}

async function someCellOnScreen(table: Accessible, points: Point[]): Promise<Place | undefined> {
  const area = await table.rawExtents();
  for (const point of points) {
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

/** The indexes that are shown, in order. Where `reach` in a row are not, the screen tells whether more follow. */
async function around(start: number, { count, reach, shown, next }: Axis): Promise<number[]> {
  const indexes = [start];
  for (const step of [-1, 1]) {
    let last = await shown(start);
    for (let index = start + step, misses = 0; last && index >= 0 && index < count; index += step) {
      const cell = await shown(index);
      if (cell) {
        indexes.push(index);
        [last, misses] = [cell, 0];
      } else if (++misses >= reach) {
        const further = await next(last, step);
        if (further === undefined || (further - index) * step <= 0) break;
        index = further - step;
      }
    }
  }
  return indexes.sort((a, b) => a - b);
}
