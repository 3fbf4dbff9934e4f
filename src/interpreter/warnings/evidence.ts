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
    bad: "RGX.All|took 9 ms|time (\\d+)|1|1\nFOR.Items|1|$$MS\nTST.True|$$MS<50\nNEX.",
    good: "RGX.All|took 9 ms|took (\\d+)|1|1\nFOR.Items|1|$$MS\nTST.True|$$MS<50\nNEX.",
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
    bad: "ARR.Parse|1|db;down|;\nARR.Get|1|3|$$STATE\nTST.NotEqual|$$STATE|down",
    good: "ARR.Parse|1|db;down|;\nARR.Get|1|1|$$STATE\nTST.NotEqual|$$STATE|down",
    goodFails: true,
  },
};

export const NOTHING_TO_SEARCH: Warning = {
  code: "nothing-to-search",
  strictLevel: 2,
  explanation:
    "A check holds because what it looks at is empty or missing every time: a file, an output, a column.",
  advice: "If it may be empty, write `'@allow nothing-to-search`.",
  example: {
    bad: "FIL.Read|app.log|$$LOG\nTST.NotContains|$$LOG|ERROR",
    good: "FIL.Read|app.log|$$LOG\nTST.Contains|$$LOG|started\nTST.NotContains|$$LOG|ERROR",
    files: { "app.log": "" },
    goodFails: true,
  },
};

export const SKIPPED_ROUNDS: Warning = {
  code: "skipped-rounds",
  strictLevel: 2,
  explanation:
    "A loop with a check passes over some of its data: it always ends in its first round, `EXF.` stands for " +
    '"next round", or it counts an array\'s elements from 1.',
  example: {
    bad: "ARR.Parse|1|down,up\nFOR.$$I|1|$tos$\nARR.Get|1|$$I|$$STATE\nTST.NotEqual|$$STATE|down\nNEX.",
    good: "ARR.Parse|1|down,up\nFOR.Items|1|$$STATE\nTST.NotEqual|$$STATE|down\nNEX.",
    goodFails: true,
  },
};
