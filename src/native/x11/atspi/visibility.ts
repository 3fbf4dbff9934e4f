// Whether an object is shown. Each toolkit means something else by the states "showing" and "visible".
import { intersection, isEmpty, pointsIn } from "../../geometry.js";
import type { Accessible, States } from "./accessible.js";
import { isSheet } from "./spreadsheet.js";

export const isWebContent = (object: Accessible): boolean =>
  object.ancestors.some(({ role }) => role === "document web");

/**
 * Whether an object is shown, given that its parent is. One that is only scrolled out of sight counts, except
 * in GTK 3 and in tables.
 */
export async function isShown(object: Accessible, states: States): Promise<boolean> {
  const { parent, toolkit } = object;
  if (toolkit === "gtk4") {
    return states.visible && (isStackPage(object) || !isEmpty(await object.rawExtents()));
  }
  if (isWebContent(object)) return states.visible;
  // Of a sheet with frozen rows or columns, Calc calls only one part "showing".
  if (!states.showing && (isSheet(object) || isSheet(parent))) return !isEmpty(await object.rawExtents());
  if (toolkit !== "qt" || !states.showing || !parent) return states.showing;
  // Qt hides a dock behind a tab by moving it away, and gives a closed list no size.
  const extents = await object.rawExtents();
  const isPopup = object.role === "menu" || parent.role === "combo box";
  return !isEmpty(isPopup ? extents : intersection(extents, await parent.rawExtents()));
}

interface AncestorStates {
  areShown: boolean;
  areEnabled: boolean;
}

/** How long an ancestor's states are cached. Many controls are read in a row, and share most ancestors. */
const REMEMBER_MS = 80;
const remembered = new WeakMap<Accessible, { until: number; answer: AncestorStates }>();

/**
 * Whether all ancestors are shown and enabled. Toolkits other than Qt and GTK 4 pass that on to the children.
 */
export async function ancestorStates({ parent, toolkit }: Accessible): Promise<AncestorStates> {
  if (!parent || (toolkit !== "gtk4" && toolkit !== "qt")) return { areShown: true, areEnabled: true };
  const known = remembered.get(parent);
  if (known && performance.now() < known.until) return known.answer;
  const [states, above] = await Promise.all([parent.states(), ancestorStates(parent)]);
  const answer = {
    areShown: above.areShown && (await isShown(parent, states)) && !(await isCoveredPage(parent)),
    areEnabled: above.areEnabled && (states.sensitive || toolkit === "qt"),
  };
  remembered.set(parent, { until: performance.now() + REMEMBER_MS, answer });
  return answer;
}

async function isCoveredPage(page: Accessible): Promise<boolean> {
  const stack = page.parent;
  if (!stack || !isStackPage(page)) return false;
  return !(await withoutHiddenPages(stack, await stack.children())).some(({ path }) => path === page.path);
}

export const isStackPage = (object: Accessible): boolean =>
  object.toolkit === "gtk4" && object.ownRole === "tab panel";

/** A page of a GTK 4 stack that was shown once stays "visible". Only a hit test tells which is on top. */
export async function withoutHiddenPages(stack: Accessible, children: Accessible[]): Promise<Accessible[]> {
  const pages = children.filter(isStackPage);
  if (pages.length < 2) return children;
  const contents = await Promise.all(pages.map((page) => page.childReferences()));
  for (const point of pointsIn(await stack.rawExtents())) {
    const line = (await (await stack.descendantAt(point))?.lineage()) ?? [];
    const top = contents.findIndex((content) => line.some(([, path]) => path === content[0]?.[1]));
    if (top >= 0) return children.filter((child) => child === pages[top] || !isStackPage(child));
  }
  return children;
}
