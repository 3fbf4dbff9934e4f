/** What a workbook knows of a cell besides its text. `uncalculated` is a formula without a stored result. */
export type CellKind = "number" | "uncalculated";
export type CellKinds = readonly (CellKind | undefined)[];

/** The records of a table, one at a time. At the end, the last record stays the current one. */
export interface Records {
  /** Where the current record starts, from 1. In a workbook, the number of its row. */
  readonly line: number;
  readonly width: number;
  readonly kinds?: CellKinds | undefined;
  /** Goes to the next record that is not blank. */
  next(): boolean;
  /** `index` counts from 0, and is below `width`. */
  field(index: number): string;
  fields(): string[];
}

export interface StoredRecord {
  line: number;
  fields: string[];
  kinds?: CellKinds | undefined;
}

/** Records whose fields are all at hand. `read` gives undefined after the last. */
export class StoredRecords implements Records {
  line = 0;
  width = 0;
  kinds: CellKinds | undefined;
  private current: string[] = [];

  constructor(private readonly read: () => StoredRecord | undefined) {}

  next(): boolean {
    const record = this.read();
    if (!record) return false;
    this.line = record.line;
    this.current = record.fields;
    this.kinds = record.kinds;
    this.width = record.fields.length;
    return true;
  }

  field(index: number): string {
    return this.current[index] as string;
  }

  fields(): string[] {
    return this.current;
  }
}

/** All but the last `count` records. `onFooter` gets the first of those. */
export function withoutFooter(
  records: Records,
  count: number,
  onFooter?: (first: StoredRecord) => void,
): Records {
  const ahead: StoredRecord[] = [];
  return new StoredRecords(() => {
    while (ahead.length <= count && records.next()) {
      ahead.push({ line: records.line, fields: records.fields(), kinds: records.kinds });
    }
    if (ahead.length > count) return ahead.shift();
    if (ahead[0]) onFooter?.(ahead[0]);
    return undefined;
  });
}

/** Whether a blank line stands between two records. */
export function isSetApart(above: StoredRecord, below: StoredRecord): boolean {
  return below.line > above.line + 1 && below.line > above.line + above.fields.join("").split("\n").length;
}

export const isFilled = (field: string): boolean => field.trim() !== "";

/** The number of fields up to the last that is not empty. */
export const filledWidth = (fields: readonly string[]): number => fields.findLastIndex(isFilled) + 1;
