// Finds commands by the usual word for what they do, as names of three letters are hard to guess.

import type { Command } from "./command.js";
import { FAMILIES } from "./index.js";

/** Words, and how the names of their commands begin. */
const TOPICS: [words: string, starts: string[]][] = [
  ["json jsonpath", ["JSN.", "TST.Json", "YML.Json"]],
  ["yaml", ["YML."]],
  ["xpath", ["XML."]],
  ["csv tsv table excel xlsx workbook", ["FOR.Rows", "ROW.", "TST.Table"]],
  ["http https rest api curl url", ["HTP."]],
  ["sql sqlite database", ["SQL.", "FOR.Query"]],
  ["regex regexp", ["RGX.", "TST.Matches", "TST.NotMatches"]],
  ["process", ["PRC.", "EXE."]],
  ["assert", ["TST."]],
  ["time", ["DAT."]],
];

/** A word that is no topic may be in the title of a family, in the singular or the plural. */
export function commandsAbout(written: string): Command[] {
  const word = written.toLowerCase();
  const [, starts] = TOPICS.find(([words]) => words.split(" ").includes(word)) ?? [];
  return FAMILIES.flatMap(({ title, commands }) => {
    if (starts) return commands.filter(({ names }) => starts.some((start) => names[0].startsWith(start)));
    const titleWords = title.toLowerCase().match(/\w{4,}/g) ?? [];
    return titleWords.some((each) => each === word || each === `${word}s`) ? commands : [];
  });
}
