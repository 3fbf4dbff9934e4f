// Warnings about a script's header, and about statements that never run.

import type { Warning } from "./warning.js";

export const NO_STATEMENTS: Warning = {
  code: "no-statements",
  strictLevel: 1,
  explanation: "The script has no statement, so it checks nothing.",
  advice: "If the file is an include, start its name with `_`.",
  example: { bad: "' to do", good: "TST.Equal|$$N|1" },
};

export const UNREACHABLE_CHECK: Warning = {
  code: "unreachable-check",
  strictLevel: 1,
  explanation: "No path through the script reaches the check. Subroutines of an include need not be called.",
  example: { bad: "ENR.\nTST.Equal|$$N|1", good: "TST.Equal|$$N|1\nENR." },
};

export const INCLUDE_ENDS_SCRIPT: Warning = {
  code: "include-ends-script",
  strictLevel: 1,
  explanation: "An `ENR.` in an include ends the whole script.",
  advice: "Or use `SUB.Define` in the include, which needs no `ENR.`",
  example: {
    bad: "#INC:_helpers.mrl\nTST.Equal|$$N|1",
    good: "TST.Equal|$$N|1\nENR.\n#INC:_helpers.mrl",
    files: { "_helpers.mrl": "ENR.\n:greet\nPRT.hello\nRET.\n" },
  },
};

export const EMPTY_LOOP: Warning = {
  code: "empty-loop",
  strictLevel: 1,
  explanation: "The loop never runs, because it starts past its end.",
  example: { bad: "FOR.$$I|9|1\nNEX.", good: "FOR.$$I|9|1|-1\nNEX." },
};

export const CHANGED_COUNTER: Warning = {
  code: "changed-counter",
  strictLevel: 1,
  explanation: "A `GSB.` subroutine or an inner loop sets the counter, so rounds are skipped.",
  advice: "Or use `SUB.Define`, whose variables are its own.",
  example: {
    bad: "FOR.$$I|1|3\nGSB.show\nNEX.\nENR.\n:show\n$$I=9\nRET.",
    good: "FOR.$$I|1|3\nGSB.show\nNEX.\nENR.\n:show\n$$J=9\nRET.",
  },
};

export const IGNORED_STATEMENT: Warning = {
  code: "ignored-statement",
  strictLevel: 1,
  explanation: "With a wrong array or number of parameters, the manual has the statement do nothing.",
  example: { bad: "ARR.Parse|1", good: "ARR.Parse|1|$$TEXT" },
};

export const UNKNOWN_OPTION: Warning = {
  code: "unknown-option",
  strictLevel: 1,
  explanation: "The option is not understood, and so ignored.",
  example: { bad: "'@stict\nTST.Equal|$$N|1", good: "'@strict\nTST.Equal|$$N|1" },
};

export const MISPLACED_OPTION: Warning = {
  code: "misplaced-option",
  strictLevel: 1,
  explanation: "Only the options of the script's own header count.",
  example: { bad: "TST.Equal|$$N|1\n'@strict", good: "'@strict\nTST.Equal|$$N|1" },
};

export const SLOW_ROUND: Warning = {
  code: "slow-round",
  strictLevel: 2,
  explanation:
    "One round of `FOR.Retry` took longer than its limit, which only says for how long new rounds begin.",
  advice: "To limit a program, use `PRC.Timeout` or `'@timeout`.",
  example: { bad: "FOR.Retry|0.1\nPAU.0.7\nNEX.", good: "FOR.Retry|60\nPAU.0.7\nNEX." },
};
