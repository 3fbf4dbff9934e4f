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

export const UNCHECKED_CODE: Warning = {
  code: "unchecked-code",
  strictLevel: 2,
  explanation: "A program or a request failed, and its code is only tested for being a lower one.",
  example: {
    bad: "PRC.Run|$$OUT|node|-e|process.exit(2)\nTST.NotEqual|$tos$|1",
    good: "PRC.Run|$$OUT|node|-e|process.exit(2)\nTST.Equal|$tos$|0",
    goodFails: true,
  },
};

export const QUOTED_ARGUMENT: Warning = {
  code: "quoted-argument",
  strictLevel: 2,
  explanation: "No shell reads a program's arguments, so the quotes around one are passed on with it.",
  example: {
    bad: 'PRC.Check|$$OUT|node|-p|process.argv[1]|"two words"',
    good: "PRC.Check|$$OUT|node|-p|process.argv[1]|two words",
  },
};

export const UNREAD_ERRORS: Warning = {
  code: "unread-errors",
  strictLevel: 2,
  explanation:
    "A program ended with the code 0, but reported a failure on its standard error, which the script never reads. " +
    "A shell does so if a command before its last one fails.",
  example: {
    bad: "PRC.Check|$$OUT|node|-e|console.error('ERROR: disk full')",
    good: "PRC.Check|$$OUT|node|-e|console.error('ERROR: disk full')\nPRC.Errors|$$ERR\nTST.Equal|$$ERR|",
    goodFails: true,
  },
};
