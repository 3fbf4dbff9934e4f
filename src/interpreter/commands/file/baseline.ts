import fs from "node:fs";
import path from "node:path";
import { withSourceFile } from "../../../files/source-file.js";
import type { Machine } from "../../runtime/machine.js";
import { withLineEnds } from "../../runtime/values/long-text.js";
import { ScriptError } from "../../script-error.js";
import { attempt, change, readTextFile } from "./access.js";

/** Editors add a last line end, or remove it, without being asked. */
function comparableText(machine: Machine, file: string): string {
  const text = withLineEnds(attempt(`read ${file}`, () => readTextFile(machine, file)).text, "\n");
  machine.allocated(text.length);
  return text.endsWith("\n") ? text.slice(0, -1) : text;
}

export function compareWithBaseline(
  machine: Machine,
  file: string,
  baseline: string,
  message?: string,
): void | Promise<void> {
  if (file === baseline) throw new ScriptError(`${file} is compared with itself`);
  const actual = comparableText(machine, file);
  const expected = fs.existsSync(baseline) ? comparableText(machine, baseline) : undefined;
  if (actual === expected) return;
  if (machine.host.updateBaselines) return writeBaseline(machine, file, baseline);
  const advice = `if ${path.basename(file)} is right, run with --update-baselines`;
  if (expected === undefined) machine.fail(`there is no baseline ${baseline}; ${advice}`);
  machine.fail(message || `the text differs from ${baseline}; ${advice}`, { expected, actual, diff: true });
}

function writeBaseline(machine: Machine, file: string, baseline: string): void | Promise<void> {
  return change(machine, "write the baseline", baseline, () => {
    fs.mkdirSync(path.dirname(baseline), { recursive: true });
    withSourceFile(file, {}, (source) => source.copyTo(baseline));
    machine.print(`[TST] wrote the baseline ${baseline}`);
  });
}
