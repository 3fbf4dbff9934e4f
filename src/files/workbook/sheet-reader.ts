import type { CellKind, StoredRecord } from "../csv/records.js";
import { DataError } from "../data-error.js";
import { numberText, type TimeFormat, timeText } from "./cell-values.js";
import { type Attributes, cellText, StringCollector, type XmlListener } from "./xml-part.js";

const MAX_COLUMNS = 16_384;
const LETTER_A = 65;

/** What the cells of all sheets refer to. */
export interface SharedParts {
  strings: readonly string[];
  /** The time format of each cell style, by the style's number. */
  timeFormats: readonly (TimeFormat | undefined)[];
  epoch: 1900 | 1904;
}

/** A column's letters from its index: `C` for 2. */
export function columnLetters(index: number): string {
  const letter = String.fromCharCode(LETTER_A + (index % 26));
  return index < 26 ? letter : columnLetters(Math.floor(index / 26) - 1) + letter;
}

/** A column's index from a cell's reference: 2 for `C17`. */
function columnOf(reference: string): number {
  let number = 0;
  for (let at = 0; reference.charCodeAt(at) >= LETTER_A; at++)
    number = number * 26 + (reference.charCodeAt(at) & 31);
  return number - 1;
}

/** Turns the XML of a sheet into records. A row ends with its last cell that is not empty. */
export class SheetReader implements XmlListener {
  /** The rows that are complete and not blank. The caller takes them out. */
  readonly rows: StoredRecord[] = [];
  private line = 0;
  private fields: string[] = [];
  private kinds: (CellKind | undefined)[] = [];
  private column = -1;
  private cell: Attributes | undefined;
  private value: string | undefined;
  private isInValue = false;
  private hasFormula = false;
  private readonly inline = new StringCollector();

  constructor(private readonly shared: SharedParts) {}

  open(name: string, attributes: Attributes): void {
    if (name === "c") {
      this.cell = attributes;
      this.column = attributes.r === undefined ? this.column + 1 : columnOf(attributes.r);
      this.value = undefined;
      this.hasFormula = false;
    } else if (name === "v") {
      this.isInValue = true;
      this.value = "";
    } else if (name === "row") {
      this.line = Number(attributes.r) || this.line + 1;
      this.column = -1;
    } else if (name === "f") this.hasFormula = true;
    else this.inline.open(name);
  }

  text(text: string): void {
    if (this.isInValue) this.value += text;
    else if (this.cell) this.inline.text(text);
  }

  close(name: string): void {
    if (name === "v") this.isInValue = false;
    else if (name === "c" && this.cell) {
      this.closeCell(this.cell);
      this.cell = undefined;
    } else if (name === "row") {
      const { line, fields, kinds } = this;
      if (fields.some((field) => field.trim() !== "")) this.rows.push({ line, fields, kinds });
      this.fields = [];
      this.kinds = [];
    } else this.inline.close(name);
  }

  private closeCell({ t: type = "n", s: style = "0" }: Attributes): void {
    const { value, shared } = this;
    const inline = this.inline.take();
    if (type === "inlineStr" && (inline || !this.hasFormula)) this.put(inline || cellText(value ?? ""));
    else if (type === "str" && value !== undefined) this.put(cellText(value));
    else if (!value) this.put(this.hasFormula ? "=" : "", "uncalculated");
    else if (type === "s")
      this.put(shared.strings[Number(value)] ?? this.refuse("names a string that is missing"));
    else if (type === "b") this.put(value === "0" || value === "false" ? "FALSE" : "TRUE");
    else if (type === "n") this.putNumber(value, shared.timeFormats[Number(style)]);
    else if (type === "d" && shared.timeFormats[Number(style)] === "date")
      this.put(value.replace(/T00:00:00Z?$/, ""));
    else this.put(value);
  }

  private putNumber(stored: string, format: TimeFormat | undefined): void {
    const time = format && timeText(Number(stored), format, this.shared.epoch);
    if (time) this.put(time);
    else this.put(numberText(stored) ?? this.refuse("is marked as a number, but holds none"), "number");
  }

  private put(text: string, kind?: CellKind): void {
    if (text === "") return;
    const { fields, column } = this;
    if (column < 0 || column >= MAX_COLUMNS)
      throw new DataError("a sheet may have at most 16,384 columns", this.line);
    while (fields.length < column) fields.push("");
    fields[column] = text;
    if (kind) this.kinds[column] = kind;
  }

  private refuse(fault: string): never {
    const cell = `${columnLetters(this.column)}${this.line}`;
    throw new DataError(`the workbook is damaged: the cell ${cell} ${fault}`, this.line);
  }
}
