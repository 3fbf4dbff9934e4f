// The message for a name that is no command. Mere similarity would mislead: TST.False is close to TST.Fail
// and XML.Set to XML.Get. So a command is suggested only for a synonym or a typing slip.

import { clip } from "../../text/printable.js";
import { didYouMean } from "../../text/suggest.js";
import { quote } from "../script-error.js";
import type { CommandTable } from "../syntax/signature.js";
import type { Command } from "./command.js";
import { commandNames, findCommand, UNSUPPORTED } from "./index.js";

/** Words of other languages, and the command that does the same here. */
export const SYNONYMS: Record<string, string> = {
  "IVV.": "if",
  "ELS.": "else",
  "ELS.If": "elseif elif elsif else.if",
  "EIF.": "endif fi",
  "FOR.While": "while",
  "NEX.": "next wend endfor endwhile done",
  "EXF.": "break",
  "JMP.": "goto",
  "GSB.": "gosub",
  "PRT.": "print echo",
  "PAU.": "sleep wait pause",
  "VIC.": "inc",
  "LEN.": "str.len str.length",
  "SUB.End": "endsub",
  "TST.True": "assert tst.assert",
  "TST.NotEqual": "tst.unequal tst.different",
  "TST.Matches": "tst.match",
  "FIL.Delete": "fil.remove",
  "FIL.Move": "fil.rename",
  "ARR.Parse": "arr.split",
  "ARR.Count": "arr.len arr.length arr.size",
  "ARR.Clr": "arr.clear",
  "MAP.Clr": "map.clear",
};

/** Advice for names that no single command replaces. */
const ADVICE: [RegExp, string][] = [
  [/^tst\.(false|not|nottrue|isfalse)$/, "write TST.True with the opposite condition, such as $$A<>1"],
  [/^tst\.(less|greater|more|[lg][te])/, "write TST.True with a condition, such as $$A<10"],
  [/^tst\.(not)?empty$/, "compare with empty text: TST.Equal|$$A| or TST.NotEqual|$$A|"],
  [/^(tst|fil)\.(file)?exists?$/, "NEF.path opens a block that runs unless the file exists"],
  [
    /^(https?|curl)\b|^htp\.(get|post|put|patch|delete)$/,
    "write HTP.Check|GET|url|$$BODY, and see `mrl commands http`",
  ],
  [/^(rem|\/\/|#(?!inc)|;)/, "a comment starts with '"],
];

const KEYBOARD = ["qwertyuiop", "asdfghjkl", "zxcvbnm"];
/**
 * From this length, any one wrong letter is a slip. In a shorter word it must be a neighbour on the keyboard.
 */
const LONG_WORD = 7;

function isSlip(written: string, word: string): boolean {
  if (Math.abs(written.length - word.length) > 1) return false;
  let at = 0;
  while (at < word.length && written[at] === word[at]) at++;
  const [a, b] = [written.slice(at), word.slice(at)];
  if (a.length !== b.length) return a.slice(1) === b || a === b.slice(1);
  if (a.slice(1) !== b.slice(1)) return a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2);
  const [x, y] = [a.charAt(0), b.charAt(0)];
  return word.length >= LONG_WORD || KEYBOARD.some((row) => row.includes(x + y) || row.includes(y + x));
}

function differInOneLetter(a: string, b: string): boolean {
  return a.length === b.length && [...a].filter((letter, at) => letter !== b[at]).length === 1;
}

const partsOf = (name: string): [string, string] => {
  const [family = "", member = ""] = name.toLowerCase().split(".");
  return [family, member];
};

/** The command that `name` was meant to be, if only one can have been. */
export function meantCommand(name: string): string | undefined {
  const key = name.toLowerCase().replace(/\.$/, "");
  const synonym = Object.keys(SYNONYMS).find((command) => SYNONYMS[command]?.split(" ").includes(key));
  if (synonym) return findCommand(synonym)?.names[0];
  if (findCommand(`${key}.`)) return `${key.toUpperCase()}.`;
  const [family, member] = partsOf(name);
  const slips = commandNames().filter((known) => {
    const [knownFamily, knownMember] = partsOf(known);
    if (family === knownFamily) return knownMember !== "" && isSlip(member, knownMember);
    // The original language has very many three-letter commands, so one wrong letter may name one that we
    // lack.
    const isOtherCommand = member === "" && differInOneLetter(family, knownFamily);
    return member === knownMember && family.length >= 3 && !isOtherCommand && isSlip(family, knownFamily);
  });
  return new Set(slips.map(findCommand)).size === 1 ? slips[0] : undefined;
}

/** What follows the name in a message, from its semicolon on. */
export function hintFor(name: string, meant = meantCommand(name)): string {
  const advice = ADVICE.find(([pattern]) => pattern.test(name.toLowerCase()))?.[1];
  if (advice) return `; ${advice}`;
  const family = `${partsOf(name)[0].toUpperCase()}.`;
  if (!meant && family === "FOR.")
    return "; a counter starts with $$, and `mrl commands FOR` lists the other loops";
  const isFamily = commandNames().some((known) => known !== family && known.startsWith(family));
  return (
    didYouMean(meant) ||
    (isFamily
      ? `; \`mrl commands ${family.slice(0, -1)}\` lists that family`
      : "; `mrl commands` lists them all")
  );
}

/**
 * The block command that a word resembles. It is not suggested, but parsed instead, so its block keeps both
 * ends.
 */
function blockCommandLike(word: string): string {
  const key = `${word.toUpperCase()}.`;
  if (key === "ELS.") return "ELS.If";
  return (
    ["FOR.", "NEX.", "IVV.", "EIF.", "ELS."].find((name) => name === key || differInOneLetter(name, key)) ??
    ""
  );
}

function explainUnknown(text: string): ReturnType<CommandTable<Command>["explainUnknown"]> {
  const [, word = "", dot = "", member = ""] = /^([^\s.|]{0,40})(\.?)([a-z]{0,40})/i.exec(text) ?? [];
  const whole = word + dot + member;
  const unsupported = UNSUPPORTED.get(whole.toLowerCase()) ?? UNSUPPORTED.get(`${word.toLowerCase()}.`);
  if (unsupported) return { name: whole, message: unsupported };

  const isFamily = dot !== "" && commandNames().some((known) => known.startsWith(`${word.toUpperCase()}.`));
  const isMember = isFamily || (member !== "" && meantCommand(whole) !== undefined);
  const name = (isMember ? whole : word + dot) || text.charAt(0);
  const replacement = meantCommand(name);
  if (replacement === undefined || replacement.toLowerCase() !== name.toLowerCase()) {
    const message = `unknown command ${quote(clip(name, 40))}${hintFor(name, replacement)}`;
    const meant = findCommand(replacement ?? blockCommandLike(word));
    return { name, message, replacement, meant };
  }
  return { name, message: `${replacement} needs a | before its first parameter`, meant: findCommand(name) };
}

export const COMMAND_TABLE: CommandTable<Command> = { find: findCommand, explainUnknown };
