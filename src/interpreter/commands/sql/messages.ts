// What a script's thread and a SQL process say to each other, as one line of JSON each.

export interface SqlRequest {
  /** `value` gives at most two rows. */
  kind: "change" | "value" | "rows";
  file: string;
  sql: string;
  values: string[];
  /** How long to wait for another program's lock. */
  busyMs: number;
  /** For `rows`: where to write them, each as a line of JSON, if they are too many for the answer. */
  spillFile?: string;
}

/** A NULL is `null`, and every other value its text. */
export type SqlRow = (string | null)[];

export interface SqlResult {
  columns: string[];
  /** Absent if they are in the spill file. */
  rows?: SqlRow[];
  changes?: number;
}

export type SqlAnswer = SqlResult | { error: string };
