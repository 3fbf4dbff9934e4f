import { COMMAND_TABLE } from "../commands/unknown-command.js";
import { Diagnostics } from "../syntax/diagnostics.js";
import { parseFile } from "../syntax/parse.js";
import type { SizedFile } from "../syntax/source-file.js";
import type { BlockRole } from "../syntax/traits.js";

const DEPTH_CHANGES: Partial<Record<BlockRole, number>> = {
  if: 1,
  for: 1,
  subroutine: 1,
  endIf: -1,
  next: -1,
  endSubroutine: -1,
};

/** What runs at once: a statement, a label, an include or a whole block, with the comments before it. */
export interface Entry {
  firstLine: number;
  lines: string[];
}

/** All lines that a shell has been given, as one file. It finds where each entry ends. */
export class TypedLines {
  readonly file: SizedFile;
  /** The innermost kind of block that still lacks its end. */
  open: "block" | "text" | undefined;
  private firstLine = 1;

  constructor(path: string) {
    this.file = { path, lines: [], bytes: 0 };
  }

  /** Gives the entry that this line completes, if it does. */
  add(line: string): Entry | undefined {
    const { file, firstLine } = this;
    file.lines.push(line);
    const nodes = parseFile(file, { firstLine }, COMMAND_TABLE, new Diagnostics(Number.POSITIVE_INFINITY));
    const statements = nodes.filter((node) => node.kind === "statement");
    const depth = statements.reduce(
      (sum, { command: { block } }) => sum + ((block && DEPTH_CHANGES[block]) ?? 0),
      0,
    );
    const isInText = statements.findLast(({ textBlock }) => textBlock)?.textBlock?.isClosed === false;
    this.open = isInText ? "text" : depth > 0 ? "block" : undefined;
    const isComment = /^\s*('|$)/.test(line);
    return this.open || isComment ? undefined : this.take();
  }

  /** Counts a line that is no part of the script, so that the numbers stay those of the input. */
  skip(): void {
    if (this.file.lines.push("") === this.firstLine) this.firstLine++;
  }

  /** Ends the entry, complete or not. */
  take(): Entry {
    const { file, firstLine } = this;
    this.firstLine = file.lines.length + 1;
    this.open = undefined;
    return { firstLine, lines: file.lines.slice(firstLine - 1) };
  }
}
