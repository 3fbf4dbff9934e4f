// Warnings that a script passed without having looked at what it is meant to check.

import type { Warning } from "./warning.js";

export const NO_ROUNDS: Warning = {
  code: "no-rounds",
  strictLevel: 1,
  explanation: "The checks in a loop over files, records or elements never run, because there are none.",
  advice: "If there may be none, write `'@allow no-rounds`.",
  example: {
    bad: "FOR.Files|*.cvs|$$F\nTST.Contains|$$F|2031\nNEX.",
    good: "FOR.Files|*.csv|$$F\nTST.Contains|$$F|2031\nNEX.",
    files: { "2031.csv": "" },
  },
};

export const LOOP_NEVER_RAN: Warning = {
  code: "loop-never-ran",
  strictLevel: 2,
  explanation:
    "A loop with a check had no round in the whole attempt, such as one over the matches of a pattern.",
  advice: "If there may be nothing to go through, write `'@allow loop-never-ran`.",
  example: {
    bad: "RGX.All|took 9 ms|(\\d+)ms|1|1\nFOR.Items|1|$$MS\nTST.True|$$MS<50\nNEX.",
    good: "RGX.All|took 9 ms|(\\d+) ms|1|1\nFOR.Items|1|$$MS\nTST.True|$$MS<50\nNEX.",
  },
};

export const NOTHING_CHECKED: Warning = {
  code: "nothing-checked",
  strictLevel: 2,
  explanation: "The script has checks, and passed without running any of them.",
  example: {
    bad: "IVV.$$N>5\nTST.Equal|$$TEXT|a\nEIF.",
    good: "TST.True|$$N>5\nTST.Equal|$$TEXT|a",
    goodFails: true,
  },
  advice: "If there may be nothing to check, end with `TST.Skip`.",
};

export const NO_CHECKS: Warning = {
  code: "no-checks",
  strictLevel: 2,
  explanation: "The script has no check at all. This is only reported where strict level 2 is chosen.",
  advice: "A script that only does work starts with `'@allow no-checks`.",
  example: {
    bad: "'@strict 2\nFIL.Size|export.csv|$$SIZE\nPRT.$$SIZE",
    good: "'@strict 2\nFIL.Size|export.csv|$$SIZE\nTST.True|$$SIZE>0",
    files: { "export.csv": "id\n" },
  },
};

export const MISSING_GROUP: Warning = {
  code: "missing-group",
  strictLevel: 2,
  explanation:
    "A group is read after `RGX.Match` found nothing and nobody asked, or the pattern has no such group.",
  example: {
    bad: "RGX.Match|state: failed|state=(\\w+)|1\nARR.Get|1|1|$$STATE\nTST.NotEqual|$$STATE|failed",
    good: "RGX.Match|state: failed|state=(\\w+)|1\nTST.Equal|$tos$|1\nARR.Get|1|1|$$STATE\nTST.NotEqual|$$STATE|failed",
    goodFails: true,
  },
};

export const MISSING_ELEMENT: Warning = {
  code: "missing-element",
  strictLevel: 2,
  explanation: "A check looks at an element that its array never had, and which is therefore empty.",
  example: {
    bad: "ARR.Parse|1|db;down|;\nARR.Get|1|2|$$STATE\nTST.NotEqual|$$STATE|down",
    good: "ARR.Parse|1|db;down|;\nARR.Get|1|1|$$STATE\nTST.NotEqual|$$STATE|down",
    goodFails: true,
  },
};
