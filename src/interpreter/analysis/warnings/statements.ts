// Questions that several rules ask of a statement.

import path from "node:path";
import type { Advice } from "../../syntax/diagnostics.js";
import { paramAt } from "../../syntax/parse.js";
import type { ParamKind } from "../../syntax/signature.js";
import type { SourceFile } from "../../syntax/source-file.js";
import type { Warning } from "../../warnings/warning.js";
import type { Statement } from "../listing.js";

export interface Finding extends Advice {
  warning: Warning;
}

export const nameOf = ({ command }: Statement): string => command.names[0];

/** A file named `_...` is meant to be included, even if it is checked alone. */
export const isIncludeFile = (file: SourceFile): boolean => path.basename(file.path).startsWith("_");

export function isCheck(statement: Statement): boolean {
  const name = nameOf(statement);
  if (!name.startsWith("TST.")) return name === "PRC.Check";
  return name !== "TST.Skip" && name !== "TST.Attach" && name !== "TST.Export";
}

export function isCondition(kind: ParamKind | undefined): boolean {
  return kind === "condition" || kind === "strictCondition" || kind === "comparison";
}

/** Whether this parameter settles a verdict or the script's way: in a check, a condition or a loop's bounds. */
export function decides(statement: Statement, index: number): boolean {
  const param = paramAt(statement, index);
  if (isCondition(param?.kind)) return true;
  const name = nameOf(statement);
  if (name === "FOR." || name === "JNZ." || name === "JIZ." || name === "END.") return true;
  return name.startsWith("TST.") && isCheck(statement) && param?.name !== "message";
}

export const isNumber = (text: string): boolean => /^\s*[+-]?(\d+(\.\d*)?|\.\d+)\s*$/.test(text);
export const isOneVariable = (text: string): boolean => /^\s*\$\$[\w\u00c0-\uffff]+\s*$/.test(text);

/** What stands between the quotes, if the whole text is quoted. */
export function unquoted(text: string): string | undefined {
  return /^\s*(?:"([^"]*)"|'([^']*)'|[“„]([^“”]*)[“”])\s*$/.exec(text)?.slice(1).join("");
}

/** No mistake that the rules know is this long, and some of their patterns would take long on more. */
export const LONGEST_SUSPECT = 500;
