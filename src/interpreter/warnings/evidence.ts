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
