import type { CellKinds } from "../../../files/csv/records.js";
import { formatCount } from "../../../text/format.js";
import { ScriptError } from "../../script-error.js";
import { KeyNumbers } from "./key-numbers.js";
import type { PackedRow } from "./table-side.js";

const MAX_KEYS = 10_000_000;

/**
 * The keys of two tables, numbered as they are first met, with the expected row of each. Lists take the place of an
 * object for each row, which would keep the garbage collector busy.
 */
export class KeyedRows {
  private readonly numbers = new KeyNumbers();
  /** By the number of a key, the line on which the actual table has it, or 0. */
  readonly actualLines: number[] = [];
  private readonly fields: string[] = [];
  private readonly lines: number[] = [];
  private readonly kinds: CellKinds[] = [];

  /** By number. */
  get keys(): readonly string[] {
    return this.numbers.keys;
  }

  get expectedCount(): number {
    return this.fields.length;
  }

  /** Gives the key's number, which is a new one unless the key is known. */
  numberOf(key: string): number {
    const number = this.numbers.numberOf(key);
    if (number === MAX_KEYS)
      throw new ScriptError(`with Key=, the tables may have at most ${formatCount(MAX_KEYS)} keys`);
    if (number === this.actualLines.length) this.actualLines.push(0);
    return number;
  }

  /** For the newest key. All expected rows come before the first actual one. */
  addExpected({ fields, line, kinds }: PackedRow): void {
    this.fields.push(fields);
    this.lines.push(line);
    if (kinds) this.kinds.push(kinds);
  }

  expectedFields(number: number): string | undefined {
    return this.fields[number];
  }

  expectedRow(number: number): PackedRow | undefined {
    const fields = this.fields[number];
    return fields === undefined
      ? undefined
      : { fields, line: this.lines[number] as number, kinds: this.kinds[number] };
  }
}
