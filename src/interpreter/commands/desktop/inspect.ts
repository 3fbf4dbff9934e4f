// Writes what is on the desktop as script lines that locate it.
import type { Desktop, TopWindow, Widget } from "../../../native/desktop.js";
import { hasClass, isCaption, textsOf } from "./locate.js";
import { matcherFor } from "./search-pattern.js";

interface Seen {
  widget: Widget;
  texts: string[];
}

const SHOWN_CHARACTERS = 60;
const COMMENT_COLUMN = 44;
/** What a script line cannot spell, or a terminal would obey: control characters, and `#pid#`. */
const UNWRITABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|#(?=pid#)/giu;
const ESCAPES: Readonly<Record<string, string>> = { "|": "$pipe$", $: "$dollar$", "'": "$sq$" };
/** AT-SPI roles that only arrange other controls. */
const LAYOUT_ROLES = ["panel", "scroll pane", "viewport", "separator", "split pane"];

/** Gives a block of lines for each window whose title matches. */
export async function* inspectDesktop(desktop: Desktop, pattern = "*"): AsyncGenerator<string> {
  const windows = desktop.windows().map((window) => ({ widget: window, texts: [window.title] }));
  const isWanted = matcherFor(pattern);
  for (const seen of windows.filter(({ widget }) => isWanted(widget.title))) {
    const { handle, pid } = seen.widget;
    const note = `handle ${handle >>> 0}${pid === undefined ? "" : `, process ${pid}`}`;
    const lines = [
      commented(`STW.${searchFor(seen, windows, true)}`, note),
      ...(await controlLines(seen.widget)),
    ];
    yield lines.join("\n");
  }
}

async function controlLines(window: TopWindow): Promise<string[]> {
  try {
    const controls: Seen[] = [];
    for (const widget of await window.controls()) controls.push({ widget, texts: await textsOf(widget) });
    return controls
      .filter(({ widget, texts }) => texts[0] || !LAYOUT_ROLES.includes(widget.classNames[0]))
      .map((seen) => commented(`  SCW.${controlSearch(seen, controls)}`, describe(seen)));
  } catch (error) {
    // Also without AT-SPI the windows are worth listing.
    if (!(error instanceof Error)) throw error;
    return [`  ' no controls: ${printable(error.message)}`];
  }
}

function controlSearch(seen: Seen, all: Seen[]): string {
  const { controlId = 0 } = seen.widget;
  // Larger ids are handles in disguise, which change with every start.
  const isLasting = controlId > 0 && controlId < 0xffff;
  if (isLasting && all.filter(({ widget }) => widget.controlId === controlId).length === 1)
    return `i|${controlId}`;
  // The text of other controls is their content, which changes.
  return searchFor(seen, all, isCaption(seen.widget));
}

/** The letters and parameters that single out `seen` among `all`. */
function searchFor(seen: Seen, all: Seen[], byText: boolean): string {
  const [className] = seen.widget.classNames;
  const text = byText ? (seen.texts.at(-1) ?? "") : "";
  const parts: [letter: string, value: string][] = [];
  let rivals = all;
  if (className !== "" && className === printable(className).trim()) {
    parts.push(["c", className]);
    rivals = rivals.filter(({ widget }) => hasClass(widget, className));
  }
  if (text !== "") {
    const matchesOf = (pattern: string): Seen[] =>
      rivals.filter(({ texts }) => texts.some(matcherFor(pattern)));
    const loose = printable(text).replace(/^\{|\s$/g, "?");
    const pattern = matchesOf(loose).length > 1 && text === printable(text) ? `{&EXACT:${text}}` : loose;
    parts.push(["t", pattern]);
    rivals = matchesOf(pattern);
  }
  if (rivals.length > 1 || text === "") parts.unshift(["n", String(rivals.indexOf(seen) + 1)]);
  const values = parts.map(([, value]) =>
    value.replace(/[|$']/g, (character) => ESCAPES[character] as string),
  );
  return [parts.map(([letter]) => letter).join(""), ...values].join("|");
}

function describe({ widget, texts }: Seen): string {
  const characters = [...(texts.at(-1) ?? "")];
  const shown =
    characters.slice(0, SHOWN_CHARACTERS).join("") + (characters.length > SHOWN_CHARACTERS ? "…" : "");
  return printable(`${widget.classNames.at(-1)}${shown ? ` "${shown}"` : ""}`);
}

function commented(line: string, note: string): string {
  return `${line.padEnd(COMMENT_COLUMN)} ' ${note}`;
}

/** In a search pattern, the `?` matches the character that it replaces. */
function printable(text: string): string {
  return text.replace(UNWRITABLE, "?");
}
