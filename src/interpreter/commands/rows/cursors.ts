import { type TableOptions, TableReader } from "../../../files/csv/table.js";
import { LineReader } from "../../../files/line-reader.js";
import { TextStream } from "../../../files/text-stream.js";
import type { FileLine } from "../../../results/results.js";
import { plural } from "../../../text/format.js";
import { nearMiss } from "../../../text/near-miss.js";
import type { Cursor } from "../../runtime/loops.js";
import type { Machine } from "../../runtime/machine.js";
import { lineOf } from "../../runtime/tracing/origins.js";
import { plainNumber } from "../../runtime/values/decimals.js";
import { literalValue, toText, type Value } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import { NOTHING_TO_SEARCH } from "../../warnings/evidence.js";
import { NEAR_MISS } from "../../warnings/queries.js";
import type { Slot } from "../command.js";
import { attempt, explained } from "../file/access.js";
import { whatIsThere } from "../lookup.js";
import { warnOfNoRounds } from "../no-rounds.js";
import { comparableName, findColumn, MISSING } from "./columns.js";
import { CurrentRow } from "./current-row.js";
import { DecimalMarks } from "./decimal-marks.js";
import { readingsOf } from "./number-spelling.js";
import { parseLineOptions, parseRowOptions } from "./options.js";
import { streamOptions, tableOptions } from "./reader-options.js";

const POINT = 46;

class LineCursor implements Cursor {
  private readonly lines: LineReader;

  constructor(
    private readonly machine: Machine,
    private readonly file: string,
    private readonly stream: TextStream,
    private readonly slot: Slot,
  ) {
    this.lines = new LineReader(stream);
  }

  next(): boolean {
    try {
      if (!this.lines.next()) return false;
    } catch (error) {
      throw explained(`read ${this.file}`, error);
    }
    this.machine.set(this.slot, this.lines.current);
    return true;
  }

  position(): FileLine {
    return { file: this.file, line: this.lines.line };
  }

  close(): void {
    this.stream.close();
  }
}

class RowCursor extends CurrentRow {
  private readonly table: TableReader;
  private readonly indexes = new Map<Value, number>();
  private readonly marks: DecimalMarks;
  private written: Set<string> | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly file: string,
    private readonly options: TableOptions,
    /** Called if the table has no record. It is dropped when the first record is read. */
    private onEmpty: (() => void) | undefined,
  ) {
    super();
    this.table = new TableReader(file, options);
    this.marks = new DecimalMarks(file, options);
  }

  next(): boolean {
    try {
      const hasRecord = this.table.next();
      if (!hasRecord) this.onEmpty?.();
      this.onEmpty = undefined;
      return hasRecord;
    } catch (error) {
      throw explained(`read ${this.file}`, error);
    }
  }

  position(): FileLine {
    return { file: this.file, line: this.table.line };
  }

  close(): void {
    this.table.close();
  }

  text(column: Value, fallback: string | undefined): string {
    const index = this.indexOf(column);
    if (index === MISSING) {
      if (fallback === undefined) throw this.missing(column);
      this.machine.warn(NEAR_MISS, () => this.nearMissOf(toText(column)));
      this.machine.warn(NOTHING_TO_SEARCH, () => this.describeOnlyColumn(toText(column)));
      return fallback;
    }
    try {
      return this.table.field(index);
    } catch (error) {
      throw explained(`read ${this.file}`, error);
    }
  }

  number(column: Value, fallback: string | undefined): Value {
    const text = this.text(column, fallback === undefined ? undefined : "");
    const number = plainNumber(text);
    const { decimal } = this.options;
    const couldBeThousands = text.length > 4 && text.charCodeAt(text.length - 4) === POINT;
    const isCertain = decimal === "," ? !text.includes(".") : decimal === "." || !couldBeThousands;
    return isCertain && !Number.isNaN(number) ? number + 0 : this.spelledNumber(column, text, fallback);
  }

  override unreadColumnWith(text: string): string | undefined {
    const { table } = this;
    const index = Array.from({ length: table.width }).findIndex((_, at) => this.holds(at, text));
    if (index === -1) return undefined;
    const name = table.columns[index] ?? String(index + 1);
    const written = this.writtenNames();
    return written.has(comparableName(name)) || written.has(String(index + 1))
      ? undefined
      : `the column ${quote(name)}`;
  }

  private holds(index: number, text: string): boolean {
    try {
      return this.table.field(index) === text;
    } catch {
      // A cell that cannot be read is an error only if the script asks for it.
      return false;
    }
  }

  private spelledNumber(column: Value, text: string, fallback: string | undefined): Value {
    if (fallback !== undefined && text.trim() === "") return fallback;
    const index = this.indexOf(column);
    if (this.table.kinds?.[index] === "number") return literalValue(text);
    const { decimal } = this.options;
    const readings = readingsOf(text);
    const { ".": withPoint, ",": withComma } = readings;
    const mark = this.marks.markFor(readings, index);
    const digits = mark && readings[mark];
    if (digits) return literalValue(digits);

    const subject = `${quote(text)} in the column ${quote(toText(column))}`;
    if (!mark) {
      throw new ScriptError(
        `${subject} can be ${withPoint} or ${withComma}: give FOR.Rows the option Decimal=point or Decimal=comma`,
      );
    }
    const option = withPoint || withComma ? ` with Decimal=${decimal === "," ? "comma" : "point"}` : "";
    throw new ScriptError(`${subject} is not a number${option}`);
  }

  private indexOf(column: Value): number {
    let index = this.indexes.get(column);
    if (index === undefined) {
      index = findColumn(toText(column), this.table.columns, this.table.width);
      this.indexes.set(column, index);
    }
    return index;
  }

  /**
   * The column that `name` probably meant. One that the script also names, such as `Ship date` for `Date`, is
   * not.
   */
  private nearMissOf(name: string): string | undefined {
    const written = this.writtenNames();
    const unread = this.table.columns.filter((column) => !written.has(comparableName(column)));
    const meant = written.has(comparableName(name)) ? nearMiss(name, unread) : undefined;
    return (
      meant && `there is no column ${quote(name)}, so the default is taken, but there is ${quote(meant)}`
    );
  }

  private writtenNames(): Set<string> {
    this.written ??= new Set(
      this.machine.script.instructions.flatMap((each) => lineOf(each).split("|").map(comparableName)),
    );
    return this.written;
  }

  /** Describes a missing column, if the script names none that the table has: it then checks only its own defaults. */
  private describeOnlyColumn(name: string): string | undefined {
    const { machine, table } = this;
    const isNamed = (column: string): boolean => this.writtenNames().has(comparableName(column));
    if (!machine.script.checks || table.columns.some(isNamed) || this.nearMissOf(name)) return undefined;
    return `${this.missing(name).message}; so only the default is checked`;
  }

  private missing(column: Value): ScriptError {
    const name = toText(column);
    const { columns, width } = this.table;
    const there =
      columns.length > 0
        ? whatIsThere(name, columns, columns.length)
        : `it has no header, and ${plural(width, "column")}, numbered from 1`;
    return new ScriptError(`there is no column ${quote(name)} in ${this.file}: ${there}`);
  }
}

export function loopOverLines(machine: Machine, file: string, slot: Slot, written = ""): void {
  const options = { ...streamOptions(machine, file), ...parseLineOptions(written) };
  const stream = attempt(`read ${file}`, () => new TextStream(file, options));
  machine.openLoop(new LineCursor(machine, file, stream, slot));
}

export function loopOverRows(machine: Machine, file: string, written = ""): void {
  const options = { ...tableOptions(machine, file), ...parseRowOptions(written) };
  const { address } = machine;
  const onEmpty = (): void => warnOfNoRounds(machine, address, `${file} has no records`);
  machine.openLoop(attempt(`read ${file}`, () => new RowCursor(machine, file, options, onEmpty)));
}
