import path from "node:path";
import { diagnosticsOf } from "../../interpreter/analysis/compile.js";
import { compileWithSetups } from "../../interpreter/inputs/given-names.js";
import { firstRefused, strictLevelOf } from "../../interpreter/warnings/strict-level.js";
import { readConfig } from "../../options/config-file.js";
import { option } from "../../options/option.js";
import { COMPILE_OPTIONS, override, SELECTION_OPTIONS } from "../../options/run-options.js";
import { discoverScripts } from "../../scheduler/discover.js";
import { scriptSettings } from "../../scheduler/script-settings.js";
import { plural } from "../../text/format.js";
import { printableLine } from "../../text/printable.js";
import { hideSecrets } from "../../text/secrets.js";
import { compileOptionsOf } from "../../worker/script-values.js";
import { cliCommand } from "../cli-command.js";
import { EXIT } from "../exit-codes.js";
import { explainCode } from "../explain-code.js";
import { locatedFailure } from "../terminal/failure-text.js";
import { stderr, stdout } from "../terminal/terminal.js";

export const command = cliCommand({
  usage: "<file|folder|glob>...",
  argumentCount: [0, Number.POSITIVE_INFINITY],
  flags: {
    ...SELECTION_OPTIONS,
    ...COMPILE_OPTIONS,
    strict: option.switch("exit with 1 for warnings of level 1 too"),
    strictLevel: { ...COMPILE_OPTIONS.strictLevel, help: "exit with 1 for warnings up to this level too" },
    explain: option.text("CODE", "explain a warning or an error, and check nothing"),
  },
  examples: [
    ["mrl check suite --var HOST=x", "Check a suite whose runs are given $$HOST"],
    ["mrl check --explain no-rounds", "What a warning means, with an example"],
  ],
  async run(paths, { explain, ...given }) {
    if (explain !== undefined) {
      stdout.line(explainCode(explain));
      return EXIT.green;
    }
    const options = override(readConfig(), paths.length > 0 ? { ...given, paths } : given);
    const settings = scriptSettings(options);
    const scripts = await discoverScripts(settings.cwd, options, (text) => stderr.line(printableLine(text)));
    // Only the names of secrets are needed here.
    hideSecrets(options.secret?.filter((name) => process.env[name]?.trim()) ?? []);
    const compileOptions = compileOptionsOf(settings);
    let hasStrictWarning = false;
    const found = { error: 0, warning: 0 };
    const { colors } = stdout;
    // A mistake in an include shows once, not once for each script that includes it.
    const shown = new Set<string>();
    for (const script of scripts) {
      const compilations = compileWithSetups(path.resolve(script), compileOptions);
      hasStrictWarning ||= compilations.some(
        ({ script }) => script && firstRefused(script.warnings, strictLevelOf(settings, script.header)),
      );
      for (const diagnostic of compilations.flatMap(diagnosticsOf)) {
        const text = locatedFailure(diagnostic, diagnostic.severity, colors);
        if (shown.has(text)) continue;
        shown.add(text);
        found[diagnostic.severity]++;
        stdout.line(text);
      }
    }
    const tally = `${plural(found.error, "error")}, ${plural(found.warning, "warning")}`;
    stdout.line(`${plural(scripts.length, "script")} checked: ${tally}`);
    return found.error > 0 || hasStrictWarning ? EXIT.red : EXIT.green;
  },
});
