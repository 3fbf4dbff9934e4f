// The cells of a spreadsheet. Their name is their address, and their text is what they hold.
import { isOneColour } from "../../bitmap.js";
import { Unpublished } from "../../desktop-failure.js";
import { contains, grown, isEmpty, middleOf } from "../../geometry.js";
import type { Accessible } from "./accessible.js";

/** The frame of the current cell reaches this far into it and its neighbours. */
const CURSOR_PIXELS = 4;
const READS_AS_ZERO = /^[^\p{L}1-9]*0[^\p{L}1-9]*$/u;

export const isSheet = (object: Accessible | undefined): boolean => object?.role === "document spreadsheet";
export const isSheetCell = ({ role, parent }: Accessible): boolean =>
  role === "table cell" && isSheet(parent?.parent);

/** Calc publishes an error such as #DIV/0! as it does an empty result. Only the screen tells them apart. */
export async function sheetCellText(cell: Accessible): Promise<string> {
  const text = await cell.call<string>("Text.GetText", "ii", 0, -1);
  const formula = text === "" && (await cell.attributes()).Formula;
  if (!formula) return text;
  const looks = await looksOf(cell);
  if (looks === "blank") return "";
  const shows = looks === "written" ? "shows" : "is out of sight, and may hold";
  // Calc escapes the marks that part its attributes.
  const plain = formula.replace(/\\(.)/g, "$1");
  throw new Unpublished(
    `its formula =${plain} ${shows} an error such as #DIV/0!, which Calc does not publish`,
  );
}

/** Undefined for a cell that holds a text or nothing, to which Calc gives the value 0. */
export async function sheetCellNumber(cell: Accessible, value: number): Promise<number | undefined> {
  return value !== 0 || READS_AS_ZERO.test(await sheetCellText(cell)) ? value : undefined;
}

async function looksOf(cell: Accessible): Promise<"blank" | "written" | "out of sight"> {
  const { session, window } = cell.context;
  const area = grown(await cell.extents(), -CURSOR_PIXELS);
  const holders = [await (cell.parent as Accessible).extents(), session.screen()];
  const corners = [
    { x: area.left, y: area.top },
    { x: area.right, y: area.bottom },
  ];
  const isInSight = corners.every((corner) => holders.every((holder) => contains(holder, corner)));
  if (isEmpty(area) || !isInSight || !window.isOnTopAt(middleOf(area))) return "out of sight";
  await window.catchUp();
  return isOneColour(session.capture(area)) ? "blank" : "written";
}
