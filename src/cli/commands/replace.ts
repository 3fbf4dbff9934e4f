import { describeError, UserError } from "../../errors.js";
import { encodingNamed } from "../../files/codecs.js";
import { compileRegex } from "../../files/replace/regex-syntax.js";
import type { Search } from "../../files/replace/search.js";
import { formatCount, formatDuration, plural } from "../../format.js";
import type { ReplaceJob } from "../../replace/plan-replace.js";
import { ChangePool } from "../../replace/pool.js";
import { type ChangeWork, findReplaceWork, previewChanges, runChanges } from "../../replace/run-replace.js";
import type { ChangeSummary } from "../../replace/summary.js";
import { withStore } from "../../store/store.js";
import { databaseFile, readConfig } from "../config.js";
import { cliCommand, type Flag, flag, type Given, refuse } from "../flags.js";
import { CHANGE_FLAGS, ChangeCall } from "../replace-call.js";
import { failureNote, matchCount, printChangedFiles, printDiff, printExceptions } from "../replace-output.js";
import { stderr, stdout } from "../terminal.js";

const DEFAULT_REGEX_SECONDS = 10;
/** What `vm` accepts as a time limit. */
const MAX_REGEX_SECONDS = 2_000_000;

const START_FLAG: Flag<number> = {
  help: "begin at the Nth character of each file; negative counts from the end",
  placeholder: "N",
  parse: (value, where) =>
    /^-?\d+$/.test(String(value)) ? Number(value) : refuse(where, "a whole number", value),
};

const FLAGS = {
  dryRun: flag.switch("print a unified diff and write nothing"),
  ignoreCase: flag.switch("match in any letter case", "i"),
  word: flag.switch("match only where no letter, digit or _ is beside it", "w"),
  first: flag.switch("replace only the first match in each file"),
  start: START_FLAG,
  regex: flag.switch("<find> is a regular expression, and $1 in <replacement> a group"),
  timeout: flag.seconds(`time limit of --regex for one file (${DEFAULT_REGEX_SECONDS})`),
  encoding: flag.text("E", "the encoding of files without a BOM (detected)"),
  exclude: flag.list("GLOB", "leave out matching files and folders"),
  noIgnore: flag.switch("include what .gitignore leaves out"),
  binary: flag.switch("include binary files"),
  noUndo: flag.switch("keep no originals for mrl undo"),
  ...CHANGE_FLAGS,
};

type Options = Given<typeof FLAGS>;

function toSearch(find: string, replacement: string, given: Options): Search {
  if (find === "") throw new UserError("the text to find is empty");
  const search: Search = {
    find,
    replacement,
    ignoreCase: given.ignoreCase,
    boundary: given.word ? "word" : undefined,
    firstOnly: given.first,
    start: given.start,
  };
  if (given.regex) {
    search.regexSeconds = Math.min(given.timeout ?? DEFAULT_REGEX_SECONDS, MAX_REGEX_SECONDS);
    compileRegex(search);
  }
  try {
    search.encoding = given.encoding && encodingNamed(given.encoding);
  } catch (error) {
    throw new UserError(`--encoding: ${describeError(error)}`);
  }
  return search;
}

function tally({ changed, done, matches, unchanged }: ChangeSummary): string {
  const alike = unchanged > 0 ? `, ${plural(unchanged, "file")} already as wanted` : "";
  return `${formatCount(changed.length)} of ${plural(done, "file")}, ${matchCount(matches)}${alike}`;
}

/** The diff alone goes to standard output, so that it can be piped. */
async function preview(call: ChangeCall, pool: ChangePool, work: ChangeWork): Promise<number> {
  const cwd = process.cwd();
  const summary = await previewChanges(pool, work, cwd, {
    signal: call.signal,
    onProgress: stdout.isTerminal ? () => {} : call.onProgress,
    preview: (change) => printDiff(cwd, change),
  }).finally(() => call.display.stop());
  stdout.flush();
  printExceptions(summary, stderr);
  stderr.line(`Would change ${tally(summary)}${failureNote(summary, stderr)}. Nothing was written.`);
  return call.exitCode(summary);
}

export const command = cliCommand({
  usage: "<find> <replacement> <file|folder|glob>...",
  argumentCount: [3, Number.POSITIVE_INFINITY],
  flags: FLAGS,
  examples: [
    ["mrl replace oldHost newHost . --dry-run", "Show what would change"],
    ["mrl replace -w count total 'src/**/*.ts'", "Whole words, in TypeScript files"],
    ["mrl replace --regex 'v(\\d+)' 'version $1' docs", "With a group"],
    ["mrl replace -- -x --extra scripts", "After --, text may start with a dash"],
  ],
  async run([find = "", replacement = "", ...paths]: string[], given: Options) {
    const { dryRun = false, binary = false, noUndo = false, noIgnore = false, exclude = [] } = given;
    if (dryRun && (given.html ?? given.json ?? given.junit ?? given.markdown ?? given.csv)) {
      throw new UserError("--dry-run writes nothing, so it takes no report flag");
    }
    const search = toSearch(find, replacement, given);
    const job: ReplaceJob = {
      kind: "replace",
      search,
      includeBinary: binary,
      dryRun,
      keepOriginals: !noUndo,
    };
    const [cwd, db] = [process.cwd(), databaseFile(given)];
    // The threads start while the files are found.
    const pool = new ChangePool(job, given.workers ?? readConfig().workers);
    try {
      const work = findReplaceWork({ cwd, paths, exclude, noIgnore, db }, job);
      const call = new ChangeCall(given);
      if (dryRun) return await preview(call, pool, work);
      return await withStore(db, { create: true }, async (store) => {
        const options = { find, replacement, paths, ...given };
        const { run, summary } = await runChanges(
          store,
          pool,
          work,
          { kind: "replace", cwd, options },
          call,
        ).finally(() => call.display.stop());
        printChangedFiles(summary, true);
        printExceptions(summary, stdout);
        if (run.stopReason !== undefined) stdout.line(`Stopped early: ${run.stopReason}.`);
        const took = `in ${formatDuration(run.durationMs)} (run ${run.id})`;
        const wayBack = summary.changed.length > 0 && !noUndo ? " `mrl undo` takes it back." : "";
        stdout.line(`Changed ${tally(summary)}${failureNote(summary, stdout)}, ${took}.${wayBack}`);
        return call.reportAndRelease(store, run, summary);
      });
    } finally {
      await pool.close();
    }
  },
});
