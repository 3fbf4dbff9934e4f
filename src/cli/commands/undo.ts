import { UNDO_OPTIONS } from "../../options/replace-options.js";
import { runUndo } from "../../replace/run-undo.js";
import type { ReplaceSummary } from "../../replace/summary.js";
import type { Run } from "../../store/runs.js";
import { formatCount, plural } from "../../text/format.js";
import { cliCommand, runNumber } from "../cli-command.js";
import { callWithProgress, REPLACE_RUN_FLAGS } from "../replace/replace-call.js";
import { failureNote, printChangedFiles, printExceptions, printRenames } from "../replace/replace-output.js";
import { stdout } from "../terminal/terminal.js";

function printSummary(summary: ReplaceSummary, run: Run): void {
  const { undoes } = run.options;
  printChangedFiles(summary, false);
  printRenames(summary, stdout);
  printExceptions(summary, stdout);
  for (const warning of summary.warnings) stdout.line(warning);
  if (run.stopReason !== undefined)
    stdout.line(`Stopped early: ${run.stopReason}. \`mrl undo ${undoes}\` goes on.`);
  const alike = summary.unchanged > 0 ? `, ${formatCount(summary.unchanged)} already as before` : "";
  const names = summary.renamed.length > 0 ? ` and ${plural(summary.renamed.length, "name")}` : "";
  const restored = `${plural(summary.changed.length, "file")}${names} of run ${undoes}`;
  stdout.line(`Restored ${restored}${alike}${failureNote(summary, stdout)} (run ${run.id}).`);
}

export const command = cliCommand({
  usage: "[RUN]",
  argumentCount: [0, 1],
  flags: {
    ...UNDO_OPTIONS,
    ...REPLACE_RUN_FLAGS,
  },
  examples: [
    ["mrl undo", "Take back the latest replace; again, the one before it"],
    ["mrl undo 12", "Take back run 12"],
  ],
  async run([argument], given) {
    const options = { ...given, run: runNumber(argument) };
    const { exitCode } = await callWithProgress(given, printSummary, (setting) => runUndo(options, setting));
    return exitCode;
  },
});
