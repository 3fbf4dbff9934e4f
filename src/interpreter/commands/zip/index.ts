// The ZIP. commands. archive.ts runs them, on the reader in src/files/archives.

import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";

const archives = lazyRun(() => import("./archive.js"));

/** The examples' archive. It holds `in/a.txt`, whose text is `one`. */
const files = {
  "a.zip":
    "UEsDBBQAAAAAAAAAiWbxhmx6AwAAAAMAAAAIAAAAaW4vYS50eHRvbmVQSwECFAMUAAAAAAAAAIlm8YZs" +
    "egMAAAADAAAACAAAAAAAAAAAAAAAgAEAAAAAaW4vYS50eHRQSwUGAAAAAAEAAQA2AAAAKQAAAAAA",
};

export const zipCommands: Command[] = [
  command({
    names: ["ZIP.List"],
    origin: "extension",
    summary: "Puts the names of the files in a zip archive into an array, and pushes their number.",
    details: "They are in the archive's order, with `/` as separator. Folders are not listed.",
    example: {
      source: "ZIP.List|a.zip|1\nARR.Join|1|,|$$TXT\nPRT.$tos$: $$TXT",
      output: "1: in/a.txt",
      files,
    },
    takesDollars: true,
    answers: "fails if missing",
    params: [param.path("path"), param.arrayToFill],
    run: archives((work) => work.list),
  }),
  command({
    names: ["ZIP.Extract"],
    origin: "extension",
    summary: "Unpacks a zip archive into a folder, which it makes if need be. Existing files are replaced.",
    details:
      "Every file is checked against its CRC before any is put in place. An entry that would lie outside the " +
      "folder is an error, and so is a link. See [zip archives](data.md#zip-archives).",
    example: {
      source: "ZIP.Extract|a.zip|out\nFIL.Read|out/in/a.txt|$$TXT\nPRT.$$TXT",
      output: "one",
      files,
    },
    takesDollars: true,
    params: [param.path("path"), param.path("folder")],
    run: archives((work) => work.extract),
  }),
];
