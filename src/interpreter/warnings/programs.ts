// Warnings about the programs that a script starts.

import type { Warning } from "./warning.js";

export const UNREAD_EXIT_CODE: Warning = {
  code: "unread-exit-code",
  strictLevel: 1,
  explanation:
    "The program failed, and nothing read its code, or the variable that a `POP.` on the next line put it in.",
  advice: "`PRC.Check` expects the code 0.",
  example: {
    bad: "PRC.Run|$$OUT|node|-e|process.exit(3)",
    good: "PRC.Run|$$OUT|node|-e|process.exit(3)\nPOP.$$CODE\nTST.Equal|$$CODE|3",
  },
};

export const PROGRAM_FAILED: Warning = {
  code: "program-failed",
  strictLevel: 1,
  explanation: "A program in the background ended by itself, with a code other than 0.",
  advice: "`PRC.Check` is for a program that is meant to end.",
  example: {
    bad: "EXE.node|-e|process.exit(3)\nPAU.5",
    good: "PRC.Check|$$OUT|node|-e|process.exit(3)",
    goodFails: true,
  },
};
