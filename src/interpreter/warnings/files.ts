// Warnings about paths, and about reading and changing files.

import type { Warning } from "./warning.js";

export const UNREAD_RESULT: Warning = {
  code: "unread-result",
  strictLevel: 1,
  explanation: "The file could not be read or written, and nothing reads the result.",
  example: { bad: "FIL.Rif|nope.txt|a|b|0|0|$$R", good: "FIL.Rif|nope.txt|a|b", goodFails: true },
};

export const WILDCARD_PATH: Warning = {
  code: "wildcard-path",
  strictLevel: 1,
  explanation: "A path test looks for a name with a `*` or `?` in it.",
  example: { bad: "IEF.*.tmp\nEIF.", good: "FIL.List|*.tmp|1\nTST.Equal|$tos$|0" },
};

export const DRIVE_PATH: Warning = {
  code: "drive-path",
  strictLevel: 1,
  explanation: "On a system without drive letters, the file never exists.",
  advice: "Or name the folder with `--folder`.",
  example: {
    bad: "IEF.C:\\logs\\error.txt\nEIF.",
    good: "IEF.logs/error.txt\nEIF.",
    files: { "logs/app.txt": "" },
    needs: "no drive letters",
  },
};

export const MISSING_FOLDER: Warning = {
  code: "missing-folder",
  strictLevel: 1,
  explanation: "No file is listed, because the folder does not exist.",
  advice: "If the folder may be missing, test it with `IDI.` first.",
  example: { bad: "FIL.List|lgos/*.log|1", good: "FIL.List|logs/*.log|1", files: { "logs/app.log": "" } },
};

export const DOUBTFUL_ENCODING: Warning = {
  code: "doubtful-encoding",
  strictLevel: 1,
  explanation: "A file without a BOM was read in a guessed encoding that may well be wrong.",
  example: {
    bad: "FIL.Read|city.txt|$$CITY",
    good: "FIL.Encoding|cp1251\nFIL.Read|city.txt|$$CITY",
    files: { "city.txt": [0xcc, 0xee, 0xf1, 0xea, 0xe2, 0xe0] },
  },
};

export const OTHER_CODE_PAGE: Warning = {
  code: "other-code-page",
  strictLevel: 2,
  explanation:
    "The code page of a file was guessed, but its words are spelt as in a language of another code page.",
  example: {
    bad: "FIL.Read|app.log|$$LOG",
    good: "FIL.Encoding|cp1254\nFIL.Read|app.log|$$LOG",
    files: { "app.log": [0x61, 0xe7, 0xfd, 0x6c, 0x61, 0x6d, 0x61, 0x64, 0xfd] },
  },
};

export const OTHER_LINE_ENDS: Warning = {
  code: "other-line-ends",
  strictLevel: 1,
  explanation: "`FIL.Rif` found nothing, only because the file has other line ends than the search text.",
  example: {
    bad: "FIL.Rif|dos.txt|a$lf$b|c",
    good: "FIL.Rif|dos.txt|a$crlf$b|c",
    files: { "dos.txt": "a\r\nb\r\n" },
  },
};

export const BINARY_FILE: Warning = {
  code: "binary-file",
  strictLevel: 1,
  explanation: "`FIL.Rif` changed a file of a binary format, such as PDF, which may damage it.",
  advice: "Change its source, or use a program that knows the format.",
  example: {
    bad: "FIL.Rif|offer.pdf|2030|2031",
    good: "FIL.Rif|offer.tex|2030|2031",
    files: { "offer.pdf": "%PDF-1.4\n2030", "offer.tex": "2030" },
  },
};

export const UNFINDABLE_TEXT: Warning = {
  code: "unfindable-text",
  strictLevel: 2,
  explanation:
    "A search found nothing in a text whose code page was guessed, and that page lacks letters of the searched text.",
  example: {
    bad: "FIL.Read|app.log|$$LOG\nTST.NotContains|$$LOG|ręka",
    good: "FIL.Encoding|cp1250\nFIL.Read|app.log|$$LOG\nTST.NotContains|$$LOG|ręka",
    goodFails: true,
    files: { "app.log": [0x72, 0xea, 0x6b, 0x61] },
  },
};

export const BINARY_AS_TEXT: Warning = {
  code: "binary-as-text",
  strictLevel: 2,
  explanation:
    "An archive or another binary file was read as text. A search does not find what is packed or encoded in it. " +
    "Only gzip is unpacked.",
  example: {
    bad: "FIL.Read|report.pdf|$$REPORT\nTST.NotContains|$$REPORT|ERROR",
    good: "FIL.Read|report.txt|$$REPORT\nTST.NotContains|$$REPORT|ERROR",
    files: { "report.pdf": "%PDF-1.7\n", "report.txt": "done\n" },
  },
};

export const PATH_LEADS_NOWHERE: Warning = {
  code: "path-leads-nowhere",
  strictLevel: 2,
  explanation: "A check finds a file absent, but so is the folder in which it looked.",
  advice: "If the folder may be missing, test it with `IDI.` first.",
  example: {
    bad: "IEF.results/job.err\nTST.Fail|the job failed\nEIF.",
    good: "IEF.out/job.err\nTST.Fail|the job failed\nEIF.",
    files: { "out/job.log": "" },
  },
};
