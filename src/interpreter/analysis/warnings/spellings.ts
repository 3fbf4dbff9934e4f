// Warns of variables, escapes and assignments that are written as in other languages, and so are plain text
// here.

import { nearest } from "../../../text/suggest.js";
import { quote } from "../../script-error.js";
import { isMoreThanAValue, isNumber, isOneVariable, unquoted } from "../../syntax/lookalikes.js";
import { paramAt, parameterPlace } from "../../syntax/parse.js";
import type { Param } from "../../syntax/signature.js";
import { spanAt } from "../../syntax/source-file.js";
import { CONSTANTS } from "../../syntax/template.js";
import { QUOTED_VALUE, STRAY_SPACE, UNCALCULATED_SUM } from "../../warnings/checks.js";
import { FOREIGN_SYNTAX, FOREIGN_VARIABLE, UNKNOWN_CONSTANT } from "../../warnings/variables.js";
import type { Statement } from "../listing.js";
import type { Analysis } from "./analysis.js";
import { decidesAt, type Finding, isCheck } from "./statements.js";

const MAY_BE_FOREIGN = /(?:^|[^$])\$[a-z_]|\$[( ]|%[a-z_]|\{|\w\[|\.length/i;
const UNDERSTOOD = /\$\$\w+|\$(crlf|cr|lf|tab|sp|sq|pipe|dollar|nul|tos)\$/gi;
const FOREIGN =
  /\$?\$[{(](\w{1,64})[})]|%(\w{1,64})%(?![a-z](?:\W|$))|(?:\{\{ ?|^\{|\$\$ )(\w{1,64})(?: ?\}\}|\}$)?|(?<!\$)\$([a-z_]\w{0,63})(\$(?=\$\$|[^$]|$))?/gi;

/** Names that one might expect to be constants, and what to write for each. */
const EXPECTED_CONSTANTS = new Map(
  Object.entries({
    $lf$: "nl newline eol br",
    $sp$: "space blank spc",
    $pipe$: "bar",
    $nul$: "null",
    '"': "dq quote quot",
    ",": "comma",
    ";": "semicolon semi",
  }).flatMap(([meant, names]) => names.split(" ").map((name) => [name, meant] as const)),
);

const ESCAPES: Record<string, string> = {
  "\\n": "$lf$",
  "\\r": "$cr$",
  "\\t": "$tab$",
  "`n": "$lf$",
  "`r": "$cr$",
  "`t": "$tab$",
};
const DELIMITER_WORDS = new Map([
  ["tab", "$tab$"],
  ["comma", ","],
  ["semicolon", ";"],
  ["pipe", "$pipe$"],
  ["space", "$sp$"],
]);

const isSought = ({ role }: Param): boolean => role === "delimiter" || role === "part" || role === "oldText";

export function warnOfSpellings(analysis: Analysis): void {
  const {
    listing: { statements },
    faulty,
  } = analysis;
  let spellings: Spellings | undefined;
  for (let address = 0; address < statements.length; address++) {
    const statement = statements[address] as Statement;
    if (statement.params[0]?.role === "testedPath") {
      const finding = pathMistake(statement.written[0] as string);
      if (finding) analysis.diagnostics.report(finding.warning, parameterPlace(statement, 0), finding);
    }
    const { file, line } = statement.place;
    const mayBeForeign = MAY_BE_FOREIGN.test(file.lines[line - 1] as string);
    if (
      (!mayBeForeign && !statement.params.some(isSought) && statement.command.assigns !== "text") ||
      faulty.has(address)
    )
      continue;
    spellings ??= new Spellings(analysis);
    for (let index = 0; index < statement.written.length; index++) {
      const param = paramAt(statement, index);
      if (!param || param.kind === "output" || param.kind === "literal" || param.role === "pattern") continue;
      if (isSought(param) && spellings.warnOfSought(statement, address, index)) continue;
      if (mayBeForeign) spellings.warnOfForeign(statement, address, index);
    }
    if (statement.command.assigns === "text") spellings.warnOfAssignment(statement);
  }
}

class Spellings {
  private placeholders: Set<string> | undefined;
  private assignments: Map<number, string | undefined> | undefined;

  constructor(private readonly analysis: Analysis) {}

  /** Warns of a mistake in a delimiter, or in a part to find or to replace, and tells whether it did. */
  warnOfSought(statement: Statement, address: number, index: number): boolean {
    const written = statement.written[index] as string;
    const text = isOneVariable(written) ? this.onlyValueOf(written.trim().slice(2), address) : written;
    const isDelimiter = paramAt(statement, index)?.role === "delimiter";
    // A literal \n is meant if it is replaced by a real line end, or if a check looks for it.
    const isEscaping =
      /\$(lf|cr|crlf|tab|sp)\$/i.test(statement.written[index + 1] ?? "") ||
      (isCheck(statement) && (statement.command.denies ?? "match") === "match");
    const finding =
      text === undefined || isEscaping
        ? undefined
        : soughtMistake(text, isDelimiter, statement.params[0]?.role === "arrayToFill");
    if (!finding) return false;
    if (text !== written) finding.replacement = undefined;
    this.analysis.diagnostics.report(finding.warning, parameterPlace(statement, index), finding);
    return true;
  }

  warnOfForeign(statement: Statement, address: number, index: number): void {
    const { symbols, diagnostics } = this.analysis;
    const text = (statement.written[index] as string).replace(UNDERSTOOD, (found) =>
      " ".repeat(found.length),
    );
    const member =
      decidesAt(statement, index) &&
      /(?:^|[=!<>])\$\$\w+(\[[\w$]+\]|\.length)(?:$|[=!<>])/.exec(statement.written[index] as string)?.[1];
    if (member) {
      const advice = member === ".length" ? "write LEN." : "write ARR.Get";
      const message = `${member} is plain text; ${advice} on a line before`;
      diagnostics.report(FOREIGN_SYNTAX, parameterPlace(statement, index), message);
    }
    for (const match of text.matchAll(FOREIGN)) {
      const [found, braced, percent, doubled, bare, closed] = match;
      const name = (braced ?? percent ?? doubled ?? bare) as string;
      const place = spanAt(statement.place, (statement.columns[index] as number) + match.index, found.length);
      const slot = symbols.variables.slotOf(name, symbols.scopeAt(address));
      if (slot === undefined) {
        const isUnclosed =
          bare !== undefined && decidesAt(statement, index) && CONSTANTS.has(`$${name.toLowerCase()}$`);
        const meant = isUnclosed ? `$${name.toLowerCase()}$` : closed && meantConstant(name);
        if (meant)
          diagnostics.report(UNKNOWN_CONSTANT, place, {
            message: `there is no constant ${found}, so it is plain text; write ${meant}`,
            replacement: meant,
          });
        continue;
      }
      // Outside checks and conditions it may be text for a shell or a template, unless spelt just like the
      // variable.
      const isExact = name === symbols.variables.slotNames[slot] || name === name.toUpperCase();
      const isSuspect =
        decidesAt(statement, index) ||
        (isExact &&
          !(statement.command.takesDollars && (bare !== undefined || found.startsWith("$("))) &&
          !/^(\{\w|\$\$ )/.test(found));
      // A check that a template's `{{NAME}}` is gone means just that text.
      const deniesPlaceholder = statement.command.denies === "part" && index === 1 && found.startsWith("{{");
      if (!isSuspect || deniesPlaceholder || this.isPlaceholder(found, name)) continue;
      diagnostics.report(FOREIGN_VARIABLE, place, {
        message: `${found} is plain text; write $$${name}`,
        replacement: `$$${name}`,
      });
    }
  }

  warnOfAssignment(statement: Statement): void {
    const target = statement.written[0] ?? "";
    const value = statement.written[1] ?? "";
    const { diagnostics } = this.analysis;
    if (target.endsWith(" ") && /^ \S/.test(value) && !isNumber(value)) {
      const message = `the space after = is part of the value; write ${target.trim()}= with the value right after it`;
      const place = spanAt(statement.place, (statement.columns[1] as number) - 2, 3);
      diagnostics.report(STRAY_SPACE, place, { message, replacement: "=" });
    } else if (isMoreThanAValue(value)) {
      const message = `all of ${quote(value)} is the value; write one statement a line, with one =, no ; and a comment after '`;
      diagnostics.report(FOREIGN_SYNTAX, parameterPlace(statement, 1), message);
    } else if (
      value.startsWith(target) &&
      /^ ?[+*] ?([\d.]+|\$\$\w+)$|^ - [\d.]+$/.test(value.slice(target.length))
    ) {
      const replacement = `CAL.${target}=${value}`;
      diagnostics.report(UNCALCULATED_SUM, statement.place, {
        message: `this only joins texts; write ${replacement}`,
        replacement,
      });
    }
  }

  /** Whether the script itself fills in `found`, or hands `name` to programs that will. */
  private isPlaceholder(found: string, name: string): boolean {
    this.placeholders ??= new Set(
      this.analysis.listing.statements.flatMap(({ params, written }) =>
        written.filter(
          (_, index) => params[index]?.role === "oldText" || params[index]?.role === "environmentName",
        ),
      ),
    );
    return this.placeholders.has(found) || this.placeholders.has(name);
  }

  /** The text of the one assignment that sets a variable, if there is only one. */
  private onlyValueOf(name: string, address: number): string | undefined {
    const { symbols, listing } = this.analysis;
    if (!this.assignments) {
      this.assignments = new Map();
      for (const { access, slot, address: at } of symbols.uses) {
        if (access === "read") continue;
        const statement = listing.statements[at];
        const isOnly =
          access === "write" && statement?.command.assigns === "text" && !this.assignments.has(slot);
        this.assignments.set(slot, isOnly ? statement.written[1] : undefined);
      }
    }
    return this.assignments.get(symbols.variables.slotOf(name, symbols.scopeAt(address)) ?? -1);
  }
}

/** Finds a mistake that makes a path test say "missing", whatever is on the disk. */
function pathMistake(written: string): Finding | undefined {
  const replacement = unquoted(written);
  if (replacement)
    return {
      warning: QUOTED_VALUE,
      message: `the quotes are part of the path; write ${replacement}`,
      replacement,
    };
  if (written.startsWith(" "))
    return { warning: STRAY_SPACE, message: "the space after the command is part of the path; leave it out" };
  const [start] = /^(~|%\w+%|\$[A-Z_]+)(?=[\\/])/.exec(written) ?? [];
  if (!start) return undefined;
  return {
    warning: FOREIGN_SYNTAX,
    message: `${start} is plain text in a path; get the folder with ENV.Get, or name it with --folder`,
  };
}

function meantConstant(name: string): string | undefined {
  const key = name.toLowerCase();
  return (
    EXPECTED_CONSTANTS.get(key) ??
    (key.length > 3 ? nearest(key, ["crlf", "tab", "pipe", "dollar"])?.replace(/.+/, "$$$&$$") : undefined)
  );
}

function soughtMistake(text: string, isDelimiter: boolean, splits: boolean): Finding | undefined {
  const warning = UNKNOWN_CONSTANT;
  const inner = unquoted(text) ?? text;
  if (/^([\\`][nrt])+$/.test(inner)) {
    const replacement = inner
      .replace(/../g, (found) => ESCAPES[found] as string)
      .replaceAll("$cr$$lf$", () => "$crlf$");
    return {
      warning,
      message: `${text} is no escape here, but plain text; write ${replacement}`,
      replacement,
    };
  }
  if (!isDelimiter) return undefined;
  const word = DELIMITER_WORDS.get(text.toLowerCase());
  if (word)
    return { warning, message: `the delimiter is the word ${quote(text)}; write ${word}`, replacement: word };
  // Only when splitting: joining with "," is the way to quote the fields of a CSV line.
  if (splits && inner !== text && /^(\W|\$\w+\$)$/.test(inner)) {
    const replacement = inner === " " ? "$sp$" : inner;
    return {
      warning: QUOTED_VALUE,
      message: `the quotes are part of the delimiter; write ${replacement}`,
      replacement,
    };
  }
  const name = /^\$(\w+)\$$/.exec(text)?.[1];
  if (name === undefined || CONSTANTS.has(text.toLowerCase()) || meantConstant(name)) return undefined;
  return {
    warning,
    message: `there is no constant ${text}; there are $crlf$ $cr$ $lf$ $tab$ $sp$ $sq$ $pipe$ $dollar$ $nul$`,
  };
}
