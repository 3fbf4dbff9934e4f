// `mrl inspect`: writes what is on the desktop as script lines that locate it.
import type { Desktop, TopWindow, Widget } from "../../../native/desktop.js";
import { formatRect } from "../../../native/geometry.js";
import { mask } from "../../../text/secrets.js";
import { hasClass, ignoreUnreadable, isCaption, namesOf, textsOf } from "./search/matching.js";
import { matcherFor } from "./search/search-pattern.js";
import { describeDrawn, drawnAreas } from "./search/unpublished.js";

export interface InspectOptions {
  /** Lists the accessibility tree, as lines of SAO. */
  accessible?: boolean | undefined;
  /** Indents each control under the one that holds it, and gives its place. */
  tree?: boolean | undefined;
}

interface Seen {
  widget: Widget;
  texts: string[];
  names: string[];
  /** Its states worth showing, such as `disabled` or `checked`. */
  states: string[];
}

const SHOWN_CHARACTERS = 60;
const COMMENT_COLUMN = 44;
/** What a script line cannot spell, or a terminal would obey: control characters, and `#pid#`. */
const UNWRITABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|#(?=pid#)/giu;
const ESCAPES: Readonly<Record<string, string>> = { "|": "$pipe$", $: "$dollar$", "'": "$sq$" };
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
    return [...lines, ...unseen.map(({ message }) => `  ' there may be more: ${printable(message)}`)];
  } catch (error) {
    // The window is still worth listing if its controls cannot be read, as without AT-SPI.
    if (!(error instanceof Error)) throw error;
    return [`  ' no controls: ${printable(error.message)}`];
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
  const [texts = [], names = []] = [await read(textsOf(widget)), await read(namesOf(widget))];
  // Secrets are masked before a text is cut or escaped. In a search pattern, the mask matches what it hides.
  return { widget, texts: texts.map(mask), names: names.map(mask), states };
}

function controlSearch(seen: Seen, all: Seen[]): string {
  const { controlId = 0 } = seen.widget;
  // Larger ids are really window handles, which change with every start.
  const isLasting = controlId > 0 && controlId < 0xffff;
  if (isLasting && all.filter(({ widget }) => widget.controlId === controlId).length === 1)
    return `i|${controlId}`;
  // Only a caption is found by its text. Other controls go by name, as their text is content that changes.
  return searchFor(seen, all, (isCaption(seen.widget) && seen.texts.at(-1)) || (seen.names[0] ?? ""));
}

/** The letters and parameters that single out `seen` among `all`. */
function searchFor(seen: Seen, all: Seen[], text: string): string {
  const [className] = seen.widget.classNames;
  const parts: [letter: string, value: string][] = [];
  let rivals = all;
  if (className !== "" && className === printable(className).trim()) {
    parts.push(["c", className]);
    rivals = rivals.filter(({ widget }) => hasClass(widget, className));
  }
  const pattern = text === "" ? undefined : patternFor(text, seen, rivals);
  if (pattern !== undefined) {
    parts.push(["t", pattern]);
    rivals = matchesOf(pattern, rivals);
  }
  if (rivals.length > 1 || pattern === undefined) parts.unshift(["n", String(rivals.indexOf(seen) + 1)]);
  const values = parts.map(([, value]) =>
    value.replace(/[|$']/g, (character) => ESCAPES[character] as string),
  );
  return [parts.map(([letter]) => letter).join(""), ...values].join("|");
}

/**
 * A search pattern that finds `seen`. Undefined if none does, as when its name is the text of another
 * control.
 */
function patternFor(text: string, seen: Seen, rivals: Seen[]): string | undefined {
  const loose = printable([...text].slice(0, SHOWN_CHARACTERS).join("")).replace(/^[{\s]|\s$/g, "?");
  const patterns = (text === printable(text) ? [loose, `{&EXACT:${text}}`] : [loose]).filter((pattern) =>
    matchesOf(pattern, rivals).includes(seen),
  );
  return patterns.find((pattern) => matchesOf(pattern, rivals).length === 1) ?? patterns.at(-1);
}

/** The rivals that a pattern finds, by the rule of `matching`: by text, or else by name. */
function matchesOf(pattern: string, rivals: Seen[]): Seen[] {
  const matches = matcherFor(pattern);
  const byText = rivals.filter(({ texts }) => texts.some(matches));
  return byText.length > 0 ? byText : rivals.filter(({ names }) => names.some(matches));
}

function describe({ widget, texts, states }: Seen): string {
  const characters = [...(texts.at(-1) ?? "")];
  const shown =
    characters.slice(0, SHOWN_CHARACTERS).join("") + (characters.length > SHOWN_CHARACTERS ? "…" : "");
  return printable([`${widget.classNames.at(-1)}${shown ? ` "${shown}"` : ""}`, ...states].join(", "));
}

function commented(line: string, note: string): string {
  return `${line.padEnd(COMMENT_COLUMN)} ' ${note}`;
}

/** Puts `?` for each unwritable character. In a search pattern, that matches the character it replaces. */
function printable(text: string): string {
  return text.replace(UNWRITABLE, "?");
}
