import type { TableDoubt } from "./layout.js";
import type { Records, StoredRecord } from "./records.js";

/** An open file of any format that holds a table. */
export interface TableSource {
  /** The first is the header, if there is one. */
  records: Records;
  /** Undefined for a workbook, whose rows cannot be ragged. */
  delimiter: string | undefined;
  isDelimiterGuessed: boolean;
  /** How many fields each record has, if the header does not tell. */
  width: number | undefined;
  titles: StoredRecord[];
  doubts: TableDoubt[];
  close(): void;
}
