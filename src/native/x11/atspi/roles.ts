// AT-SPI roles, under the names that GTK 3 and Chromium give them.

/** Qt and GTK 4 have names of their own, so their roles are told by number. */
export const ROLES_BY_NUMBER: Readonly<Record<number, string>> = {
  7: "check box",
  8: "check menu item",
  10: "column header",
  11: "combo box",
  20: "filler",
  27: "image",
  29: "label",
  31: "list",
  32: "list item",
  33: "menu",
  34: "menu bar",
  35: "menu item",
  37: "page tab",
  38: "page tab list",
  39: "panel",
  40: "password text",
  41: "menu",
  42: "progress bar",
  43: "push button",
  44: "radio button",
  45: "radio menu item",
  49: "scroll pane",
  52: "spin button",
  53: "split pane",
  55: "table",
  56: "table cell",
  61: "text",
  62: "toggle button",
  79: "entry",
  90: "table row",
  98: "list box",
  103: "level bar",
};

/** The Win32 class that each role stands for, so that one script serves both systems. */
export const WIN32_CLASSES: Readonly<Record<string, string>> = {
  "combo box": "ComboBox",
  text: "Edit",
  entry: "Edit",
  "password text": "Edit",
  "spin button": "Edit",
  button: "Button",
  "push button": "Button",
  "toggle button": "Button",
  "check box": "Button",
  "radio button": "Button",
  label: "Static",
  static: "Static",
  paragraph: "Static",
  heading: "Static",
};

/** Toolkits name these roles differently, so each goes by the other name too. */
export const OTHER_CLASSES: Readonly<Record<string, string[]>> = {
  alert: ["notification"],
  notification: ["alert"],
  statusbar: ["status bar"],
  "status bar": ["statusbar"],
};

const roles = (...names: string[]): ReadonlySet<string> => new Set(names);

export const MENU_ITEM_ROLES = roles("menu item", "check menu item", "radio menu item");
export const CHECKABLE_ROLES = roles(
  "check box",
  "radio button",
  "toggle button",
  "check menu item",
  "radio menu item",
);
export const LIST_ROLES = roles("list", "list box", "table", "tree", "tree table", "page tab list");
export const ROW_ROLES = roles("list item", "tree item", "table row", "page tab");
/** What holds running text in a web page. */
export const TEXT_BLOCK_ROLES = roles(
  ...["paragraph", "heading", "label", "caption", "section", "static", "block quote", "list item"],
  ...["table cell", "statusbar", "notification", "log", "description term", "description value"],
);
/** What else can hold text of its own in a web page. Chromium makes a child of each such text, and Firefox does not. */
export const TEXT_HOLDER_ROLES = roles(
  ...["alert", "dialog", "form", "landmark", "panel", "article", "header", "footer", "timer", "marquee"],
);
/** What shows a message, which is often in the labels or paragraphs below it. */
export const MESSAGE_ROLES = roles(
  "alert",
  "notification",
  "info bar",
  "statusbar",
  "status bar",
  "log",
  "dialog",
);
