import { askedReports } from "../../../reports/formats.js";
import type { Given } from "../../options/option.js";
import { REPLACE_OPTIONS, type ReplaceOptions } from "../../options/replace-options.js";
import type { RunSetting } from "../../replace/process-files.js";
import { runReplace } from "../../replace/run-replace.js";
import type { ReplaceSummary } from "../../replace/summary.js";
import type { Run } from "../../store/runs.js";
import { UserError } from "../../text/errors.js";
import { formatCount, formatDuration, plural } from "../../text/format.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { forgottenReplacementWarnings } from "../replace/forgotten-replacement.js";
import { callWithProgress, REPLACE_RUN_FLAGS } from "../replace/replace-call.js";
import {
  failureNote,
  matchCount,
  printChangedFiles,
  printDiff,
  printExceptions,
  printRenames,
  printWarnings,
} from "../replace/replace-output.js";
import { stderr, stdout } from "../terminal/terminal.js";

const USAGE = "<find> <replacement> <file|folder|glob>...";

const FLAGS = { ...REPLACE_OPTIONS, ...REPLACE_RUN_FLAGS };

function toOptions(args: string[], given: Given<typeof FLAGS>): ReplaceOptions {
  if ((given.dryRun || given.check) && askedReports(given).length > 0) {
    throw new UserError(
      `${given.dryRun ? "--dry-run" : "--check"} writes nothing, so it takes no report flag`,
    );
  }
  if (given.pairs !== undefined) return { paths: args, ...given };
  const [find, replacement, ...paths] = args;
  if (paths.length === 0) throw new UserError(`too few arguments; usage: mrl replace ${USAGE}`);
  return { find, replacement, paths, ...given };
}

function tally({ changed, done, matches, unchanged, renamed }: ReplaceSummary): string {
  const alike = unchanged > 0 ? `, ${plural(unchanged, "file")} already as wanted` : "";
  const names = renamed.length > 0 ? `, and ${plural(renamed.length, "name")}` : "";
  return `${formatCount(changed.length)} of ${plural(done, "file")}, ${matchCount(matches)}${names}${alike}`;
}

/** Only the diff or the list of files goes to standard output, so that it can be piped. */
function printPreview(summary: ReplaceSummary, hasDiff: boolean): void {
  if (!hasDiff) printChangedFiles(summary, true, Number.POSITIVE_INFINITY);
  stdout.flush();
  printRenames(summary, hasDiff ? stderr : stdout, Number.POSITIVE_INFINITY);
  printExceptions(summary, stderr);
  printWarnings(summary, hasDiff);
  stderr.line(`Would change ${tally(summary)}${failureNote(summary, stderr)}. Nothing was written.`);
}

function printSummary(summary: ReplaceSummary, run: Run): void {
  printChangedFiles(summary, true);
  printRenames(summary, stdout);
  printExceptions(summary, stdout);
  printWarnings(summary, false);
  if (run.stopReason !== undefined) stdout.line(`Stopped early: ${run.stopReason}.`);
  const took = `in ${formatDuration(run.durationMs)} (run ${run.id})`;
  const wayBack = summary.changesAnything && !run.options.noUndo ? " `mrl undo` takes it back." : "";
  stdout.line(`Changed ${tally(summary)}${failureNote(summary, stdout)}, ${took}.${wayBack}`);
}

/** Adds the printing of diffs. On a terminal there is no progress bar then, as it would tear them. */
function withDiffs(setting: RunSetting): RunSetting {
  return {
    ...setting,
    onProgress: stdout.isTerminal ? undefined : setting.onProgress,
    onDiff: (diff) => printDiff(setting.cwd, diff),
  };
}

export const command = cliCommand({
  usage: USAGE,
  argumentCount: [1, Number.POSITIVE_INFINITY],
  flags: FLAGS,
  examples: [
    ["mrl replace oldHost newHost . --dry-run", "Show what would change"],
    ["mrl replace -w count total 'src/**/*.ts'", "Whole words, in TypeScript files"],
    ["mrl replace --regex 'v(\\d+)' 'version $1' docs", "With a group"],
    ["mrl replace --rename --preserve-case cart basket .", "In any case, and in names too"],
    ["mrl replace --pairs renames.csv -w src", "Many names in one pass"],
    ["mrl replace -- -x --extra scripts", "After --, text may start with a dash"],
  ],
  async run(args, given) {
    const options = toOptions(args, given);
    const { dryRun = false, check = false } = given;
    // This looks at the files now, because --rename may take their names away.
    const forgotten = forgottenReplacementWarnings(options.replacement, options.paths);
    const { exitCode, ended } = await callWithProgress(
      given,
      (summary, run) => {
        if (summary.changesAnything) summary.warnings.push(...forgotten);
        if (run) printSummary(summary, run);
        else printPreview(summary, dryRun);
      },
      (setting) => runReplace(options, dryRun ? withDiffs(setting) : setting),
    );
    return exitCode === EXIT.green && check && ended.summary.changesAnything ? EXIT.red : exitCode;
  },
});
