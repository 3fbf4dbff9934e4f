// Tells of each object in a window whether it says what it shows.
import type { TopWindow } from "../../desktop.js";
import { ignoreGone } from "../../desktop-failure.js";
import { intersection, isEmpty, type Rect } from "../../geometry.js";
import { type Area, readLast, titleStripOf } from "../../layout.js";
import type { Session } from "../session.js";
import type { Accessible } from "./accessible.js";
import { ownName, ownText } from "./reading.js";
import { isSheet } from "./spreadsheet.js";
import { shownObjects } from "./tree.js";
import { isWebContent } from "./visibility.js";

/** Roles that say nothing of what is drawn, unless the object has a name or a text. */
const CANVAS = /^(canvas|drawing area|embedded)$/;
const CONTAINER =
  /^(panel|filler|unknown|grouping|group|generic|widget|frame|internal frame|viewport|page tab list|status ?bar|(scroll|split|root|layered|glass|option|desktop) pane)$/;
/** What shows only its rows. */
const ROW_HOLDER = /^(list|list box|table|tree|tree table)$/;
const CLIPPING = /^(scroll pane|viewport|document web)$/;

export async function areasOf(session: Session, window: TopWindow): Promise<Area[]> {
  const objects = (await shownObjects(session, window, { skipsLargeTables: true })).map(
    ({ object }) => object,
  );
  const rects = new Map(await Promise.all(objects.map(async (one) => [one, await extentsOf(one)] as const)));
  const parents = new Set(objects.map(({ parent }) => parent));
  // Swing gives the headers of a table no height, and Calc publishes none. Their holders count as read.
  const withHeaders = new Set(
    objects.flatMap((object) => {
      const isFlat =
        object.toolkit === "java" && object.role === "label" && isEmpty(rects.get(object) as Rect);
      return isFlat || isSheet(object) ? [object.parent] : [];
    }),
  );
  const { client } = await window.bounds();
  const visiblePart = (object: Accessible): Rect =>
    [object, ...object.ancestors.filter(({ role }) => CLIPPING.test(role))]
      .flatMap((one) => rects.get(one) ?? [])
      .filter((rect, index) => index === 0 || !isEmpty(rect))
      .reduce(intersection, client);

  async function describe(object: Accessible): Promise<Area[]> {
    const area = (kind: Area["kind"]): Area => ({ rect: visiblePart(object), kind, noun: object.role });
    if (withHeaders.has(object) || isPage(object, objects)) return [area("read")];
    if (isWebContent(object) && !CANVAS.test(object.role)) return [];
    const kind = await kindOf(object, parents.has(object));
    const isTitled = kind === "holder" && (await ownName(object)) !== "";
    return isTitled ? [area(kind), titleStripOf(area(kind))] : [area(kind)];
  }
  const described = await Promise.all(objects.map((object) => describe(object).catch(ignoreGone)));
  const areasWhere = (inPage: boolean): Area[] =>
    described.flatMap(
      (areas, index) => (isWebContent(objects[index] as Accessible) === inPage && areas) || [],
    );
  return readLast([{ rect: client, kind: "holder", noun: "window" }, ...areasWhere(false)]).concat(
    areasWhere(true),
  );
}

/** A browser publishes all text of a page. Firefox gives the page no size, so what holds it counts too. */
function isPage(object: Accessible, objects: Accessible[]): boolean {
  return (
    object.role === "internal frame" &&
    objects.some(({ parent, role }) => parent === object && role === "document web")
  );
}

async function extentsOf(object: Accessible): Promise<Rect> {
  const rect = await object
    .has("Component")
    .then((has) => (has ? object.extents() : undefined))
    .catch(ignoreGone);
  return rect ?? { left: 0, top: 0, right: 0, bottom: 0 };
}

async function kindOf(object: Accessible, hasShownChildren: boolean): Promise<Area["kind"]> {
  const { role } = object;
  if (ROW_HOLDER.test(role))
    return (await object.get<number>("Accessible.ChildCount")) > 0 ? "read" : "empty";
  if (!CONTAINER.test(role) && !CANVAS.test(role)) return "read";
  if ((await ownText(object)).trim() !== "") return "read";
  if (/^status/.test(role) && (await ownName(object)) !== "") return "read";
  return hasShownChildren ? "holder" : "empty";
}
