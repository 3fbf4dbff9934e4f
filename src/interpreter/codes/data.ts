/** Warnings of the commands for files, data and programs. */
export const DATA_WARNINGS = {
  "unread-exit-code": "`PRC.Run` gave an exit code other than 0, and the script never read it.",
  "program-failed": "A program from `EXE.` ended by itself with an exit code other than 0.",
  "wildcard-path": "A path test takes `*` and `?` as part of a name.",
  "drive-path": "A path has a drive letter, and this system has no drives.",
  "missing-folder": "Files are listed in a folder that does not exist.",
};
