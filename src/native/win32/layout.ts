// Tells of each child window whether its messages say what it shows.
import { ignoreGone } from "../desktop-failure.js";
import { intersection } from "../geometry.js";
import { type Area, type Layout, readLast, titleStripOf } from "../layout.js";
import * as win from "./bindings/api.js";
import type { Win32Control } from "./control.js";
import { roleOf } from "./controls/kinds.js";
import type { Win32Window } from "./window.js";
import {
  boundsOf,
  hasTitleBar,
  lineageOf,
  styleOf,
  titleOf,
  topWindows,
  toScreen,
  visibleChildren,
} from "./window-info.js";

const GWL_EXSTYLE = -20;
const WS_EX_TRANSPARENT = 0x20;
const SS_TYPEMASK = 0x1f;
/** SS_ICON, SS_BITMAP and SS_ENHMETAFILE. */
const PICTURE_STYLES = [0x3, 0xe, 0xf];
/** These show icons, or belong to a control that is read. */
const BARS = /^(ToolbarWindow32|ReBarWindow32|SysHeader32|SysAnimate32)$/;

export async function layoutOf(window: Win32Window): Promise<Layout> {
  const areas: Area[] = [{ rect: boundsOf(window.handle).client, kind: "holder", noun: "window" }];
  for (const control of await window.controls())
    areas.push(...((await areasOf(control).catch(ignoreGone)) ?? []));
  const layout: Layout = { areas: readLast(areas), windowsInFront: [], popupsInFront: [] };
  const stack = topWindows();
  for (const other of stack.slice(0, Math.max(0, stack.indexOf(window.handle)))) {
    // An overlay that lets clicks through is mostly invisible, and as large as the screen.
    if (win.GetWindowLongW(other, GWL_EXSTYLE) & WS_EX_TRANSPARENT) continue;
    try {
      const isPopup = titleOf(other) === "" && !hasTitleBar(other);
      layout[isPopup ? "popupsInFront" : "windowsInFront"].push(boundsOf(other).outer);
    } catch (error) {
      ignoreGone(error);
    }
  }
  return layout;
}

async function areasOf(control: Win32Control): Promise<Area[]> {
  const { handle, classNames } = control;
  const kind = await control.kind();
  const role = kind && roleOf(handle, kind);
  const { outer, client } = boundsOf(handle);
  const holders = lineageOf(handle)
    .slice(1)
    .map((holder) => boundsOf(holder).client);
  const area = (kind: Area["kind"], rect = outer): Area => ({
    rect: holders.reduce(intersection, rect),
    kind,
    noun: classNames[0],
  });
  if (role === "grouping") return [titleStripOf(area("read"))];
  if (role === "page tab list") {
    const tabs = await control.rows();
    return Array.from({ length: tabs?.count ?? 0 }, (_, index) =>
      area("read", tabs && toScreen(handle, tabs.rect(index))),
    );
  }
  if (BARS.test(classNames[0]) || (role && role !== "label")) return [area("read")];
  if (role === "label" && PICTURE_STYLES.includes(styleOf(handle) & SS_TYPEMASK)) return [area("read")];
  // Most controls show their text. That of a wxWidgets window is only its name, such as "panel".
  const showsText = !/^wx/.test(classNames[0]) && (await control.text()) !== "";
  if (visibleChildren(handle).length === 0) return [showsText ? area("read") : area("empty", client)];
  return showsText ? [area("holder"), titleStripOf(area("holder"))] : [area("holder")];
}
