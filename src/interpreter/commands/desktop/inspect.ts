// `mrl inspect`: writes what is on the desktop as script lines that locate it.
import type { Desktop, TopWindow, Widget } from "../../../native/desktop.js";
import { formatRect } from "../../../native/geometry.js";
import { mask } from "../../../text/secrets.js";
import {
  type Findable,
  findable,
  lastingTextOf,
  locatorFor,
  SHOWN_CHARACTERS,
  searchText,
  writable,
} from "./search/locator.js";
import { ignoreUnreadable } from "./search/matching.js";
import { matcherFor } from "./search/search-pattern.js";
import { describeDrawn, drawnAreas } from "./search/unpublished.js";

export interface InspectOptions {
  /** Lists the accessibility tree, as lines of SAO. */
  accessible?: boolean | undefined;
  /** Indents each control under the one that holds it, and gives its place. */
  tree?: boolean | undefined;
}

interface Seen extends Findable {
  /** Its states worth showing, such as `disabled` or `checked`. */
  states: string[];
}

const COMMENT_COLUMN = 44;
/** AT-SPI roles that only arrange other controls. */
const LAYOUT_ROLES = [
  "panel",
  "scroll pane",
  "viewport",
  "separator",
  "split pane",
  "layered pane",
  "section",
];
const STATE_NAMES = ["checked", "selected", "focused", "expanded"] as const;

/** Gives a block of lines for each window whose title matches. */
export async function* inspectDesktop(
  desktop: Desktop,
  pattern = "*",
  options: InspectOptions = {},
): AsyncGenerator<string> {
  const windows = desktop
    .windows()
    .map((window) => ({ widget: window, texts: [mask(window.title)], names: [], states: [] }));
  const isWanted = matcherFor(pattern);
  for (const seen of windows.filter(({ widget }) => isWanted(widget.title))) {
    const { handle, pid } = seen.widget;
    const note = `handle ${handle >>> 0}${pid === undefined ? "" : `, process ${pid}`}`;
    const place = options.tree ? await placeOf(seen.widget) : "";
    const lines = [
      commented(`STW.${searchFor(seen, windows, mask(seen.widget.title))}`, note + place),
      ...(await controlLines(desktop, seen.widget, options)),
    ];
    yield lines.join("\n");
  }
}

async function controlLines(desktop: Desktop, window: TopWindow, options: InspectOptions): Promise<string[]> {
  const { accessible: isAccessible, tree: isTree } = options;
  try {
    const controls: Seen[] = [];
    const widgets = await (isAccessible ? window.accessibleControls() : window.controls());
    const inner = isAccessible ? undefined : await window.innerControls?.(undefined);
    for (const widget of [...widgets, ...(inner?.widgets ?? [])]) controls.push(await look(widget));
    const listed = isTree
      ? nested(controls)
      : controls.filter(saysSomething).map((seen) => ({ seen, depth: 1 }));
    const lines: string[] = [];
    for (const { seen, depth } of listed) {
      const line = `${"  ".repeat(depth)}${isAccessible ? "SAO" : "SCW"}.${controlSearch(seen, controls)}`;
      lines.push(commented(line, describe(seen) + (isTree ? await placeOf(seen.widget) : "")));
    }
    const unseen = inner?.unseen ? [inner.unseen] : isAccessible ? [] : await unpublishedIn(desktop, window);
    return [...lines, ...unseen.map(({ message }) => `  ' there may be more: ${writable(message)}`)];
  } catch (error) {
    // The window is still worth listing if its controls cannot be read, as without AT-SPI.
    if (!(error instanceof Error)) throw error;
    return [`  ' no controls: ${writable(error.message)}`];
  }
}

function saysSomething({ widget, texts }: Seen): boolean {
  return Boolean(texts[0] || widget.blindSpot) || !LAYOUT_ROLES.includes(widget.classNames[0]);
}

/** Each control after the one that holds it. One that only wraps a single other is left out. */
function nested(controls: Seen[]): { seen: Seen; depth: number }[] {
  const byKey = new Map(controls.map((seen) => [seen.widget.lineage?.[0] ?? seen, seen] as [unknown, Seen]));
  const children = new Map<Seen | undefined, Seen[]>();
  for (const seen of controls) {
    const holder = byKey.get(seen.widget.lineage?.slice(1).find((key) => byKey.has(key)));
    if (!children.has(holder)) children.set(holder, []);
    children.get(holder)?.push(seen);
  }
  const below = (holder: Seen | undefined, depth: number): { seen: Seen; depth: number }[] =>
    (children.get(holder) ?? []).flatMap((seen) =>
      saysSomething(seen) || children.get(seen)?.length !== 1
        ? [{ seen, depth }, ...below(seen, depth + 1)]
        : below(seen, depth),
    );
  return below(undefined, 1);
}

async function placeOf(widget: Widget): Promise<string> {
  const bounds = await widget.bounds().catch(ignoreUnreadable);
  return bounds ? `, at ${formatRect(bounds.outer)}` : "";
}

async function unpublishedIn(desktop: Desktop, window: TopWindow): Promise<Error[]> {
  const layout = await desktop.layoutOf(window).catch(ignoreUnreadable);
  const drawn = layout ? await drawnAreas(layout, desktop.screen(), (place) => desktop.capture(place)) : [];
  return drawn.filter(({ isCovered }) => !isCovered).map(describeDrawn);
}

async function look(widget: Widget): Promise<Seen> {
  const read = <T>(answer: Promise<T>): Promise<T | undefined> => answer.catch(ignoreUnreadable);
  const states = (await read(widget.isEnabled())) === false ? ["disabled"] : [];
  if (widget.blindSpot) states.push(widget.blindSpot);
  for (const name of STATE_NAMES) {
    const state = await read(widget.state(name));
    if (state) states.push(state === true ? name : state);
    else if (state === false && name === "checked") states.push("unchecked");
  }
  const { texts, names } = await findable(widget);
  // Secrets are masked before a text is cut or escaped. In a search pattern, the mask matches what it hides.
  return { widget, texts: texts.map(mask), names: names.map(mask), states };
}

function controlSearch(seen: Seen, all: Seen[]): string {
  const { controlId = 0 } = seen.widget;
  // Larger ids are really window handles, which change with every start.
  const isLasting = controlId > 0 && controlId < 0xffff;
  if (isLasting && all.filter(({ widget }) => widget.controlId === controlId).length === 1)
    return `i|${controlId}`;
  return searchFor(seen, all, lastingTextOf(seen));
}

/** The letters and parameters that single out `seen` among `all`. */
function searchFor(seen: Seen, all: Seen[], text: string): string {
  const locator = locatorFor(seen, all, text);
  return searchText(locator, { isNumbered: locator.pattern === undefined });
}

function describe({ widget, texts, states }: Seen): string {
  const characters = [...(texts.at(-1) ?? "")];
  const shown =
    characters.slice(0, SHOWN_CHARACTERS).join("") + (characters.length > SHOWN_CHARACTERS ? "…" : "");
  return writable([`${widget.classNames.at(-1)}${shown ? ` "${shown}"` : ""}`, ...states].join(", "));
}

function commented(line: string, note: string): string {
  return `${line.padEnd(COMMENT_COLUMN)} ' ${note}`;
}
