// Warnings about asking JSON, XML and INI files for a value, and about dates.

import type { Warning } from "./warning.js";

const ORDERS = '$$J={"orders": [{"total": 5}]}';
const NONE_FOUND = "TST.Equal|$tos$|0";
const SUITES = '$$X=<a><b n="0"/><b n="3"/></a>';

export const SEVERAL_ANSWERS: Warning = {
  code: "several-answers",
  strictLevel: 2,
  explanation:
    "`JSN.Get` or `XML.Get` finds different values, and gives only the first. So does `RGX.Match`, where a later match " +
    "would break the 0 or the upper limit that a check sets.",
  advice:
    "Or name one, as in `orders[0]` and `(//order)[1]`, or take all with `JSN.All`, `XML.All` or `RGX.All`.",
  example: {
    bad: `${SUITES}\nXML.Get|$$X|//b/@n\n${NONE_FOUND}`,
    good: `${SUITES}\nXML.Get|$$X|sum(//b/@n)\n${NONE_FOUND}`,
    goodFails: true,
  },
};

export const NEAR_MISS: Warning = {
  code: "near-miss",
  strictLevel: 2,
  explanation:
    "A name finds nothing, while one is there that differs in case, prefix or a letter, or that contains it.",
  example: {
    bad: 'JSN.Get|{"mock": true}|Mock|$$M|false\nTST.Equal|$$M|false',
    good: 'JSN.Get|{"mock": true}|mock|$$M|false\nTST.Equal|$$M|false',
    goodFails: true,
  },
};

export const ABSENT_MEMBER: Warning = {
  code: "absent-member",
  strictLevel: 2,
  explanation: "A filter of a JSONPath or an XPath compares something that no element has.",
  advice: "If all may lack it, test for it first: `[?@.sum && @.sum<0]`, `[@sum and @sum<0]`.",
  example: {
    bad: `${ORDERS}\nJSN.All|$$J|orders[?@.sum<0]|1\n${NONE_FOUND}`,
    good: `${ORDERS}\nJSN.All|$$J|orders[?@.total<0]|1\n${NONE_FOUND}`,
  },
};

export const MIXED_TYPES: Warning = {
  code: "mixed-types",
  strictLevel: 2,
  explanation:
    "A filter compares a number with a text that does not count as one, or a value with a whole object or array, so " +
    "neither is less or equal.",
  example: {
    bad: `JSN.All|[{"code": "500"}]|[?@.code==500]|1\n${NONE_FOUND}`,
    good: `JSN.All|[{"code": "500"}]|[?@.code=="500"]|1\n${NONE_FOUND}`,
    goodFails: true,
  },
};

export const NOT_INI: Warning = {
  code: "not-ini",
  strictLevel: 2,
  explanation: "`INI.Get` gives its default, because the file is no INI file.",
  example: {
    bad: "INI.Get|app.conf|log|debug|$$D|false",
    good: "FIL.Read|app.conf|$$J\nJSN.Get|$$J|log.debug|$$D|false",
    files: { "app.conf": '{"log": {"debug": true}}' },
  },
};

export const DOUBTFUL_DIALECT: Warning = {
  code: "doubtful-dialect",
  strictLevel: 2,
  explanation:
    "The programs that could own an INI file read this key in [different ways](data.md#ini-dialects).",
  example: {
    bad: "INI.Get|a.ini|db|port|$$P|80",
    good: "INI.Options|Dialect=python\nINI.Get|a.ini|db|port|$$P|80",
    files: { "a.ini": "[DEFAULT]\nport = 5432\n[db]\n" },
  },
};

export const REPEATED_TIME: Warning = {
  code: "repeated-time",
  strictLevel: 2,
  explanation: "The clocks were put back, so the time occurs twice in its zone. The first is taken.",
  example: {
    bad: "DAT.Parse|2031-10-26 02:30|$$T||Europe/Paris",
    good: "DAT.Parse|2031-10-26 02:30|$$T||+01:00",
  },
};
