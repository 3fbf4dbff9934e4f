import fs from "node:fs";
import path from "node:path";
import { PROJECT } from "../../support/cli.js";
import { tempFolder, writeFiles } from "../../support/folder.js";
import { runSuite } from "./scenarios.js";

export const PROGRAMS = path.join(PROJECT, "test/desktop/programs");
export const ROUNDS = Array.from({ length: 20 }, (_, index) => index + 1);

export const JAVA =
  "java|-XX:TieredStopAtLevel=1|-Xbootclasspath/a:/usr/share/java/java-atk-wrapper.jar|" +
  "-Djavax.accessibility.assistive_technologies=org.GNOME.Accessibility.AtkWrapper";

/** The lines that open a page of `PROGRAMS` in a new profile. */
export const startFirefox = (page) =>
  `VAF.$$HOME=?temp\nFIL.Read|${PROGRAMS}/firefox-user.js|$$TXT\nFIL.Write|?temp/user.js|$$TXT\n` +
  `EXE.env|HOME=$$HOME|firefox-esr|--offline|--no-remote|--profile|$$HOME|${PROGRAMS}/${page}`;

/** Runs a task once for each round, in a new program each time, and gives each round's output or failure. */
export async function runRounds(system, task, { folder = tempFolder(), desktops = 2 } = {}) {
  writeFiles(folder, Object.fromEntries(ROUNDS.map((round) => [`${round}.mrl`, task(round)])));
  const results = await runSuite(system, folder, [".", "--desktops", String(desktops)]);
  return ROUNDS.map((round) => results.get(`${round}.mrl`)).map(({ failure, output }) => failure ?? output);
}

/** The file that the program of each round has written. */
export function savedFiles(folder, extension) {
  return ROUNDS.map((round) => fs.readFileSync(path.join(folder, `${round}.${extension}`), "utf8"));
}
