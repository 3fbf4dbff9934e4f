// Warnings about variables, arrays, maps and how values are spelt.
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the examples show that spelling

import type { Warning } from "./warning.js";

export const UNSET_VARIABLE: Warning = {
  code: "unset-variable",
  strictLevel: 1,
  explanation: "A variable without a value reads as its own name, or as 0.",
  example: { bad: "TST.True|$$AEG<24", good: "$$AGE=3\nTST.True|$$AGE<24" },
};

export const SHORTENED_NAME: Warning = {
  code: "shortened-name",
  strictLevel: 1,
  explanation: "An unknown name is read as its first three letters and then text: `5_AGE`.",
  example: { bad: "$$MAX=5\nTST.True|$$N<$$MAX_AGE", good: "$$MAX_AGE=5\nTST.True|$$N<$$MAX_AGE" },
};

export const FOREIGN_VARIABLE: Warning = {
  code: "foreign-variable",
  strictLevel: 1,
  explanation: "`${N}`, `%N%`, `$N`, `{{N}}` and a bare `N` are plain text.",
  example: { bad: "IVV.${N}=1\nEIF.", good: "IVV.$$N=1\nEIF." },
};

export const FOREIGN_SYNTAX: Warning = {
  code: "foreign-syntax",
  strictLevel: 1,
  explanation:
    "A `;`, `//`, `==`, `[0]` or `.length` is part of the value, `~` or `%TEMP%` part of a path, and the slashes of `/ERROR/` part of a pattern.",
  example: { bad: "$$N=5 // five", good: "$$N=5 ' five" },
};

export const LOCAL_VARIABLE: Warning = {
  code: "local-variable",
  strictLevel: 1,
  explanation: "What a subroutine sets is its own, so the script's `$$N` stays as it is.",
  example: {
    bad: "SUB.Define|Count\nVIC.$$N\nSUB.End\nPRT.$$N",
    good: "SUB.Define|Next|$$N\nVIC.$$N\nSUB.Return|$$N\nSUB.End\nSUB.Call|Next|$$N\nPOP.$$N",
  },
};

export const UNKNOWN_CONSTANT: Warning = {
  code: "unknown-constant",
  strictLevel: 1,
  explanation: "`\\n`, `\\t` and `$nl$` are plain text.",
  example: { bad: "ARR.Parse|1|$$TEXT|\\n", good: "ARR.Parse|1|$$TEXT|$lf$" },
};

export const LITERAL_BACKSLASH: Warning = {
  code: "literal-backslash",
  strictLevel: 1,
  explanation: "`\\1`, `\\n` and `\\t` stay as they are in the new text of `RGX.Replace`.",
  example: { bad: "RGX.Replace|$$TEXT|(a)|\\1|$$R", good: "RGX.Replace|$$TEXT|(a)|$1|$$R" },
};

export const EMPTY_MATCH: Warning = {
  code: "empty-match",
  strictLevel: 2,
  explanation:
    "A pattern that can match no text does so right after a full match, and `RGX.Replace` writes the new text twice.",
  example: { bad: "RGX.Replace|build 12|[0-9]*$|9|$$R", good: "RGX.Replace|build 12|[0-9]+$|9|$$R" },
};

export const UNSET_ARRAY: Warning = {
  code: "unset-array",
  strictLevel: 1,
  explanation: "An array that nothing fills is empty.",
  advice: "For an array that is meant to be empty, write `ARR.Clr` first.",
  example: { bad: "ARR.Parse|1|$$TEXT\nARR.Count|2|$$R", good: "ARR.Parse|1|$$TEXT\nARR.Count|1|$$R" },
};

export const UNSET_MAP: Warning = {
  code: "unset-map",
  strictLevel: 1,
  explanation: "A map that nothing sets is empty.",
  advice: "For a map that is meant to be empty, write `MAP.Clr` first.",
  example: {
    bad: "MAP.Set|totals|a|1\nMAP.Count|totls|$$R",
    good: "MAP.Set|totals|a|1\nMAP.Count|totals|$$R",
  },
};

export const MISSPELT_VARIABLE: Warning = {
  code: "misspelt-variable",
  strictLevel: 2,
  explanation: "A variable is set and never read, and its name is one letter from that of another.",
  example: {
    bad: "$$FAILED=0\nVIC.$$FAILD\nTST.Equal|$$FAILED|0",
    good: "$$FAILED=0\nVIC.$$FAILED\nTST.Equal|$$FAILED|0",
    goodFails: true,
  },
};

export const LOST_VALUE: Warning = {
  code: "lost-value",
  strictLevel: 2,
  explanation:
    "No check can see a value: it is fetched or worked out and never read, a loop sets its count of errors back to 0 " +
    "in each round, or a check after a loop sees only the last round.",
  example: {
    bad: "FOR.$$I|1|3\n$$BAD=0\nIVV.$$I=2\nVIC.$$BAD\nEIF.\nNEX.\nTST.Equal|$$BAD|0",
    good: "$$BAD=0\nFOR.$$I|1|3\nIVV.$$I=2\nVIC.$$BAD\nEIF.\nNEX.\nTST.Equal|$$BAD|0",
    goodFails: true,
  },
};
