// Finds the command and the parameter at the cursor. The line being typed is seldom valid, so this reads its
// text and does not use the analysis.

import type { Command, Param } from "../../interpreter/commands/command.js";
import { COMMAND_TABLE } from "../../interpreter/commands/unknown-command.js";
import { stripComment } from "../../interpreter/syntax/comments.js";
import { findCommandAt } from "../../interpreter/syntax/parse.js";
import { isInTextBlock } from "../../interpreter/syntax/text-block.js";

export interface Line {
  text: string;
  /** It holds no command and no comment, but it may have variables. */
  isInTextBlock: boolean;
}

export function lineAtCursor(lines: string[], index: number): Line {
  return { text: lines[index] ?? "", isInTextBlock: isInTextBlock(lines, index) };
}

export interface CursorLine {
  /**
   * The offsets at which the statement and the comment start. Without a comment, the latter is the line's
   * end.
   */
  start: number;
  commentStart: number;
  command?: Command;
  nameEnd: number;
  /**
   * Set if the cursor is past the command's name: the parameters that apply, and the one that holds the
   * cursor.
   */
  parameter?: { params: readonly Param[]; index: number; start: number };
}

export function readCursorLine({ text: line, isInTextBlock: isText }: Line, character: number): CursorLine {
  if (isText) return { start: 0, commentStart: line.length, nameEnd: 0 };
  const whole = line.trimStart();
  const start = line.length - whole.length;
  const statement = whole.startsWith("'") ? "" : stripComment(whole);
  const commentStart = statement === whole ? line.length : line.indexOf("'", start + statement.length);
  const text = line.slice(start, commentStart);
  const found = findCommandAt(text, COMMAND_TABLE);
  if (!found) return { start, commentStart, nameEnd: start };
  const { command, nameLength } = found;
  const cursorLine = { start, commentStart, command, nameEnd: start + nameLength };
  const restAt = found.restAt ?? (/[.!]$/.test(text) ? nameLength : undefined);
  if (restAt === undefined || character < start + restAt || character > commentStart) return cursorLine;

  const before = line.slice(start + restAt, character);
  const equals = before.indexOf("=");
  const done =
    command.form === "line"
      ? []
      : command.form === "assignment"
        ? equals === -1
          ? []
          : [before.slice(0, equals)]
        : before.split("|").slice(0, -1);
  const parameterStart = done.reduce((offset, each) => offset + each.length + 1, start + restAt);
  return {
    ...cursorLine,
    parameter: {
      params: paramsOf(command, text.slice(restAt).split("|")),
      index: done.length,
      start: parameterStart,
    },
  };
}

function paramsOf(command: Command, written: string[]): readonly Param[] {
  try {
    return command.paramsFor?.(written) ?? command.params;
  } catch {
    return command.params; // The mode is not complete yet.
  }
}
