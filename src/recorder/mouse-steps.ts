// Says what a click means: a pick from a menu or a list, a tick, or just a click on a control, a text or a point.
import { exactPattern, loosePattern } from "../interpreter/commands/desktop/search/locator.js";
import { ignoreUnreadable } from "../interpreter/commands/desktop/search/matching.js";
import { bestMatch, matcherFor } from "../interpreter/commands/desktop/search/search-pattern.js";
import { asParameter } from "../interpreter/syntax/spelling.js";
import { contains, type Point, type Rect } from "../native/geometry.js";
import type { ItemTarget, MenuTarget, SeenControl, UserInput } from "../native/watching/user-input.js";
import type { Sight } from "./by-sight.js";
import { leftOut, type Step, stepFor } from "./steps.js";
import { controlTarget, isOneOf, rowTarget, textOf } from "./targets.js";

export type ClickCommand = "WIN.Click" | "WIN.DoubleClick" | "WIN.RightClick";

/** Controls in which it makes no difference where the click falls. */
const WHOLE_CLASSES = [
  "Button",
  "Static",
  "ComboBox",
  "link",
  "icon",
  "menu",
  "menu item",
  "page tab",
].concat(["list item", "tree item", "table cell", "table column header", "column header", "row header"]);
/** Controls that are published, but in which the place of a click counts. */
const SPATIAL_CLASSES = ["Edit", "slider", "scroll bar", "spin button"];
/** The close button is at most this many heights of the title bar wide. */
const CLOSE_BUTTON_WIDTH = 1.2;

const offsetIn = ({ left, top }: Rect, { x, y }: Point): string => `${x - left},${y - top}`;

export const isOnFrame = ({ view, point, isInPopup, menuEntry }: UserInput): boolean =>
  !isInPopup && !menuEntry && !contains(view.bounds.client, point);

export function frameStep(input: UserInput, isClick: boolean): Step {
  const { outer, client } = input.view.bounds;
  const { x, y } = input.point;
  // A menu bar of Windows is part of the frame, so the title bar may be only the upper half of it.
  const height = Math.min(client.top - outer.top, 32);
  if (isClick && y < outer.top + height && x >= outer.right - CLOSE_BUTTON_WIDTH * height)
    return stepFor(input, { target: "any", statements: ["WIN.Close"] });
  return leftOut(input, "use of the frame of the window; a script finds its window wherever that is");
}

/** In a menu or a list, an item's own text finds it before any other that contains it. */
function itemPattern(text: string): string {
  const plain = text.replace(/\s*(\.\.\.|…)$/, "");
  const isPlain = plain !== "" && loosePattern(plain) === plain && bestMatch([text], plain) === 0;
  return isPlain ? plain : (exactPattern(text) ?? loosePattern(text));
}

export function menuStep(input: UserInput, { path }: MenuTarget): Step {
  const statement = ["WIN.Menu", ...path.map(itemPattern).map(asParameter)].join("|");
  return stepFor(input, { target: "any", statements: [statement] });
}

/** Undefined if `WIN.Select` would do something else than this click. */
export async function selectStep(input: UserInput, { holder, path }: ItemTarget): Promise<Step | undefined> {
  const text = path.at(-1) ?? "";
  const patterns = isOneOf(holder, "ComboBox")
    ? [await comboPattern(holder, text)]
    : (await meansItsRow(input, holder, text))
      ? path.map((each) => (loosePattern(each) === each ? each : itemPattern(each)))
      : [undefined];
  if (!patterns.every((pattern) => pattern !== undefined)) return undefined;
  const statement = ["WIN.Select", ...patterns.map(asParameter)].join("|");
  return stepFor(input, { target: await controlTarget(holder, input.view), statements: [statement] });
}

/** A combo box takes the first item that matches, so "Austria" would not do after "Lower Austria". */
async function comboPattern({ live }: SeenControl, text: string): Promise<string | undefined> {
  const pattern = loosePattern(text);
  const firstMatch = async (): Promise<string | undefined> => {
    const combo = await live.comboBox();
    for (let index = 0, count = await combo.count(); index < count; index++) {
      const item = await combo.item(index);
      if (matcherFor(pattern)(item)) return item;
    }
    return undefined;
  };
  return text !== "" && (await firstMatch().catch(ignoreUnreadable)) === text ? pattern : exactPattern(text);
}

/** False for a button in the row, for a cell that is not the row's first, and for one of several equal rows. */
async function meansItsRow(
  { control, view }: UserInput,
  holder: SeenControl,
  text: string,
): Promise<boolean> {
  if (text === "") return false;
  if (!control || control === holder) return true;
  if (isOneOf(control, "Button", "Edit", "ComboBox", "link")) return false;
  if (isOneOf(control, "table cell") && (await textOf(control)) !== text) return false;
  const others = view.controls.filter(
    ({ classNames, rect }) =>
      classNames[0] === control.classNames[0] &&
      rect.left === control.rect.left &&
      (rect.top >= control.rect.bottom || rect.bottom <= control.rect.top) &&
      contains(holder.rect, { x: rect.left, y: rect.top }),
  );
  return !(await Promise.all(others.map(textOf))).includes(text);
}

/** Undefined if the control has no box, or if the click may not simply turn it over. */
export async function tickStep(input: UserInput, control: SeenControl): Promise<Step | undefined> {
  if (!input.isViewCurrent || !isOneOf(control, "check box", "radio button", "table cell")) return undefined;
  const wasChecked = await control.state("checked").catch(ignoreUnreadable);
  if (typeof wasChecked !== "boolean") return undefined;
  const statement = `WIN.Check|${Number(!wasChecked || isOneOf(control, "radio button"))}`;
  return stepFor(input, { target: await controlTarget(control, input.view), statements: [statement] });
}

export async function clickStep(input: UserInput, command: ClickCommand, sight: Sight): Promise<Step> {
  const { control, view, point } = input;
  if (control && isOneOf(control, ...WHOLE_CLASSES, ...SPATIAL_CLASSES)) {
    const target = await controlTarget(control, view);
    const isEmptyField = isOneOf(control, "Edit") && (await isEmptyOrSecret(control));
    if (isEmptyField || !isOneOf(control, ...SPATIAL_CLASSES))
      return stepFor(input, { target, statements: [command] });
    const comment = "the place in the control counts here, so it is given in pixels";
    return stepFor(input, { target, statements: [`${command}|${offsetIn(control.rect, point)}`], comment });
  }
  const target = (input.item && (await rowTarget(input.item, view))) ?? (await sight(view, point, true));
  if (target) return stepFor(input, { target, statements: [command] });
  return pixelStep(
    input,
    command,
    [point],
    "no control and no text is here, so the place is given in pixels",
  );
}

async function isEmptyOrSecret(field: SeenControl): Promise<boolean> {
  if (isOneOf(field, "spin button")) return false;
  return field.isPassword || (await textOf(field)) === "";
}

export function dragStep(input: UserInput, to: Point): Promise<Step> {
  return pixelStep(input, "WIN.Drag", [input.point, to], "a drag is given in pixels");
}

/** Measures from the control under the pointer, or else from the window. */
async function pixelStep(input: UserInput, command: string, points: Point[], comment: string): Promise<Step> {
  const { control, view } = input;
  const area = control?.rect ?? view.bounds.outer;
  if (!contains(area, input.point))
    return leftOut(input, "use of the mouse in a popup that shows no control or text");
  const statement = [command, ...points.map((point) => offsetIn(area, point))].join("|");
  return stepFor(input, {
    target: control && (await controlTarget(control, view)),
    statements: [statement],
    comment,
  });
}

/** The wheel turns over what holds the rows, as they themselves move away. */
export async function scrollStep(input: UserInput, steps: number): Promise<Step> {
  const { view, point, item, control } = input;
  const pane = view.controls.findLast((each) => isOneOf(each, "scroll pane") && contains(each.rect, point));
  const takesWheel = control && isOneOf(control, "ComboBox", ...SPATIAL_CLASSES);
  const over = takesWheel ? control : (item?.holder ?? pane ?? control);
  return stepFor(input, {
    target: over && (await controlTarget(over, view)),
    statements: [`WIN.Scroll|${steps}`],
  });
}
