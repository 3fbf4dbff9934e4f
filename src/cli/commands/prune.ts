import { databaseFile } from "../../options/config-file.js";
import { option } from "../../options/option.js";
import { DB_OPTION } from "../../options/output-options.js";
import { noRoomToPrune, pruneRuns } from "../../store/prune.js";
import { withStore } from "../../store/store.js";
import { isDiskError } from "../../store/store-error.js";
import { UserError } from "../../text/errors.js";
import { formatBytes, plural } from "../../text/format.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { stdout } from "../terminal/terminal.js";

export const command = cliCommand({
  usage: "--keep N",
  argumentCount: [0, 0],
  flags: { keep: option.count("how many of the newest runs stay", 0), ...DB_OPTION },
  examples: [["mrl prune --keep 30", "Keep a month of nightly runs"]],
  async run(_, given) {
    const { keep } = given;
    if (keep === undefined) throw new UserError("say how many runs to keep, as in: mrl prune --keep 30");
    const file = databaseFile(given);
    const pruning = withStore(file, {}, (store) => pruneRuns(store, keep));
    const { removed, bytesBefore, bytesAfter, awaitsReader } = await pruning.catch((error: unknown) => {
      // The usual message for a full disk advises this very command.
      throw isDiskError(error) ? noRoomToPrune(file, 0) : error;
    });
    const sizes = `from ${formatBytes(bytesBefore)} to ${formatBytes(bytesAfter)}`;
    stdout.line(`Removed ${plural(removed.length, "run")}. The database went ${sizes}.`);
    if (awaitsReader)
      stdout.line("Another program is reading it, so the disk gets the space back when that has closed it.");
    const replaces = removed.filter(({ kind }) => kind === "replace").length;
    if (replaces > 0) stdout.line(`${plural(replaces, "replace run")} can no longer be undone.`);
    return EXIT.green;
  },
});
