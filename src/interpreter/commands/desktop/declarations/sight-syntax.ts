// The options of the SEE. commands.

import { quote, ScriptError } from "../../../script-error.js";
import { type OptionParsers, parseOptionList } from "../../option-list.js";

export interface SightOptions {
  nth?: number;
  seconds?: number;
  right?: number;
  below?: number;
  language?: string;
  similar?: number;
}

function numberOf(
  option: string,
  written: string,
  takes: string,
  isValid: (value: number) => boolean,
): number {
  const value = /^\s*[+-]?(\d+\.?\d*|\.\d+)\s*$/.test(written) ? Number(written) : Number.NaN;
  if (isValid(value)) return value;
  throw new ScriptError(`${option}= takes ${takes}, not ${quote(written)}`);
}

const pixels = (option: string, written: string): number =>
  numberOf(option, written, "whole pixels", Number.isSafeInteger);

const WAIT: OptionParsers<SightOptions> = {
  Wait: (value) => ({ seconds: numberOf("Wait", value, "seconds", (seconds) => seconds >= 0) }),
};
const TARGET: OptionParsers<SightOptions> = {
  Nth: (value) => ({
    nth: numberOf("Nth", value, "a count from 1", (nth) => Number.isInteger(nth) && nth >= 1),
  }),
  Right: (value) => ({ right: pixels("Right", value) }),
  Below: (value) => ({ below: pixels("Below", value) }),
};
const LANGUAGE: OptionParsers<SightOptions> = {
  Language(value) {
    if (/^\w[\w/]*(\+\w[\w/]*)*$/.test(value.trim())) return { language: value.trim() };
    throw new ScriptError(`Language= takes tesseract's names, such as deu or eng+fra, not ${quote(value)}`);
  },
};
const SIMILAR: OptionParsers<SightOptions> = {
  Similar: (value) => ({
    similar: numberOf("Similar", value, "0.5 to 1", (share) => share >= 0.5 && share <= 1),
  }),
};

function optionsOf(parsers: OptionParsers<SightOptions>): {
  words: string[];
  parse(written?: string): SightOptions;
} {
  return {
    words: Object.keys(parsers).map((name) => `${name}=`),
    parse: (written = "") => parseOptionList(written, parsers),
  };
}

export const TEXT_OPTIONS = optionsOf({ ...TARGET, ...WAIT, ...LANGUAGE });
export const IMAGE_OPTIONS = optionsOf({ ...TARGET, ...WAIT, ...SIMILAR });
export const READ_OPTIONS = optionsOf({ ...WAIT, ...LANGUAGE });

/** An empty variable would otherwise match any word. */
export function checkPattern(pattern: string): string {
  if (/^(\s*|\{&EXACT:\s*\})$/i.test(pattern)) throw new ScriptError("the text to look for is empty");
  if (/[\r\n]/.test(pattern))
    throw new ScriptError("the text to look for has a line end; look for one line at a time");
  return pattern;
}
