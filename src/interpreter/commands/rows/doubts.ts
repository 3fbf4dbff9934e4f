import type { TableDoubt } from "../../../files/csv/table.js";
import { DOUBTFUL_TABLE, RECORD_AS_FOOTER, RECORD_AS_HEADER, TOTAL_ROW } from "../../warnings/tables.js";
import type { Warning } from "../../warnings/warning.js";

/** The warning for each kind of doubt that the reader of tables has. */
export const TABLE_WARNINGS: Record<TableDoubt["kind"], Warning> = {
  layout: DOUBTFUL_TABLE,
  header: RECORD_AS_HEADER,
  footer: RECORD_AS_FOOTER,
  total: TOTAL_ROW,
};
