import { findFiles } from "../../files/glob.js";
import { databaseFile, readConfig } from "../../options/config-file.js";
import { DB_OPTION, REPORT_OPTIONS, reportTargets } from "../../options/output-options.js";
import { override } from "../../options/run-options.js";
import { isGreen, resultPath } from "../../results/results.js";
import { ownRun } from "../../runs/own-run.js";
import { mergeShards } from "../../store/merge.js";
import { countResults } from "../../store/results.js";
import { completeSet, newestShard, type ShardRun, shardName } from "../../store/shard-set.js";
import { Store, withStore } from "../../store/store.js";
import { UserError } from "../../text/errors.js";
import { formatCounts } from "../../text/format.js";
import { printableLine } from "../../text/printable.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { printSummary } from "../run/run-summary.js";
import { guardAndWarn, listReports } from "../terminal/report-list.js";
import { stdout } from "../terminal/terminal.js";

/** The databases that an argument names. Globs are expanded here, because the shells of Windows do not. */
function databasesOf(argument: string): string[] {
  const cwd = process.cwd();
  const { files } = findFiles(argument, { cwd, inFolder: /\.db$/i });
  if (files.length === 0) throw new UserError(`no database found for ${argument}`);
  return files.map((file) => resultPath(cwd, file));
}

function describeShard({ store, run, shard }: ShardRun): string {
  const startedAt = new Date(run.startedAt).toISOString();
  const source = printableLine(`${store.file}, run ${run.id}, started ${startedAt} on ${run.machine}`);
  return `Shard ${shardName(shard)}: ${formatCounts(countResults(store, run.id))} (${source})`;
}

const OUTPUT_OPTIONS = { ...DB_OPTION, ...REPORT_OPTIONS };

export const command = cliCommand({
  usage: "<db>...",
  argumentCount: [1, Number.POSITIVE_INFINITY],
  flags: OUTPUT_OPTIONS,
  examples: [["mrl merge shard-*.db --junit out.xml", "One run and one report from all shards"]],
  async run(args, given) {
    const options = override(readConfig(), given);
    await guardAndWarn(options, { database: databaseFile(given) });
    const sources: Store[] = [];
    try {
      for (const file of args.flatMap(databasesOf)) sources.push(Store.open(file, { readOnly: true }));
      const shards = completeSet(sources.map(newestShard));
      return await withStore(databaseFile(given), { create: true }, async (store) => {
        const ended = await ownRun(store, {
          start: () => mergeShards(store, shards, process.cwd(), Object.keys(OUTPUT_OPTIONS)),
          work: (run) => countResults(store, run.id),
          onEnd(run, counts) {
            for (const shard of shards) stdout.line(describeShard(shard));
            printSummary(store, run, counts);
          },
          reports: reportTargets(options),
        });
        if (!listReports(ended).allWritten) return EXIT.trouble;
        return isGreen(ended.result) ? EXIT.green : EXIT.red;
      });
    } finally {
      for (const source of sources) source.close();
    }
  },
});
