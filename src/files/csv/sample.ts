// The first records of a file, from which its layout is worked out.

import { DataError } from "../data-error.js";
import type { Records, StoredRecord } from "./records.js";

export const SAMPLE_RECORDS = 60;

export interface Sample {
  /** Undefined for a workbook, whose cells need no delimiter. */
  delimiter: string | undefined;
  records: StoredRecord[];
  /** Whether reading stopped at a broken quotation after these records. */
  isBroken: boolean;
  /** For each record, the `bareLine` of its first line. */
  lines: string[];
}

/** What the user has said about the table. */
export interface Knowledge {
  hasHeader: boolean;
  padsRecords: boolean;
  hasDecimalComma: boolean;
}

/** Reads the first records. A footer that is among them is left out. */
export function sampleOf(reader: Records, footer: number): Pick<Sample, "records" | "isBroken"> {
  const records: StoredRecord[] = [];
  try {
    while (records.length < SAMPLE_RECORDS + footer && reader.next()) {
      records.push({ line: reader.line, fields: reader.fields() });
    }
    return { records: records.slice(0, Math.max(1, records.length - footer)), isBroken: false };
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    return { records: records.slice(0, SAMPLE_RECORDS), isBroken: true };
  }
}

export const hasSpacesAfter = (fields: string[]): boolean =>
  fields.length > 1 && fields.slice(1).every((field) => field.startsWith(" "));
