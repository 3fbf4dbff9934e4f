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

export const FOLDER_AS_TEXT: Warning = {
  code: "folder-as-text",
  strictLevel: 2,
  explanation:
    "A program's argument is no path, so `?temp` stays text. The program may make a folder of that name.",
  example: {
    bad: "PRC.Check|$$OUT|node|-p|process.argv[1]|?temp",
    good: "VAF.$$DIR=?temp\nPRC.Check|$$OUT|node|-p|process.argv[1]|$$DIR",
  },
};

export const PART_IN_ERRORS: Warning = {
  code: "part-in-errors",
  strictLevel: 2,
  explanation:
    "A check finds a part absent from a program's output, but the program wrote it to its standard error.",
  example: {
    bad: "PRC.Check|$$OUT|node|-e|console.error('skipped')\nTST.NotContains|$$OUT|skipped",
    good: "PRC.Check|$$OUT|node|-e|console.error('skipped')\nPRC.Errors|$$ERR\nTST.NotContains|$$OUT$$ERR|skipped",
    goodFails: true,
  },
};
