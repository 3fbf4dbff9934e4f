// Outline, folding and indentation. They need only the file's own syntax.

import {
  type DocumentSymbol,
  type FoldingRange,
  type FormattingOptions,
  type Range,
  SymbolKind,
  type TextEdit,
} from "vscode-languageserver";
import type { Command } from "../../interpreter/commands/command.js";
import { COMMAND_TABLE } from "../../interpreter/commands/unknown-command.js";
import { Diagnostics } from "../../interpreter/syntax/diagnostics.js";
import { type Node, parameterPlace, parseFile, type StatementNode } from "../../interpreter/syntax/parse.js";
import { TEXT_BLOCK_CLOSER } from "../../interpreter/syntax/text-block.js";
import { lineRange, rangeOf } from "./ranges.js";
import { MAX_DIAGNOSTICS } from "./workspace.js";

const CLOSERS: Record<string, string> = { if: "EIF.", for: "NEX.", subroutine: "SUB.End" };

interface Block {
  opener: StatementNode<Command>;
  closer: string;
  /** The lines, from 0, of the opener and of each ELS. */
  parts: number[];
  /** The closer's line. */
  end?: number;
}

export class Structure {
  private readonly nodes: Node<Command>[];
  private readonly blocks: Block[] = [];
  /** For each line, how many blocks it stands in. Empty if the file has too many errors to parse. */
  private readonly depths: number[] = [];
  /** The lines, from 0, in text blocks. Their indentation is part of the text, and `'` starts no comment there. */
  private readonly textLines = new Set<number>();

  constructor(private readonly lines: string[]) {
    const diagnostics = new Diagnostics(MAX_DIAGNOSTICS);
    this.nodes = parseFile({ path: "", lines }, {}, COMMAND_TABLE, diagnostics);
    if (diagnostics.gaveUp) return;
    const open: Block[] = [];
    for (const node of this.nodes) {
      if (node.kind === "statement") this.addTextBlock(node);
      const role = node.kind === "statement" && node.command.block;
      if (!role) continue;
      const line = node.place.line - 1;
      while (this.depths.length < line) this.depths.push(open.length);
      const inner = open.at(-1);
      const isBranch = (role === "else" || role === "elseIf") && inner?.closer === "EIF.";
      const isEnd = inner?.closer === node.command.names[0];
      this.depths.push(open.length - (isBranch || isEnd ? 1 : 0));
      const closer = CLOSERS[role];
      if (closer) {
        const block = { opener: node, closer, parts: [line] };
        open.push(block);
        this.blocks.push(block);
      } else if (isBranch) inner.parts.push(line);
      else if (isEnd) {
        inner.end = line;
        open.pop();
      }
    }
    while (this.depths.length < lines.length) this.depths.push(open.length);
  }

  private addTextBlock(opener: StatementNode<Command>): void {
    if (!opener.textBlock) return;
    const { lines, isClosed } = opener.textBlock;
    const start = opener.place.line - 1;
    for (const { line } of lines) this.textLines.add(line - 1);
    this.blocks.push({
      opener,
      closer: TEXT_BLOCK_CLOSER,
      parts: [start],
      ...(isClosed && { end: start + lines.length + 1 }),
    });
  }

  outline(): DocumentSymbol[] {
    const symbols: DocumentSymbol[] = [];
    const ends = this.ends();
    let owner: DocumentSymbol | undefined;
    for (const node of this.nodes) {
      const range = this.linesRange(node.place.line - 1, ends.get(node) ?? node.place.line - 1);
      if (owner && range.start.line > owner.range.end.line) owner = undefined;
      if (node.kind === "statement" && node.command.block === "subroutine") {
        const [name = "", ...parameters] = node.written.map((text) => text.trim());
        const selectionRange = rangeOf(parameterPlace(node, 0));
        owner = {
          name: name || "SUB.Define",
          detail: parameters.join("|"),
          kind: SymbolKind.Function,
          range,
          selectionRange,
          children: [],
        };
        symbols.push(owner);
      } else if ((node.kind === "label" || node.kind === "include") && node.name !== "") {
        const kind = node.kind === "label" ? SymbolKind.Key : SymbolKind.File;
        (owner?.children ?? symbols).push({
          name: node.name,
          kind,
          range,
          selectionRange: rangeOf(node.namePlace),
        });
      }
    }
    return symbols;
  }

  folding(): FoldingRange[] {
    const ranges: FoldingRange[] = this.blocks.flatMap(({ parts, end }) =>
      end === undefined
        ? []
        : parts.map((startLine, index) => ({ startLine, endLine: (parts[index + 1] ?? end) - 1 })),
    );
    for (const [{ kind, place }, endLine] of this.ends()) {
      if (kind === "label") ranges.push({ startLine: place.line - 1, endLine });
    }
    let comments: FoldingRange | undefined;
    for (const [line, text] of this.lines.entries()) {
      if (!text.trimStart().startsWith("'") || this.textLines.has(line)) comments = undefined;
      else if (comments) comments.endLine = line;
      else {
        comments = { startLine: line, endLine: line, kind: "comment" };
        ranges.push(comments);
      }
    }
    return ranges
      .filter(({ startLine, endLine }) => endLine > startLine)
      .sort((a, b) => a.startLine - b.startLine);
  }

  /**
   * The edits that indent the lines `from` to `to`. Empty lines stay as they are, except for `cursorLine`.
   */
  indentation(
    { insertSpaces, tabSize }: FormattingOptions,
    from = 0,
    to = this.lines.length,
    cursorLine = -1,
  ): TextEdit[] {
    const unit = insertSpaces ? " ".repeat(tabSize) : "\t";
    return this.depths.slice(from, to + 1).flatMap((depth, offset) => {
      const line = from + offset;
      const text = this.lines[line] as string;
      const present = indentOf(text);
      const newText = unit.repeat(depth);
      if (this.textLines.has(line) || present === newText || (present === text && line !== cursorLine))
        return [];
      return [{ range: lineRange(line, 0, present.length), newText }];
    });
  }

  /**
   * The closer that the block opened on `line` lacks. It belongs after the lines that are indented below the
   * opener.
   */
  missingCloser(line: number): { closer: string; after: number; indent: string } | undefined {
    const block = this.blocks.find(({ parts, end }) => parts[0] === line && end === undefined);
    if (!block) return undefined;
    const indent = indentOf(this.lines[line] as string);
    let after = block.parts.at(-1) as number;
    for (let next = after + 1; next < this.lines.length; next++) {
      const text = this.lines[next] as string;
      if (text.trim() === "") continue;
      if (indentOf(text).length <= indent.length) break;
      after = next;
    }
    return { closer: block.closer, after, indent };
  }

  /** The last line of each subroutine, and of what follows each label up to the next label or its block's end. */
  private ends(): Map<Node<Command>, number> {
    const ends = new Map<Node<Command>, number>(
      this.blocks.map(({ opener, end }) => [opener, end ?? this.lines.length - 1]),
    );
    let label: Node<Command> | undefined;
    for (const node of this.nodes) {
      const line = node.place.line - 1;
      const isLeft = label && (this.depths[line] ?? 0) < (this.depths[label.place.line - 1] ?? 0);
      if (node.kind === "label") label = node;
      else if (
        isLeft ||
        node.kind === "include" ||
        (node.kind === "statement" && node.command.block === "subroutine")
      )
        label = undefined;
      if (label)
        ends.set(label, node.kind === "statement" && node.textBlock ? (ends.get(node) ?? line) : line);
    }
    return ends;
  }

  private linesRange(first: number, last: number): Range {
    return {
      start: { line: first, character: 0 },
      end: { line: last, character: this.lines[last]?.length ?? 0 },
    };
  }
}

/** The white space at the start of a line. A byte order mark does not count. */
export function indentOf(text: string): string {
  return /^[^\S\ufeff]*/.exec(text)?.[0] ?? "";
}
