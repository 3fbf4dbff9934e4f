import type { EditSink } from "./search.js";

const CONTEXT_LINES = 3;

const splitLines = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
const marked = (mark: string, line: string): string =>
  line.endsWith("\n") ? mark + line : `${mark}${line}\n\\ No newline at end of file\n`;
const range = (linesBefore: number, count: number): string =>
  count === 1 ? `${linesBefore + 1}` : `${count === 0 ? linesBefore : linesBefore + 1},${count}`;

/**
 * Builds the hunks of a unified diff from the edits themselves, in linear time. A diff package would have to
 * search for them, which is quadratic when many lines change.
 */
export class UnifiedDiff implements EditSink {
  private output = "";
  /** The old and the new text since the last point at which both were at the start of a line. */
  private oldText = "";
  private newText = "";
  private hasEdit = false;
  private newEndsLine = true;
  private removed: string[] = [];
  private added: string[] = [];
  /** Unchanged lines since the last change: no more than can still become context. */
  private context: string[] = [];
  private hunk: { oldStart: number; newStart: number; body: string } | undefined;
  private oldLines = 0;
  private newLines = 0;

  readonly keep = (text: string): void => {
    let from = 0;
    for (let end = text.indexOf("\n") + 1; end > 0; end = text.indexOf("\n", from) + 1) {
      this.add(text.slice(from, end), text.slice(from, end));
      this.endLines();
      from = end;
    }
    this.add(text.slice(from), text.slice(from));
  };

  readonly replace = (match: string, replacement: string): void => {
    this.add(match, replacement);
    this.hasEdit = true;
    if (match.endsWith("\n") && this.newEndsLine) this.endLines();
  };

  finish(): string {
    if (this.oldText || this.newText) this.endLines();
    this.flushChanges();
    this.closeHunk();
    return this.output;
  }

  private add(oldText: string, newText: string): void {
    this.oldText += oldText;
    this.newText += newText;
    if (newText) this.newEndsLine = newText.endsWith("\n");
  }

  private endLines(): void {
    if (this.hasEdit && this.oldText !== this.newText) {
      for (const line of splitLines(this.oldText)) this.removed.push(line);
      for (const line of splitLines(this.newText)) this.added.push(line);
    } else {
      this.flushChanges();
      for (const line of this.hasEdit ? splitLines(this.oldText) : [this.oldText]) this.addContext(line);
    }
    this.oldText = this.newText = "";
    this.hasEdit = false;
    this.newEndsLine = true;
  }

  private addContext(line: string): void {
    this.context.push(line);
    this.oldLines++;
    this.newLines++;
    if (this.context.length > 2 * CONTEXT_LINES) this.closeHunk();
    if (!this.hunk) this.context = this.context.slice(-CONTEXT_LINES);
  }

  private flushChanges(): void {
    const { context, removed, added } = this;
    if (removed.length + added.length === 0) return;
    this.hunk ??= {
      oldStart: this.oldLines - context.length,
      newStart: this.newLines - context.length,
      body: "",
    };
    for (const line of context) this.hunk.body += marked(" ", line);
    for (const line of removed) this.hunk.body += marked("-", line);
    for (const line of added) this.hunk.body += marked("+", line);
    this.oldLines += removed.length;
    this.newLines += added.length;
    this.context = [];
    this.removed = [];
    this.added = [];
  }

  private closeHunk(): void {
    if (!this.hunk) return;
    const { oldStart, newStart, body } = this.hunk;
    const shown = this.context.slice(0, CONTEXT_LINES);
    const leftOut = this.context.length - shown.length;
    const oldRange = range(oldStart, this.oldLines - leftOut - oldStart);
    const newRange = range(newStart, this.newLines - leftOut - newStart);
    this.output += `@@ -${oldRange} +${newRange} @@\n${body}${shown.map((line) => marked(" ", line)).join("")}`;
    this.hunk = undefined;
  }
}
