// Sets one value in the text of an INI file.

import { quote, ScriptError } from "../../script-error.js";
import { assertOneValue, type Entry, IniDocument } from "./document.js";

export interface Setting {
  section: string;
  key: string;
  value: string;
}

/** The document with the value set. It is read back, and refused unless that is all that has changed. */
export function withSetting(document: IniDocument, setting: Setting): IniDocument {
  const { section, key, value } = setting;
  const entries = document.ownEntries(section, key);
  assertOneValue(entries);
  if (entries[0]?.value === value) return document;
  const text = entries.length === 0 ? withNewKey(document, setting) : withValues(document, entries, value);
  const edited = new IniDocument(text, document.dialect);
  if (hasOnlyChanged(document, edited, setting)) return edited;
  if (/[\r\n]/.test(value) && document.dialect.spell(value, "", "") === value)
    throw new ScriptError(
      "a value of an INI file cannot hold a line end, except in the dialects of git and Python",
    );
  throw new ScriptError(
    `${quote(key)} cannot be set to ${quote(value)} in the section ${quote(section)} so that the file reads back the same`,
  );
}

/** Whether `after` has the setting, and is otherwise read as `before` is. */
export function hasOnlyChanged(before: IniDocument, after: IniDocument, setting: Setting): boolean {
  const changed = after.ownEntries(setting.section, setting.key);
  // A key above the first heading is a fault to Python, but one that the script has asked for.
  const hasNewFault =
    after.faultyLine !== undefined && before.faultyLine === undefined && setting.section.trim() !== "";
  const hasValue = changed.length > 0 && changed.every(({ value }) => value === setting.value);
  return hasValue && !hasNewFault && keepsOtherEntries(before, after, setting);
}

export function keepsOtherEntries(
  before: IniDocument,
  after: IniDocument,
  { section, key }: Setting,
): boolean {
  const othersIn = (document: IniDocument): Entry[] => {
    const changed = new Set(document.ownEntries(section, key));
    return document.entries.filter((entry) => !changed.has(entry));
  };
  const [old, now] = [othersIn(before), othersIn(after)];
  const isKept = (entry: Entry, index: number): boolean =>
    entry.key === now[index]?.key && entry.value === now[index].value && entry.heading === now[index].heading;
  return old.length === now.length && old.every(isKept);
}

const lineEndOf = (text: string): string =>
  /\r\n|\n|\r/.exec(text)?.[0] ?? (process.platform === "win32" ? "\r\n" : "\n");

const indentOf = (text: string, { lineStart, keyEnd }: Entry): string =>
  /^\s*/.exec(text.slice(lineStart, keyEnd))?.[0] ?? "";

function withValues({ text, dialect }: IniDocument, entries: Entry[], value: string): string {
  let edited = "";
  let done = 0;
  for (const entry of entries) {
    const { keyEnd, start, end } = entry;
    const hasNoSign = start === keyEnd;
    const space = /[ \t][=:]$/.test(text.slice(keyEnd, start)) ? " " : "";
    const beforeComment = start === end && /[;#]/.test(text.charAt(end)) ? " " : "";
    const spelled = dialect.spell(
      value,
      text.slice(start, end),
      `${lineEndOf(text)}${indentOf(text, entry)}\t`,
    );
    edited += text.slice(done, start) + (hasNoSign ? "=" : space) + spelled + beforeComment;
    done = end;
  }
  return edited + text.slice(done);
}

/** The text with a key added, laid out like the key before it. */
function withNewKey(document: IniDocument, setting: Setting): string {
  const { text, dialect } = document;
  const [name, key] = [setting.section.trim(), setting.key.trim()];
  if (!/^[^[;#=\r\n][^=\r\n]*$/.test(key))
    throw new ScriptError(`${quote(key)} cannot be a key of an INI file`);
  const section = document.sectionNamed(name);
  const model = section?.last ?? document.entries.at(-1);
  const indent = model ? indentOf(text, model) : "";
  const sign = model && /^\s/.test(text.slice(model.keyEnd, model.start)) ? " = " : "=";
  const lineEnd = lineEndOf(text);
  const line = indent + key + sign + dialect.spell(setting.value, "", `${lineEnd}${indent}\t`);
  if (section?.end !== undefined)
    return text.slice(0, section.end) + lineEnd + line + text.slice(section.end);
  if (section) return line + lineEnd + text;
  if (/[\r\n]|^[^"]*\]/.test(name))
    throw new ScriptError(`${quote(name)} cannot be a section of an INI file`);
  const gap = text === "" ? "" : /[\r\n]$/.test(text) ? lineEnd : lineEnd + lineEnd;
  return `${text}${gap}[${dialect.spellSection?.(name) ?? name}]${lineEnd}${line}${lineEnd}`;
}
