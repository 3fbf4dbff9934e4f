// Where no dialect is named, a file is read in the common one. This file finds out whether a program that could own
// the file would see a key otherwise. A dialect that would refuse the file has no say.

import { quote } from "../../script-error.js";
import { GIT } from "./dialects/git.js";
import { PYTHON } from "./dialects/python.js";
import { WINDOWS } from "./dialects/windows.js";
import { type Dialect, type Entry, IniDocument } from "./document.js";
import { hasOnlyChanged, keepsOtherEntries, type Setting } from "./edit.js";

/** In small letters, as git's users write them. `[User]` is the spelling of Windows programs. */
const GIT_SECTIONS =
  /^(?:alias|color|commit|core|credential|diff|fetch|gc|gpg|http|include|init|merge|pull|push|rebase|safe|user)?$/;
const PYTHON_FILE = /(?:\.cfg|[\\/](?:tox|pytest|mypy)\.ini|[\\/]\.(?:flake8|coveragerc|pylintrc))$/i;
const LATER_SETTING = /[\r\n][ \t]*\w[\w.-]*[ \t]*=(?!=)/;

export class DialectDoubts {
  private readonly readings = new Map<Dialect, IniDocument>();
  /** A loop asks for the same keys again and again. */
  private readonly doubtsByKey = new Map<string, string | undefined>();
  private hasGitLayout: boolean | undefined;

  constructor(
    private readonly common: IniDocument,
    private readonly file: string,
  ) {}

  /** Why the value that the common dialect gives, or that it gives none, may be wrong. */
  aboutReading(section: string, key: string): string | undefined {
    const id = `${section}\0${key}`;
    if (!this.doubtsByKey.has(id)) this.doubtsByKey.set(id, this.findReadingDoubt(section, key));
    return this.doubtsByKey.get(id);
  }

  private findReadingDoubt(section: string, key: string): string | undefined {
    const [entry] = this.common.ownEntries(section, key);
    if (this.looksLikeGit(section)) {
      const [inGit] = this.reading(GIT)?.ownEntries(section, key) ?? [];
      if (inGit && inGit.value !== entry?.value)
        return `git reads line ${inGit.line} as ${quote(inGit.value)}`;
    }
    const python = this.reading(PYTHON);
    const [inherited] =
      entry || python?.ownEntries(section, key).length ? [] : (python?.entriesOf(section, key) ?? []);
    if (inherited) return `Python takes it from [DEFAULT], on line ${inherited.line}`;
    const isPythons = python && PYTHON_FILE.test(this.file);
    const isJoined = entry && !isPythons && /[ \t]\\[\r\n]/.test(this.written(entry));
    return (
      (isJoined ? backslashDoubt(entry.line) : this.aboutBackslash(entry)) ??
      this.aboutPythonsLines(section, key) ??
      (isPythons || (python && !this.reading(GIT)) ? undefined : this.aboutIndentedKey(section, key))
    );
  }

  /** Why the lines that a change would replace are in doubt. */
  aboutLines(section: string, key: string): string | undefined {
    const entries = this.common.ownEntries(section, key);
    const other = entries.find(({ heading }) => heading !== entries[0]?.heading);
    if (other)
      return `it is in [${entries[0]?.heading}] and in [${other.heading}], which some programs tell apart`;
    return (
      entries.map((entry) => this.aboutBackslash(entry)).find(Boolean) ??
      this.aboutIndentedKey(section, key) ??
      this.aboutPythonsLines(section, key)
    );
  }

  /** Why the changed text may not mean what the script asked for. */
  aboutChange(changedText: string, setting: Setting): string | undefined {
    const { section, key, value } = setting;
    const git = this.looksLikeGit(section) ? this.reading(GIT) : undefined;
    // Before 2.45, git reads a tab as a space.
    if (git && (value.includes("\t") || !hasOnlyChanged(git, new IniDocument(changedText, GIT), setting)))
      return `the file looks like one of git's, which would not read ${quote(value)} back`;
    const python = this.common.ownEntries(section, key).length === 0 ? this.reading(PYTHON) : undefined;
    if (!python?.sectionNamed(section)) return undefined;
    return keepsOtherEntries(python, new IniDocument(changedText, PYTHON), setting)
      ? undefined
      : "its new line would change another value for Python";
  }

  /** Undefined if the dialect's programs would refuse the file. */
  private reading(dialect: Dialect): IniDocument | undefined {
    const document = this.readings.get(dialect) ?? new IniDocument(this.common.text, dialect);
    this.readings.set(dialect, document);
    return document.faultyLine === undefined ? document : undefined;
  }

  /**
   * Git could read most small files, so this asks for more: a subsection, git's tabs, or only sections that
   * git knows.
   */
  private looksLikeGit(wantedSection: string): boolean {
    const { text, entries, sections } = this.common;
    const names = (): string[] => Array.from(sections.values(), ({ name }) => name);
    this.hasGitLayout ??=
      names().some((name) => name.endsWith('"')) ||
      (entries.length > 0 && entries.every(({ lineStart }) => text[lineStart] === "\t"));
    const isGits = (name: string): boolean => GIT_SECTIONS.test(name.trim());
    const hasSigns =
      this.hasGitLayout ||
      wantedSection.trim().endsWith('"') ||
      (isGits(this.common.sectionNamed(wantedSection)?.name ?? wantedSection) && names().every(isGits));
    return hasSigns && wantedSection.trim() !== "" && this.reading(GIT) !== undefined;
  }

  private written({ start, end }: Entry): string {
    return this.common.text.slice(start, end);
  }

  /** A value may hold further lines that are `key = value` themselves. */
  private aboutIndentedKey(section: string, key: string): string | undefined {
    const entries = this.common.ownEntries(section, key);
    const holder = entries.find((entry) => LATER_SETTING.test(this.written(entry)));
    if (holder)
      return `the indented lines after line ${holder.line} are its value to Python, and other keys to git and Windows`;
    const [held] = entries.length === 0 ? (this.reading(WINDOWS)?.ownEntries(section, key) ?? []) : [];
    const isHeld =
      held && this.common.entries.some(({ line, lastLine }) => line < held.line && held.line <= lastLine);
    return isHeld
      ? `line ${held.line} is this key to git and Windows, and part of the value above to Python`
      : undefined;
  }

  private aboutPythonsLines(section: string, key: string): string | undefined {
    const [entry] = this.common.ownEntries(section, key);
    const heading = this.common.sectionNamed(section)?.name ?? section;
    const [inPython] = this.reading(PYTHON)?.ownEntries(heading, key) ?? [];
    if (!inPython || (inPython.line === entry?.line && inPython.lastLine === entry.lastLine))
      return undefined;
    const { line, lastLine } = inPython;
    return `Python reads its value from ${line === lastLine ? `line ${line}` : `lines ${line} to ${lastLine}`}, and others do not`;
  }

  /** The last line of an entry may end in a backslash that joins the next, or in that of a folder. */
  private aboutBackslash(entry: Entry | undefined): string | undefined {
    if (!entry) return undefined;
    const lineAndNext = /([^\r\n]*)(?:\r\n?|\n)([^\r\n]*)/y;
    lineAndNext.lastIndex = entry.end;
    const [, rest = "", next = ""] = lineAndNext.exec(this.common.text) ?? [];
    const whole = this.written(entry) + rest;
    if (!whole.endsWith("\\") || /^\s*(?:\[.*\]\s*)?$/.test(next)) return undefined;
    const isFolder = /^(?:[a-z]:|\.\.?|%\w+%|\\)\\/i.test(whole);
    const isIndented = next.search(/\S/) > this.common.text.slice(entry.lineStart, entry.keyEnd).search(/\S/);
    const isOwnLine = /^\s*(?:[;#]|\w[\w .-]*=)/.test(next) && !isIndented;
    return /[\s,;&|]\\$/.test(whole) || !(isFolder || isOwnLine) ? backslashDoubt(entry.lastLine) : undefined;
  }
}

const backslashDoubt = (line: number): string =>
  `the backslash that ends line ${line} joins the next line for git and systemd, and not for Python and Windows`;

/** What a file is instead, if it is plainly no INI file with such a section. */
export function otherFormatOf({ text, sections, entries }: IniDocument, section: string): string | undefined {
  if (text.includes("\0")) return "a binary file";
  if (/^\s*(?:\{|\[\s*[{["])/.test(text)) return "JSON";
  if (/^\s*</.test(text)) return "XML";
  if (sections.size > 1 || entries.length === 0) return undefined;
  const hasSign = ({ keyEnd, start }: Entry): boolean => text.slice(keyEnd, start).includes("=");
  return section.trim() !== "" && !entries.every(hasSign) ? "a text without any [section]" : undefined;
}
