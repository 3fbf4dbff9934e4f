import fs from "node:fs";
import path from "node:path";
import { withSourceFile } from "../../../files/source-file.js";
import { formatCount } from "../../../text/format.js";
import type { Machine } from "../../runtime/machine.js";
import type { Compared } from "../../runtime/outcome/failures.js";
import { ScriptError } from "../../script-error.js";
import { comparableText, firstDifferingByte, kindOfFile } from "../compare/file-content.js";
import { change } from "./access.js";

/** TST.File. Text is compared whatever its encoding and line ends, and a binary file byte by byte. */
export function compareWithBaseline(
  machine: Machine,
  file: string,
  baseline: string,
  message?: string,
): void | Promise<void> {
  if (file === baseline) throw new ScriptError(`${file} is compared with itself`);
  const mismatch = findMismatch(machine, file, baseline);
  if (!mismatch) return;
  if (machine.host.updateBaselines) return writeBaseline(machine, file, baseline);
  const { cause, compared } = mismatch;
  const advice = `if ${path.basename(file)} is right, run with --update-baselines`;
  machine.fail((compared && message) || `${cause}; ${advice}`, compared);
}

function findMismatch(
  machine: Machine,
  file: string,
  baseline: string,
): { cause: string; compared?: Compared } | undefined {
  const actualKind = kindOfFile(file);
  if (!fs.existsSync(baseline)) return { cause: `there is no baseline ${baseline}` };
  const expectedKind = kindOfFile(baseline);
  if (actualKind.isBinary || expectedKind.isBinary) {
    const byte = firstDifferingByte(machine, file, baseline);
    if (byte === undefined) return undefined;
    const binary = actualKind.isBinary ? "the file is binary, and" : "the baseline is binary, and the file";
    return {
      cause: `${binary} differs from ${baseline} at byte ${formatCount(byte)}`,
      compared: { expected: expectedKind.description, actual: actualKind.description },
    };
  }
  const [actual, expected] = [comparableText(machine, file).text, comparableText(machine, baseline).text];
  if (actual === expected) return undefined;
  return { cause: `the text differs from ${baseline}`, compared: { expected, actual, diff: true } };
}

function writeBaseline(machine: Machine, file: string, baseline: string): void | Promise<void> {
  return change(machine, "write the baseline", baseline, () => {
    fs.mkdirSync(path.dirname(baseline), { recursive: true });
    withSourceFile(file, {}, (source) => source.copyTo(baseline));
    machine.print(`[TST] wrote the baseline ${baseline}`);
  });
}
