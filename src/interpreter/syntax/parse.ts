// The syntax of MRL. This file turns one file's lines into nodes that know their line and columns. It does no
// I/O and never throws: a line with a mistake becomes a diagnostic and an `unparsed` node, and parsing goes
// on.
//
// The parser knows commands only by their `Signature`. header.ts reads the options at the top of a script.
// template.ts, condition.ts and expression.ts parse what stands inside a parameter, and diagnostics.ts
// collects errors and warnings.

import { ScriptError } from "../script-error.js";
import { IGNORED_STATEMENT, MISPLACED_OPTION } from "../warnings/flow.js";
import { stripComment } from "./comments.js";
import type { Diagnostics } from "./diagnostics.js";
import { allowedBy, isOption, parseOption } from "./header.js";
import { type CommandTable, isBlock, type Param, type Signature, syntaxOf } from "./signature.js";
import { type Place, type SourceFile, type Span, spanAt, trimmedSpan } from "./source-file.js";
import { readTextBlock, TEXT_BLOCK_CLOSER, type TextBlock } from "./text-block.js";

export interface StatementNode<C extends Signature = Signature> {
  kind: "statement";
  /** Where the statement stands, without its indentation and comment. */
  place: Span;
  command: C;
  /** The length of the command's name as written: 0 in `$$NAME=text`. */
  nameLength: number;
  /**
   * Empty if the line has an error. It still opens or closes its block, so that the other end gets no error.
   */
  params: readonly Param[];
  /** The parameters as written, and the column at which each starts. */
  written: string[];
  columns: number[];
  /** The text of a command that takes the following lines as text. Its STR.End is not a statement. */
  textBlock?: TextBlock;
}

export interface NameNode<Kind> {
  kind: Kind;
  place: Span;
  /** A label's name, or an include's path. */
  name: string;
  namePlace: Span;
}

export type Node<C extends Signature> =
  StatementNode<C> | NameNode<"label"> | NameNode<"include"> | { kind: "unparsed"; place: Span };

/**
 * Where a file was included, and the warnings allowed there. The script's own file has only its header's
 * `allowed`.
 */
export interface FileContext extends Pick<Place, "includedFrom" | "allowed"> {
  /** For the shell: only the lines from this one on are parsed, and they have no header. */
  firstLine?: number;
}

export function parameterPlace({ place, written, columns }: StatementNode, index: number): Span {
  const column = columns[index];
  return column === undefined ? place : trimmedSpan(place, column, written[index] as string);
}

/** The declaration of the parameter at `index`. */
export function paramAt({ params }: Pick<Signature, "params">, index: number): Param | undefined {
  const last = params.at(-1);
  return params[index] ?? (last?.repeated ? last : undefined);
}

export function parseFile<C extends Signature>(
  file: SourceFile,
  context: FileContext,
  commands: CommandTable<C>,
  diagnostics: Diagnostics,
): Node<C>[] {
  return new FileParser(file, context, commands, diagnostics).parse();
}

const INCLUDE = "#INC:";

type Allowed = Place["allowed"];
const joined = (allowed: Allowed, more: string[]): Allowed => [...new Set([...(allowed ?? []), ...more])];

class FileParser<C extends Signature> {
  private readonly nodes: Node<C>[] = [];
  private inHeader: boolean;
  private allowedInFile: Allowed;
  private allowedInStatement: Allowed;

  constructor(
    private readonly file: SourceFile,
    private readonly context: FileContext,
    private readonly commands: CommandTable<C>,
    private readonly diagnostics: Diagnostics,
  ) {
    this.allowedInFile = this.allowedInStatement = context.allowed;
    this.inHeader = context.firstLine === undefined;
  }

  parse(): Node<C>[] {
    const { file, diagnostics } = this;
    const { includedFrom, firstLine = 1 } = this.context;
    for (let line = firstLine; line <= file.lines.length && !diagnostics.gaveUp; line++) {
      const written = file.lines[line - 1] as string;
      const whole = written.trim();
      if (whole === "") continue;
      const column = written.indexOf(whole.charAt(0)) + 1;
      if (whole.startsWith("'")) {
        // The script's own header is skipped here, as `readHeader` reads it.
        if (!this.inHeader || includedFrom) this.comment(whole, line, column, false);
        continue;
      }
      this.inHeader = false;
      const text = stripComment(whole);
      if (text !== whole) {
        const start = whole.indexOf("'", text.length);
        this.comment(whole.slice(start), line, column + start, true);
      }
      const allowed = this.allowedInStatement;
      const place = { file, line, column, endColumn: column + text.length, includedFrom, allowed };
      if (text.startsWith(":")) {
        this.label(text, place);
        continue;
      }
      if (text.startsWith("#") && text.slice(0, INCLUDE.length).toUpperCase() === INCLUDE) {
        this.nodes.push(nameNode("include", text, INCLUDE.length, place));
      } else {
        this.statement(text, place);
        line += this.takeTextBlock(place);
      }
      this.allowedInStatement = this.allowedInFile;
    }
    return this.nodes;
  }

  /** Gives the statement at `place` its lines of text, if it takes any, and returns how many lines that uses up. */
  private takeTextBlock(place: Span): number {
    const node = this.nodes.at(-1);
    if (node?.kind !== "statement" || node.place !== place || !isBlock(node.command.params.at(-1))) return 0;
    node.textBlock = readTextBlock(place);
    const { lines, isClosed } = node.textBlock;
    if (!isClosed)
      this.diagnostics.report("bad-block", place, `${node.command.names[0]} has no ${TEXT_BLOCK_CLOSER}`);
    return lines.length + Number(isClosed);
  }

  private comment(text: string, line: number, column: number, isTrailing: boolean): void {
    const option = parseOption(text, { file: this.file, line, allowed: this.allowedInFile }, column);
    if (option?.name === "allow") {
      this.allowedInStatement = joined(this.allowedInStatement, allowedBy(option, this.diagnostics));
      if (this.inHeader) this.allowedInFile = this.allowedInStatement;
    } else if (option && isOption(option.name) && !isTrailing) {
      const message = "this option is ignored: options stand before the first statement of the script itself";
      this.diagnostics.report(MISPLACED_OPTION, option.namePlace, message);
    }
  }

  private label(text: string, place: Span): void {
    const node = nameNode("label", text, 1, place);
    if (node.name !== "" && !node.name.includes("|")) this.nodes.push(node);
    else this.diagnostics.report("bad-label", place, "a label needs a name, without | in it");
  }

  private statement(text: string, place: Span): void {
    const found = findCommandAt(text, this.commands);
    if (!found) {
      const { name, meant, ...advice } = this.commands.explainUnknown(text);
      this.diagnostics.report("unknown-command", spanAt(place, place.column, name.length), advice);
      this.unparsed(place, meant, name.length);
      return;
    }
    const { command, nameLength, restAt } = found;
    let written: string[] | undefined;
    let params: readonly Param[];
    try {
      written = restAt === undefined ? [] : splitParameters(command, text.slice(restAt));
      params = command.paramsFor?.(written) ?? command.params;
    } catch (error) {
      this.diagnostics.reportThrown(written ? "bad-parameter" : "parameter-count", place, error);
      this.unparsed(place, command, nameLength);
      return;
    }

    const onLine = params.length - Number(isBlock(params.at(-1)));
    const most = params.at(-1)?.repeated ? Number.POSITIVE_INFINITY : onLine;
    let least = onLine;
    while (params[least - 1]?.optional) least--;
    while (written.length > most && written.at(-1) === "") written.pop();
    if (written.length >= least && written.length <= most) {
      const columns = columnsOf(written, place.column + (restAt ?? 0));
      this.nodes.push({ kind: "statement", place, command, nameLength, params, written, columns });
      return;
    }
    const message = `${wrongCount(command, least, most, written.length)}: ${syntaxOf(command)}`;
    if (command.ignoresWrongCount) {
      this.diagnostics.report(IGNORED_STATEMENT, place, `this line does nothing, because ${message}`);
    } else {
      this.diagnostics.report("parameter-count", place, message);
      this.unparsed(place, command, nameLength);
    }
  }

  private unparsed(place: Span, command: C | undefined, nameLength: number): void {
    this.nodes.push({ kind: "unparsed", place });
    if (command)
      this.nodes.push({
        kind: "statement",
        place,
        command,
        nameLength,
        params: [],
        written: [],
        columns: [],
      });
  }
}

function nameNode<Kind extends string>(
  kind: Kind,
  text: string,
  prefixLength: number,
  place: Span,
): NameNode<Kind> {
  const rest = text.slice(prefixLength);
  return { kind, place, name: rest.trim(), namePlace: trimmedSpan(place, place.column + prefixLength, rest) };
}

function columnsOf(written: string[], first: number): number[] {
  const columns = new Array<number>(written.length);
  for (let index = 0, column = first; index < written.length; index++) {
    columns[index] = column;
    column += (written[index] as string).length + 1;
  }
  return columns;
}

function wrongCount({ names }: Signature, least: number, most: number, given: number): string {
  const range = Number.isFinite(most) ? `${least} to ${most}` : `at least ${least}`;
  const wanted = least === most ? String(most || "no") : range;
  return `${names[0]} takes ${wanted} parameter${/(^|least )1$/.test(wanted) ? "" : "s"}, not ${given}`;
}

/** The command with which `text` starts, and the offset of its parameters if it has any. */
export function findCommandAt<C extends Signature>(
  text: string,
  commands: CommandTable<C>,
): { command: C; nameLength: number; restAt: number | undefined } | undefined {
  if (text.startsWith("$$")) return { command: commands.find("VAR.") as C, nameLength: 0, restAt: 0 };
  const dot = text.indexOf(".") + 1;
  const bar = text.indexOf("|");
  // A member such as FOR.Lines wins over the plain FOR. with the parameter "Lines".
  const name = (bar === -1 ? text : text.slice(0, bar)).trimEnd();
  const member = name.length > dot + 1 && name.length < 40 ? commands.find(name) : undefined;
  if (member) return { command: member, nameLength: name.length, restAt: bar === -1 ? undefined : bar + 1 };
  const marked = text[dot] === "!" ? commands.find(text.slice(0, dot + 1)) : undefined;
  const command = marked ?? commands.find(text.slice(0, dot));
  const nameLength = marked ? dot + 1 : dot;
  // FOR. takes a variable and ELS. nothing, so a word after them is a member that does not exist.
  if (!command || (/^[a-z]{2}/i.test(text.slice(dot, dot + 2)) && /^(FOR|ELS)\.$/.test(command.names[0])))
    return undefined;
  return { command, nameLength, restAt: nameLength < text.length ? nameLength : undefined };
}

/** `text.split("|")`, which is slower on short texts because it calls into V8's runtime. */
function splitAtBars(text: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let bar = text.indexOf("|"); bar !== -1; bar = text.indexOf("|", start)) {
    parts.push(text.slice(start, bar));
    start = bar + 1;
  }
  parts.push(text.slice(start));
  return parts;
}

function splitParameters({ form, names }: Signature, rest: string): string[] {
  if (form === "line") return [rest];
  if (form !== "assignment") return splitAtBars(rest);
  const equals = rest.indexOf("=");
  if (equals === -1) throw new ScriptError(`an assignment needs an equals sign, as in ${names[0]}$$NAME=1`);
  return [rest.slice(0, equals), rest.slice(equals + 1)];
}
