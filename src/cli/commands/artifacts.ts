import path from "node:path";
import { exportArtifacts } from "../../../reports/artifacts.js";
import { databaseFile } from "../../options/config-file.js";
import { option } from "../../options/option.js";
import { DB_OPTION } from "../../options/output-options.js";
import { getRun } from "../../store/runs.js";
import { withStore } from "../../store/store.js";
import { UserError } from "../../text/errors.js";
import { plural } from "../../text/format.js";
import { printableLine } from "../../text/printable.js";
import { cliCommand, runNumber } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { stdout } from "../terminal/terminal.js";

export const command = cliCommand({
  usage: "[RUN] --out DIR",
  argumentCount: [0, 1],
  flags: { out: option.path("DIR", "where they go, in a folder for each script"), ...DB_OPTION },
  examples: [["mrl artifacts --out shots", "Export those of the latest run of scripts"]],
  run([number], given) {
    const { out } = given;
    if (out === undefined) throw new UserError("say where the files go, as in: mrl artifacts --out shots");
    return withStore(databaseFile(given), { readOnly: true }, (store) => {
      const run = getRun(store, runNumber(number), "scripts");
      let count = 0;
      for (const file of exportArtifacts(store, run.id, out)) {
        stdout.buffered(`${printableLine(path.normalize(file))}\n`);
        count++;
      }
      stdout.line(`Exported ${plural(count, "artifact")} of run ${run.id}.`);
      return EXIT.green;
    });
  },
});
