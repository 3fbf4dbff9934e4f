// Works out, from how a pattern is written, what else its author would have wanted it to find.

import { ScriptError } from "../../script-error.js";
import { isTroubleWord } from "../searches/trouble-words.js";
import { type Pattern, patternOf } from "./pattern.js";

const LONGEST_PATTERN = 300;
const FLAGS = /^(?:\(\?[ims]+\))?/;
/** A group of digits, a group's opening, an escape, a class, a count, a word, spaces, or any other character. */
const TOKEN =
  /\((?:\\d|\[0-9\])\+\)|\(\?(?:P?<\w+>|<?[=!:])|\\[pPu]\{[^}]*\}|\\k<\w+>|\\[xu][\dA-Fa-f]+|\\.|\[(?:\\.|[^\]\\])*\]|\{[\d,]*\}|[A-Za-z]+| +|./gs;
const UNITS = ["ms|us|s|secs?|seconds?|m|min|minutes?|h", "[KMGT]i?B|kB"];
/** What stands for "any word" or "any number", and so picks no records. */
const GENERAL = /^(\((\\d|\[0-9\])\+\)|\\[dwsSb]|\[-?\\[dw][.,-]*\]|[.+*()^$])$/;
/** A group that holds nothing but a list of words, and is neither repeated nor the brackets of a call. */
const LIST_IN_GROUP = /(?<=(?:^|[ ^=:]|\\b)\((?:\?:)?)[A-Za-z][\w-]+(?:, ?[A-Za-z][\w-]+)+(?=\)(?![*+?{]))/;

export interface Intent {
  /** The alternatives, if the pattern is nothing but words. */
  phrases: string[];
  /** The pattern for any case, spacing, spelling of a number and unit. */
  loose: Pattern | undefined;
  /** For a pattern that takes values out of a line: finds the lines that have all of its words. */
  outline: RegExp | undefined;
  /** The pattern with each lone `.` as a point. */
  withPoints: Pattern | undefined;
  /** The pattern with bars for the commas of a list of words. */
  withBars: Pattern | undefined;
  /** Whether it spells out digits at an end, or how many there are. `^2` is meant as a start. */
  fixesDigits: boolean;
  /** Whether it ends in a counted run of a code's characters. `^\w{8}` is meant as a least length. */
  fixesLength: boolean;
}

const isWord = (token: string): boolean => /^[A-Za-z]{3,}$/.test(token);
const isNumberGroup = (token: string): boolean => /^\(.*\+\)$/.test(token);
const isCount = (token = ""): boolean => /^[*+?{]/.test(token);
const inAnyCase = (word: string): string =>
  word.replace(/./g, (c) => `[${c.toLowerCase()}${c.toUpperCase()}]`);

function loosened(tokens: string[]): string {
  const each = tokens.map((token, at) => {
    if (isCount(tokens[at + 1])) return token;
    if (isNumberGroup(token)) return "(-?\\d{1,20}(?:[.,]\\d{1,20}){0,3}) ?";
    const followsNumber = tokens.slice(Math.max(0, at - 2), at).some(isNumberGroup);
    const units = followsNumber && UNITS.find((names) => new RegExp(`^(${names})$`).test(token));
    if (units) return `(?:${units})\\b`;
    if (token.startsWith(" ")) return followsNumber ? "[ \\t]{0,20}" : "[ \\t]{1,20}";
    // A class such as [A-Z] is about case, so only the words may have another.
    if (isWord(token)) return inAnyCase(token);
    return /^[:=]$/.test(token) && isWord(tokens[at - 1] ?? "") ? ` ?${token} ?` : token;
  });
  return each.join("");
}

function outlineOf(tokens: string[]): RegExp | undefined {
  const isLiteral = (token: string, at: number): boolean =>
    /^([A-Za-z]+| +|[:=,/"%_-])$/.test(token) && !isCount(tokens[at + 1]);
  if (!tokens.every((token, at) => isLiteral(token, at) || GENERAL.test(token))) return undefined;
  const text = tokens.map((token, at) => (isLiteral(token, at) ? token : "\n")).join("");
  const runs = text
    .split("\n")
    .map((run) => run.trim())
    .filter((run) => /[A-Za-z]/.test(run));
  const [first = ""] = runs;
  // One word alone may well be prose, and one that must start the line may be part of another name.
  const isDistinct = runs.length > 1 || (/[:=]$/.test(first) && tokens[0] !== "^");
  if (
    !isDistinct ||
    runs.length > 4 ||
    !tokens.some((token) => token.startsWith("(")) ||
    !tokens.some(isWord)
  )
    return undefined;
  const whole = runs.map((run) =>
    run.replace(/^(?=\w)/, "(?<![A-Za-z_])").replace(/(?<=\w)$/, "(?![A-Za-z_])"),
  );
  return new RegExp(`${whole.join(".{1,40}?")}${runs.length > 1 ? "" : " ?[\\w-]\\S{0,20}"}`, "g");
}

/** A variant is as quick as the pattern itself, as it only adds counts with a small limit. */
function variantOf(written: string, source: string): Pattern | undefined {
  try {
    return {
      ...patternOf((FLAGS.exec(written)?.[0] ?? "") + source),
      safeLength: patternOf(written).safeLength,
    };
  } catch (error) {
    if (error instanceof ScriptError) return undefined;
    throw error;
  }
}

function withBarsForCommas(source: string): string {
  const words = source.split(/, ?/);
  if (words.every(isTroubleWord)) return words.join("|");
  // Two words may be a name or a sentence, as `Doe, Jane` is.
  return source.replace(LIST_IN_GROUP, (list) =>
    /,.*,|^[^a-z]*$/.test(list) ? list.replace(/, ?/g, "|") : list,
  );
}

function readIntent(written: string): Intent {
  const source = written.length > LONGEST_PATTERN ? "" : written.replace(FLAGS, "");
  const tokens: string[] = source.match(TOKEN) ?? [];
  const isOnlyWords = /^\^?(\\b)?(\((\?:)?)?[A-Za-z |:]*[A-Za-z:]\)?(\\b|:|\\s| )?$/.test(source);
  const phrases = isOnlyWords ? source.replace(/\\[bs]|\(\?:|[()^]/g, "").split("|") : [];
  // A look-around would turn looser into stricter, and a repeated group could become slow.
  const mayLoosen =
    !isOnlyWords &&
    tokens.some((token) => isWord(token) || isNumberGroup(token)) &&
    !/\(\?<?[=!]|\)[*+{]/.test(source);
  const isLoneDot = (token: string, at: number): boolean =>
    token === "." &&
    !isCount(tokens[at + 1]) &&
    [at - 1, at + 1].every((near) => /^[^.(^$|]|^\(./.test(tokens[near] ?? "."));
  const withPoints = tokens.map((token, at) => (isLoneDot(token, at) ? "\\." : token)).join("");
  const withBars = withBarsForCommas(source);
  return {
    phrases,
    loose: mayLoosen ? variantOf(written, loosened(tokens)) : undefined,
    outline: outlineOf(tokens),
    withPoints: withPoints === source ? undefined : variantOf(written, withPoints),
    withBars: withBars === source ? undefined : variantOf(written, withBars),
    fixesDigits: /^\d|\d$|\{\d+(,\d+)?\}/.test(source) && !/^\^\d\d?$/.test(source),
    fixesLength:
      /(\\d|\[(0-9|A-[FZ]|a-f)+\])\{\d+(,\d+)?\}\$?$/.test(source) && /\{([4-9]|\d\d)/.test(source),
  };
}

const intents = new WeakMap<Pattern, Intent>();

export function intentOf(written: string): Intent {
  const pattern = patternOf(written);
  const intent = intents.get(pattern) ?? readIntent(written);
  intents.set(pattern, intent);
  return intent;
}
