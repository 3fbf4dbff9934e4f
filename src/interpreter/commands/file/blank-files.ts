// Warns of a file that passes for not empty by its size, though it holds only a byte order mark or blank lines.

import { readRegularFile } from "../../../files/read-file.js";
import type { Machine } from "../../runtime/machine.js";
import type { Instruction } from "../../runtime/script.js";
import { statementsAfter } from "../../runtime/tracing/later-tests.js";
import { affirms, comparisonIn, soleVariable } from "../../runtime/tracing/origins.js";
import { setBy } from "../../runtime/tracing/references.js";
import { constantText } from "../../syntax/template.js";
import { NOTHING_TO_SEARCH } from "../../warnings/evidence.js";

const LARGEST_BLANK_FILE = 16;
/** As Latin-1: blanks in UTF-8, or in UTF-16 after its mark. */
const BLANK = /^((\xef\xbb\xbf)?[ \t\r\n]*|(\xff\xfe|\xfe\xff)[ \t\r\n\0]*)$/;

function wantsContent(check: Instruction, slot: number | undefined): boolean {
  const sides = check.isCheck ? comparisonIn(check) : undefined;
  if (!sides || slot === undefined || soleVariable(sides.left) !== slot) return false;
  const tests = affirms(check) ? [">0", ">=1", "!==0"] : ["<=0", "<1", "===0"];
  return tests.includes(sides.operator + constantText(sides.right));
}

function isBlank(file: string): boolean {
  try {
    return BLANK.test(readRegularFile(file, LARGEST_BLANK_FILE).toString("latin1"));
  } catch {
    // A file can be measured without the right to read it.
    return false;
  }
}

export function warnOfBlankFile(machine: Machine, file: string, size: number): void {
  if (size === 0 || size > LARGEST_BLANK_FILE) return;
  const { script, address } = machine;
  const [result] = setBy(script, script.instructions[address] as Instruction);
  if (statementsAfter(script, address).some((each) => wantsContent(each, result?.slot)) && isBlank(file))
    machine.warn(
      NOTHING_TO_SEARCH,
      `${file} has a size of ${size}, but holds only a byte order mark or blanks; check what it must hold`,
    );
}
