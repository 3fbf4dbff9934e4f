// Reads the names, texts and values of accessible objects.
import { Accessible } from "./accessible.js";
import type { Reference } from "./bus.js";
import {
  MENU_ITEM_ROLES,
  MESSAGE_ROLES,
  ROW_ROLES,
  TEXT_BLOCK_ROLES,
  TEXT_HOLDER_ROLES,
  WIN32_CLASSES,
} from "./roles.js";
import { isSheetCell, sheetCellNumber, sheetCellText } from "./spreadsheet.js";
import { isShown, isWebContent } from "./visibility.js";

const LABELLED_BY = 2;
/** Stands for a child in its parent's text. */
const EMBEDDED_OBJECT = "\ufffc";
const GTK4_TYPE_NAME = /^(Gtk|Adw)[A-Z]\w+$/;
const SHORTCUT = /\t.*$| (?:(?:Ctrl|Alt|Shift)\+.+|F\d+)$/;

export const isEdit = ({ role }: Accessible): boolean => WIN32_CLASSES[role] === "Edit";
export const isTextBlock = (object: Accessible): boolean =>
  (TEXT_BLOCK_ROLES.has(object.role) ||
    (object.toolkit === "firefox" && TEXT_HOLDER_ROLES.has(object.role))) &&
  isWebContent(object);

/** An object's own name, or else the text of its label. */
export async function nameOf(object: Accessible): Promise<string> {
  // Qt names these after their selection, and takes a group box for the label of all in it.
  const isQt = object.toolkit === "qt";
  const own = isQt && /^(combo box|page tab list)$/.test(object.role) ? "" : await ownName(object);
  if (own !== "") return own;
  for (const reference of await object.related(LABELLED_BY)) {
    const label = await Accessible.at(object.context, reference);
    if (!isQt || label.role === "label") return captionOf(label);
  }
  // GNOME's settings are rows with a title, and a switch or field that has no name of its own.
  const row =
    object.toolkit === "gtk4" &&
    WIN32_CLASSES[object.role] &&
    object.ancestors.find(({ role }) => role === "list item");
  return row ? captionOf(row) : "";
}

export async function ownName(object: Accessible): Promise<string> {
  const name = await object.rawName();
  if (object.toolkit === "gtk4" && GTK4_TYPE_NAME.test(name)) return "";
  if (MENU_ITEM_ROLES.has(object.role) || object.role === "menu") return name.replace(SHORTCUT, "").trim();
  if (object.toolkit !== "gtk4" || object.role === "label") return name;
  // GTK 4 doubles the name of a control that has both a label and a child showing it, once with its access
  // key.
  const plain = name.replace(/_(?=\p{L})/u, "");
  return (/^(.+) \1$/.exec(name) ?? /^(.+) \1$/.exec(plain))?.[1] ?? name;
}

/** What the user reads on an object that is no field, combo box or list. */
export async function captionOf(object: Accessible): Promise<string> {
  if (isTextBlock(object)) return (await runningText(object)) || ownName(object);
  if (isSheetCell(object)) return sheetCellText(object);
  // GTK 4 calls every tab "Tab", and a row after its type.
  const isRow = ROW_ROLES.has(object.role) || object.role === "table cell";
  const own = isRow && object.toolkit === "gtk4" ? "" : await ownName(object);
  // LibreOffice's labels and paragraphs have a text, and no name.
  if (own === "" && WIN32_CLASSES[object.role] === "Static") return ownText(object);
  if (own !== "" || !(isRow || (object.toolkit === "gtk4" && object.role === "push button"))) return own;
  // The children of a GTK 3 tab are its page.
  if (object.role === "page tab" && object.toolkit !== "gtk4") return "";
  return firstTextIn(object);
}

/** What an object shows besides its caption: a text that differs from its name, and the parts of a message. */
export async function otherTextsOf(object: Accessible): Promise<string[]> {
  if (isEdit(object) || isSheetCell(object)) return [];
  return [await ownText(object), ...(MESSAGE_ROLES.has(object.role) ? await captionsBelow(object) : [])];
}

export async function ownText(object: Accessible): Promise<string> {
  return (await object.has("Text")) ? (await rawText(object)).replaceAll(EMBEDDED_OBJECT, "") : "";
}

async function captionsBelow(object: Accessible): Promise<string[]> {
  const branches = (await object.children()).map(async (child): Promise<string[]> => {
    const states = await child.states();
    if (states.managesDescendants || !(await isShown(child, states))) return [];
    return [await captionOf(child), ...(await captionsBelow(child))];
  });
  return (await Promise.all(branches)).flat();
}

export async function firstTextIn(object: Accessible): Promise<string> {
  for (const child of await object.children()) {
    if (!(await child.states()).visible) continue;
    const saysSomething = child.role === "label" || child.role === "table cell" || isWebContent(child);
    const text = (saysSomething && (await captionOf(child))) || (await firstTextIn(child));
    if (text.trim() !== "") return text;
  }
  return "";
}

async function rawText(object: Accessible): Promise<string> {
  // GTK 4 does not take -1 for the end.
  const end = object.toolkit === "gtk4" ? await object.get<number>("Text.CharacterCount") : -1;
  return object.call("Text.GetText", "ii", 0, end);
}

export async function contentsOf(object: Accessible): Promise<string> {
  const text = await rawText(object);
  return isWebContent(object) ? withEmbedded(object, text, () => true) : text;
}

/**
 * A text block's text, with its links but without its fields, buttons and blocks, which are separate
 * controls.
 */
async function runningText(object: Accessible): Promise<string> {
  if (!(await object.has("Text"))) return "";
  const whole = await withEmbedded(
    object,
    await rawText(object),
    ({ role }) => role === "link" || role === "static",
  );
  const [marker] = object.role === "list item" ? (/^(?:[•◦■▪]|\w{1,4}\.) /.exec(whole) ?? []) : [];
  const isMarker = marker && (await (await object.children())[0]?.rawName()) === marker;
  return whole.slice(isMarker ? marker.length : 0).trim();
}

async function withEmbedded(
  object: Accessible,
  text: string,
  counts: (child: Accessible) => boolean,
): Promise<string> {
  const [first = "", ...rest] = text.split(EMBEDDED_OBJECT);
  const { bus } = object.context;
  const parts = rest.map(async (after, index) => {
    const link = await object.call<Reference>("Hypertext.GetLink", "i", index);
    const child = await Accessible.at(
      object.context,
      await bus.call(link, "Hyperlink.GetObject", "i", 0),
      object,
    );
    if (!counts(child) || !(await child.has("Text"))) return after;
    const lineEnd = /^(paragraph|section)$/.test(child.role) && (index > 0 || first !== "") ? "\n" : "";
    return lineEnd + (await contentsOf(child)) + after;
  });
  return first + (await Promise.all(parts)).join("");
}

export async function numberOf(object: Accessible): Promise<number | undefined> {
  if (!(await object.has("Value"))) return undefined;
  const value = await object.get<number>("Value.CurrentValue");
  // Chromium keeps the value in single precision, so 0.1 would have sixteen digits.
  const number = Number(
    value.toPrecision(object.toolkit === "chromium" && !Number.isInteger(value) ? 7 : 15),
  );
  return isSheetCell(object) ? sheetCellNumber(object, number) : number;
}
