// Questions that several rules ask of a statement.

import path from "node:path";
import type { Advice } from "../../syntax/diagnostics.js";
import { paramAt } from "../../syntax/parse.js";
import { decides } from "../../syntax/signature.js";
import type { SourceFile } from "../../syntax/source-file.js";
import type { Warning } from "../../warnings/warning.js";
import type { Statement } from "../listing.js";

export interface Finding extends Advice {
  warning: Warning;
}

/** A statement's command name, for messages. To tell one command from another, use its traits. */
export const nameOf = ({ command }: Statement): string => command.names[0];

/** A file named `_...` is meant to be included, even if it is checked by itself. */
export const isIncludeFile = (file: SourceFile): boolean => path.basename(file.path).startsWith("_");

export const isCheck = ({ command }: Statement): boolean => command.check === true;

export const decidesAt = (statement: Statement, index: number): boolean =>
  decides(statement.command, paramAt(statement, index));
