import type { FileLine } from "../../../results/results.js";
import type { Cursor } from "../../runtime/loops.js";
import type { Machine } from "../../runtime/machine.js";
import type { Value } from "../../runtime/values/values.js";
import { ScriptError } from "../../script-error.js";

/** What the ROW. commands ask of a FOR.Rows. They need not load the reader: their loop has done so. */
export abstract class CurrentRow implements Cursor {
  abstract next(): boolean;
  abstract position(): FileLine;
  abstract text(column: Value, fallback: string | undefined): string;
  abstract number(column: Value, fallback: string | undefined): Value;
  /** The column that holds this text in the current record, unless the script names it. */
  unreadColumnWith?(text: string): string | undefined;
}

export function currentRow(machine: Machine): CurrentRow {
  const row = machine.loops.find(CurrentRow);
  if (!row) throw new ScriptError("there is no row here: ROW. commands work inside a FOR.Rows loop");
  return row;
}
