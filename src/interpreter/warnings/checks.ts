// Warnings about conditions and checks that do not test what they seem to.

import type { Warning } from "./warning.js";

export const WRONG_OPERATOR: Warning = {
  code: "wrong-operator",
  strictLevel: 1,
  explanation: "`!=1` compares with the text `=1`. So it is with `==`, `=>`, `NOT`, `THEN` and brackets.",
  example: { bad: "JIV.$$N!=1|end\n:end", good: "JIV.$$N<>1|end\n:end" },
};

export const COMPOUND_CONDITION: Warning = {
  code: "compound-condition",
  strictLevel: 1,
  explanation:
    "All that follows the first operator is one value. After a `|`, a second condition or the rest of a pattern is only the message.",
  example: { bad: "TST.True|$$N>0 AND $$N<9", good: "TST.True|$$N>0\nTST.True|$$N<9" },
};

export const UNCALCULATED_SUM: Warning = {
  code: "uncalculated-sum",
  strictLevel: 1,
  explanation: "Only `CAL.` calculates. Anywhere else, a sum is text.",
  example: { bad: "TST.NotEqual|$$TEXT|$$N+1", good: "CAL.$$NEXT=$$N+1\nTST.NotEqual|$$TEXT|$$NEXT" },
};

export const QUOTED_VALUE: Warning = {
  code: "quoted-value",
  strictLevel: 1,
  explanation: "Quotes are part of a value, a delimiter, a pattern or a path.",
  example: { bad: 'TST.True|$$TEXT<>"error"', good: "TST.True|$$TEXT<>error" },
};

export const STRAY_SPACE: Warning = {
  code: "stray-space",
  strictLevel: 1,
  explanation: "Spaces are part of a text.",
  example: { bad: "TST.True|$$TEXT <> error", good: "TST.True|$$TEXT<>error" },
};

export const STRAY_LINE_END: Warning = {
  code: "stray-line-end",
  strictLevel: 1,
  explanation: "A program's output and a file's text keep their last line end.",
  example: {
    bad: "FIL.Read|state.txt|$$STATE\nTST.NotEqual|$$STATE|failed",
    good: "FIL.Read|state.txt|$$STATE\nSTR.Trim|$$STATE|$$STATE\nTST.NotEqual|$$STATE|failed",
    files: { "state.txt": "failed\n" },
    goodFails: true,
  },
};

export const TEXT_ORDER: Warning = {
  code: "text-order",
  strictLevel: 1,
  explanation:
    "What is no number is ordered character by character, so 9 is more than `1,000`. In `TST.True` that is an error, except for a date, a time or a version.",
  example: { bad: "JIV.$$N>1,000|end\n:end", good: "JIV.$$N>1000|end\n:end" },
};

export const EMPTY_PART: Warning = {
  code: "empty-part",
  strictLevel: 1,
  explanation: "Every text contains the empty text.",
  advice: "If the part is a variable, check first that it has a value.",
  example: { bad: "TST.Contains|$$TEXT|", good: "TST.Contains|$$TEXT|a" },
};

export const POINTLESS_CHECK: Warning = {
  code: "pointless-check",
  strictLevel: 1,
  explanation:
    "The check looks at something else than it seems to, and so cannot fail: here, at the file's name.",
  example: {
    bad: "TST.NotContains|app.log|ERROR",
    good: "FIL.Read|app.log|$$LOG\nTST.NotContains|$$LOG|ERROR",
    files: { "app.log": "started\n" },
  },
};

export const ONLY_SPELLING_DIFFERS: Warning = {
  code: "only-spelling-differs",
  strictLevel: 2,
  explanation:
    "A negative check holds only by spelling: `0.0` against `0`, texts that are equal but for case, spaces or a letter, " +
    "`error` where the text has `ERROR`, or `true` against 1 or `yes`. See [what counts as alike](#values-that-are-alike).",
  example: { bad: "$$SUM=0.0\nTST.NotEqual|$$SUM|0", good: "$$SUM=0.0\nTST.True|$$SUM<>0", goodFails: true },
};

export const CUT_AT_BAR: Warning = {
  code: "cut-at-bar",
  strictLevel: 2,
  explanation:
    "A `|` ends a parameter. The rest of a check's value is then only its message, and the rest of a shell's " +
    "pipeline is an argument that nothing runs.",
  example: {
    bad: "$$ROW=1|Bob\nTST.Contains|$$ROW|1|Zed",
    good: "$$ROW=1|Bob\nTST.Contains|$$ROW|1$pipe$Zed",
    goodFails: true,
  },
};

export const PARTIAL_FIND: Warning = {
  code: "partial-find",
  strictLevel: 2,
  explanation:
    "What a check or a group finds is only a piece of something else: `ready` of `not ready`, `0 errors` of " +
    "`10 errors`, `200` of `1,200`.",
  example: {
    bad: "$$OUT=10 errors\nTST.Contains|$$OUT|0 errors",
    good: "$$OUT=10 errors\nTST.Matches|$$OUT|\\b0 errors",
    goodFails: true,
  },
};

export const NEARLY_MATCHES: Warning = {
  code: "nearly-matches",
  strictLevel: 2,
  explanation:
    "A pattern passes over a text that it would match but for case, spaces, a number's spelling or its unit.",
  example: {
    bad: "$$LOG=took 950.5 ms\nTST.NotMatches|$$LOG|took (\\d+) ms",
    good: "$$LOG=took 950.5 ms\nTST.NotMatches|$$LOG|took ([\\d.]+) ms",
    goodFails: true,
  },
};

export const UNLIKE_VALUES: Warning = {
  code: "unlike-values",
  strictLevel: 2,
  explanation:
    "A check holds because it compares things of [different kinds](#unlike-values), such as the wrong column, or an " +
    "age that is negative.",
  example: {
    bad: "DAT.Parse|2001-04-09|$$THEN\nDAT.Now|$$NOW\nCAL.$$AGE=$$THEN-$$NOW\nTST.True|$$AGE<3600",
    good: "DAT.Parse|2001-04-09|$$THEN\nDAT.Now|$$NOW\nCAL.$$AGE=$$NOW-$$THEN\nTST.True|$$AGE<3600",
    goodFails: true,
  },
};

export const FOREGONE_CHECK: Warning = {
  code: "foregone-check",
  strictLevel: 2,
  explanation: "[No data can fail the check](#foregone-checks), as when both of its values have one source.",
  example: {
    bad: "FIL.Hash|a.txt|$$OLD\nFIL.Hash|a.txt|$$NEW\nTST.Equal|$$NEW|$$OLD",
    good: "FIL.Hash|a.txt|$$OLD\nFIL.Hash|b.txt|$$NEW\nTST.Equal|$$NEW|$$OLD",
    files: { "a.txt": "one", "b.txt": "two" },
    goodFails: true,
  },
};
