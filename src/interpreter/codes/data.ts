/** Warnings of the commands for files, data and programs. */
export const DATA_WARNINGS = {
  "unread-exit-code": "`PRC.Run` gave an exit code other than 0, and the script never read it.",
  "unread-result": "`FIL.Rif` could not read or write its file, and the script never reads the result.",
  "program-failed": "A program from `EXE.` ended by itself with an exit code other than 0.",
  "wildcard-path": "A path test takes `*` and `?` as part of a name.",
  "drive-path": "A path has a drive letter, and this system has no drives.",
  "missing-folder": "Files are listed in a folder that does not exist.",
  "no-rounds": "A loop with checks has no file, record or element to check.",
  "doubtful-encoding": "A file was read in a guessed encoding that may well be wrong.",
  "other-line-ends":
    "`FIL.Rif` found nothing, only because the file has other line ends than the search text.",
  "unset-map": "A map is read that no `MAP.Set`, `MAP.Add` or `MAP.Clr` of the script names.",
  "literal-backslash": "The new text of `RGX.Replace` has `\\1`, `\\n` or `\\t`, which mean nothing there.",
  "binary-file": "`FIL.Rif` changed a file of a binary format, such as PDF.",
};
